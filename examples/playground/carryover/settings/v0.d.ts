/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 0 stores.

export type V0 = {
  dark: boolean
  fontSize: number
  places: Array<{
    id: string
    name: string
  }>
  region: "de_DE" | "en_GB" | "en_US" | "ja_JP"
}
