/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 4 stores.

export type V4 = {
  locale: "de-DE" | "en-GB" | "en-US" | "ja-JP"
  look: {
    fontSize: number
    theme: "dark" | "light" | "sepia"
  }
  places: Array<{
    id: string
    name: string
    visited: boolean
  }>
}
