import type { Problem } from '../common/errors'
import type { Format } from '../common/formats'
import type { Stamp, StoredRecord } from '../common/record'
import type { MaybePromise, Task } from '../common/task'
import type { Engine } from '../migrations/engine'
import type { CarryoverOptions, KeyValueStorage, Report } from './api'
import type { Copy } from './copies'

/** What a storage holds under a key: text or, for some, an object. `undefined` when it is empty. */
export type Raw = unknown

/**
 * How a state is applied other than as at a start. With each, nothing remains of the persisted
 * state that was in memory. `'follow'` is another tab's change, which is no load to the app.
 */
export type Applying = 'replace' | 'reset' | 'follow'

/** What an adapter tells the guard about its host. It holds no policy. */
export interface Host {
  format: Format
  options: CarryoverOptions
  /** The engine for a store with no `migrations`. */
  engine(): Engine
  /** The persisted part of the initial state. */
  defaults(): unknown
  /** The persisted part of the present state; if `known`, without what the store will drop. */
  current(known?: boolean): unknown
  /** The app's own way to read the record, which a load uses in place of `decode`. */
  read?(): Task<StoredRecord | undefined>
  /** A load is starting. */
  begin?(): void
  /** Ends a load: merges `state`, if there is one, into the store before it returns. */
  apply(state: unknown, error: Error | undefined, how?: Applying): void
  /** What to wait for before the store may be called back, for a host that calls from a reducer. */
  ready?: Promise<void>
  /** Milliseconds from a change to its save. With none, the save starts at once. */
  delay?: number
  /** The default of the `timeout` option. */
  timeout?: number
  paused?: boolean
  /** Whether there is no store to load into yet. */
  detached?: boolean
  onWriteFail?(error: Error): void
}

/** Where a store's record is, and the copies beside it. */
export interface Place {
  key: string
  storage?: KeyValueStorage
  /** None with `backups: false`. */
  side?: KeyValueStorage
  decode(raw: Raw): StoredRecord
  encode(record: StoredRecord): Raw
  /** Whether the store has come from another key, and has yet to load this one. */
  moved?: boolean
  /** Whether the storage has answered with a promise. */
  slow?: boolean
}

/** What a read found. */
export interface Found {
  raw?: Raw
  record?: StoredRecord
  error?: Problem
  /** For a record from elsewhere: gives it in the store's own format. */
  copy?(): Raw
}

/** The stamp and version that saves are made with. */
export interface Lineage {
  stamp?: Stamp
  /** The stored record, while it is from a newer release with only `compatible` steps. */
  ahead?: { version: number; state: unknown }
}

/** A store that may not save yet. */
export interface Holding {
  phase: 'idle' | 'loading'
  /** Whether a change is waiting for the load to end. */
  held?: boolean
  /** The session that left the state in memory, for a load that takes over from another. */
  before?: Session
}

/** A loaded store. */
export interface Session extends Lineage {
  /** Where saves go. */
  phase: Report['saving']
  place: Place
  /** The report, as long as saving works. */
  report: Report
  /** The record as it was last read or written. */
  seen?: Raw
  /** Whether the load found no record, and none has been written since. */
  foundNone?: boolean
  /** The state at the last load or save. */
  base?: unknown
  /** What is still to be saved. It is `redoable` while it holds only what the load made. */
  pending?: { state: unknown; redoable?: boolean }
  /** The interim record as this session last read or wrote it. */
  interim?: Raw
  /** Whether it has merged another tab's change that came too late for the store. */
  isBehind?: boolean
  /** What may be done only once the record has been saved. */
  after: (() => Task)[]
  /** Calls off the save that `delay` has put off. */
  cancel?(): void
}

/** One store's guard. */
export interface Guard {
  host: Host
  place: Place
  life: Holding | Session
  /** Counts loads, resets and restores: work from an earlier turn is called off. */
  turn: number
  report: Report
  listeners: Set<(report: Report) => void>
  /** Those who wait for a load. There is no list when none is due. */
  waiting?: ((report: Report) => void)[]
  /** The end of the queue of writes, while it is not empty. */
  tail?: PromiseLike<unknown>
  /** Loads again, in place of what is in memory. */
  reload(): MaybePromise<void>
}

/** What `storedAt` brings along, so that other apps do not bundle it. */
export interface Importer {
  read(guard: Guard): Task<Found>
  /** Arranges for the source to be removed once the record is saved. */
  prepare(guard: Guard, session: Session, found: Found, copies: Copy[] | undefined): Task
  /** Makes sure that nothing is imported again. */
  forget(guard: Guard, place: Place): Task
}

/** What `acrossTabs` brings along. */
export interface Syncer {
  watch(guard: Guard): void
  /** Tells the other tabs that the record has changed. */
  announce(guard: Guard, place: Place, isReset?: boolean): void
  /** Merges another tab's record into the store. Fails if that record does not load. */
  take(guard: Guard, session: Session, raw: Raw, seen: Raw): Task
  /** Keeps up with other tabs while the record is not in use. Says whether to load again. */
  follow(guard: Guard, session: Session): Task<boolean | undefined>
}
