/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 0 stores.

export type V0 = {
  cities: Array<string>
  dark: boolean
  fontSize: number
  region: "en_GB" | "en_US" | "de_DE" | "ja_JP"
}
