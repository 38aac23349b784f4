/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 2 stores.

export type V2 = {
  list: {
    hideDone: boolean
    items: Array<{
      done: boolean
      text: string
    }>
  }
}
