/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 3 stores.

export type V3 = {
  look: {
    fontSize: number
    theme: "light" | "dark" | "sepia"
  }
  places: Array<{
    name: string
    visited: boolean
  }>
  region: "en_GB" | "en_US" | "de_DE" | "ja_JP"
}
