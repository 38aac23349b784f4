/* eslint-disable */
// biome-ignore-all lint: generated
// Written by carryover snapshot: what version 4 stores.

export type V4 = {
  config: {
    cached: null | {
      suggestions: Array<string>
    }
  }
  list: {
    hidePacked: boolean
    items: Array<{
      packed: boolean
      text: string
    }>
  }
}
