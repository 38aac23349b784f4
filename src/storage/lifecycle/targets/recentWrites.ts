import { fingerprint } from '../../../common/text'
import type { Raw } from '../../host'
import type { Guard } from '../life'

/** Fingerprints of a store's own texts. A slow storage may still show one, which is no other tab's. */
export type RecentWrites = readonly unknown[]

const MAX_WRITES = 4000

export const printOf = ({ syncer }: Guard, raw: Raw = ''): unknown => {
  try {
    return (syncer?.printOf ?? fingerprint)(raw)
  } catch {
    // Not all that a storage of objects can hold has a text. This equals no fingerprint.
    return {}
  }
}

/** Adds a text. The list begins with the one that the first write has `replaced`. */
export const withWrite = (
  guard: Guard,
  writes: RecentWrites | undefined,
  replaced: Raw,
  raw: Raw,
): RecentWrites => [
  ...(writes?.slice(-MAX_WRITES) ?? [printOf(guard, replaced)]),
  printOf(guard, raw),
]
