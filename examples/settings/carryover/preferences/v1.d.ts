/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 1 stores.

export type V1 = {
  config: null | {
    announcement: string
  }
  fontSize: number
  theme: "auto" | "dark" | "light"
}
