import type { explainUpgrade } from 'carryover/testing'

export type Explanation = Awaited<ReturnType<typeof explainUpgrade>>

export type Difference = Explanation['diffs'][number]['diff'][number]
