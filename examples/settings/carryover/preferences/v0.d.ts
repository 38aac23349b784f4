/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 0 stores.

export type V0 = {
  config: null | {
    announcement: string
  }
  size: number
  theme: "auto" | "dark" | "light"
}
