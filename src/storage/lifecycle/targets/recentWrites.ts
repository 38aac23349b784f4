import { fingerprint } from '../../../common/text'
import type { Raw } from '../../host'
import type { Guard } from '../life'

/**
 * The fingerprints of what a store has lately written. A slow storage may still show one of those
 * texts, which must not be taken for another tab's.
 */
export type RecentWrites = readonly unknown[]

const MAX_WRITES = 4000

const printOf = ({ syncer }: Guard, raw: Raw = ''): unknown => {
  try {
    return (syncer?.printOf ?? fingerprint)(raw)
  } catch {
    // Not all that a storage of objects can hold has a text. This equals no fingerprint.
    return {}
  }
}

export const isRecent = (guard: Guard, writes: RecentWrites, raw: Raw): boolean =>
  writes.length > 0 && writes.includes(printOf(guard, raw))

/** Adds a text. The list begins with the one that the first write has `replaced`. */
export const withWrite = (
  guard: Guard,
  writes: RecentWrites,
  replaced: Raw,
  raw: Raw,
): RecentWrites => [
  ...(writes.length ? writes.slice(-MAX_WRITES) : [printOf(guard, replaced)]),
  printOf(guard, raw),
]
