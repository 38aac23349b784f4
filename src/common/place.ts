import { isPlain } from './data'
import type { Problem } from './errors'
import type { StoredRecord } from './record'

/** A key-value storage, sync or async, such as `localStorage` or AsyncStorage. */
export interface KeyValueStorage {
  getItem(key: string): unknown
  setItem(key: string, value: unknown): unknown
  removeItem(key: string): unknown
}

/** What a storage holds under a key: text or, for some, an object. `undefined` when it is empty. */
export type Raw = unknown

/** Where a store's record is, and how it is written. */
export interface Place {
  key: string
  storage?: KeyValueStorage
  /** Where backups and the interim record go. None with `backups: false`. */
  sideStorage?: KeyValueStorage
  decode(raw: Raw): StoredRecord
  /** `onSkip` hears of a part that could not be written, where the host saves the rest. */
  encode(record: StoredRecord, onSkip?: (problem: Problem) => void): Raw
}

/** Whether this is one of the ways in which a storage says that a key is empty. */
export const holdsNothing = (raw: Raw): boolean =>
  typeof raw === 'string'
    ? /^(null|{\s*}|)$/.test(raw.trim())
    : !raw || (isPlain(raw) && !Object.keys(raw).length)

/** The last two are what `JSON.parse('')` says, which Zustand's own example of a storage ends in. */
const SAYS_MISSING =
  /ENOENT|not? ?(found|such|exist|present)|n't exist|end of (JSON|data|input)|EOF/i

/** All that a storage's error says. Some throw a bare text, or nothing. */
export const reasonOf = (error: unknown): string =>
  `${(error as Error)?.name ?? ''}${(error as Error)?.message ?? error ?? ''}`

/** Whether a storage has thrown this because a key is missing. */
export const saysMissing = (error: unknown): boolean => SAYS_MISSING.test(reasonOf(error))

/** Chrome's limits for each minute and each item speak of a quota too, and no removal helps there. */
export const isLimitPerWrite = (error: unknown): boolean =>
  /per.?(item|minute|hour)|\brate\b/i.test(reasonOf(error))
