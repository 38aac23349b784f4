/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 3 stores.

export type V3 = {
  look: {
    fontSize: number
    theme: "dark" | "light" | "sepia"
  }
  places: Array<{
    id: string
    name: string
    visited: boolean
  }>
  region: "de_DE" | "en_GB" | "en_US" | "ja_JP"
}
