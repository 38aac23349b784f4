/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 1 stores.

export type V1 = {
  delay: number
}
