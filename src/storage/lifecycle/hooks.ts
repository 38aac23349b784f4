import type { Copy } from '../../common/sideKeys'
import type { Task } from '../../common/task'
import type { News } from '../disk/news'
import type { Raw } from '../host'
import type { Found } from '../opening/open'
import type { AfterSave, Guard, Live } from './life'

// A feature is handed to the lifecycle with its code, so that other apps do not bundle it.

/** What `storedAt` brings. */
export interface Importer {
  /** Looks for a record, once the key has been found empty. */
  read(guard: Guard): Task<Found>
  /** Gives what makes sure, once the record is saved, that nothing is imported a second time. */
  prepare(guard: Guard, found: Found, copies: Copy[]): Task<AfterSave[]>
  /** The same, for a reset. */
  forget(guard: Guard): Task
}

/** What `acrossTabs` brings. */
export interface Syncer {
  watch(guard: Guard): void
  unwatch(guard: Guard): void
  /** A fingerprint that is quick enough for every save. */
  printOf(raw: Raw): number
  /** Takes another tab's record, or its removal, into the store. Fails if it does not load. */
  followRecord(guard: Guard, live: Live, found: Found): Task
  /** The same for an interim record among these, which the tabs then share. */
  followInterim(guard: Guard, live: Live, copies: Copy[]): Task
  /** The record has been checked, and a write may follow. */
  afterCheck(guard: Guard, live: Live): Task
  /** A write of the record begins. Gives what tells the other tabs that it has ended. */
  beforeWrite(guard: Guard, live: Live, raw: Raw, state: unknown): (() => void) | undefined
  /** Tells the other tabs of a save to the interim record, or of a reset. */
  announce(guard: Guard, details?: Partial<News>): void
}
