/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 1 stores.

export type V1 = {
  fontSize: number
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
  theme: "dark" | "light" | "sepia"
  unit: any /* "imperial" | "metric" */
}
