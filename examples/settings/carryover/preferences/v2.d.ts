/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 2 stores.

export type V2 = {
  config: null | {
    announcement: string
  }
  fontSize: number
  theme: "dark" | "light" | "system"
}
