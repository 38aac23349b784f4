/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 0 stores.

export type V0 = {
  notes: Record<string, {
    at: Date
    extra?: any
    replies: Array<{
      at: Date
      extra?: any
      replies: Array<any>
      text: string
    }>
    text: string
  }>
  size: number
  theme: "dark" | "light" | "sepia"
  unit: any /* "imperial" | "metric" */
}
