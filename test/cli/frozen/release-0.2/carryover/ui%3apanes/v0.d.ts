/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 0 stores.

export type V0 = {
  left: {
    open: boolean
    width: number
  }
  right: {
    open: boolean
    width: number
  }
  seen: Set<string>
}
