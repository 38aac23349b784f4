import type { KeyValueStorage, Place, Raw } from '../common/place'
import type { StoredRecord } from '../common/record'
import type { MaybePromise, Task } from '../common/task'
import type { SharedOptions } from './options'
import type { LiteHandle } from './report'

// What an adapter and a lifecycle, lite or full, know of each other.

/**
 * How a state is applied other than as at a start. With each, nothing remains of the persisted
 * state that was in memory. `'follow'` is another tab's change, which is no load to the app.
 */
export type Applying = 'replace' | 'reset' | 'follow'

/** What an adapter tells a lifecycle about its host. It holds no policy. */
export interface Host {
  options: SharedOptions & { timeout?: number | null }
  /** The persisted part of the initial state. */
  defaults(): unknown
  /** The persisted part of the present state. */
  current(): unknown
  /** The app's own way to load the record, in place of `decode`. `read` stands in for its read of the key. */
  readOwn?(read?: () => Promise<Raw>): Task<StoredRecord | undefined>
  /** The app has asked for a load. */
  onLoadStart?(): void
  /** Whether the host is still waiting for a load to end. */
  isLoading(): boolean
  /** Ends a load: merges `state`, if there is one, into the store. */
  apply(state: unknown, error: Error | undefined, how?: Applying): MaybePromise<void>
  /** What to wait for before the store may be called back, for a host that calls from a reducer. */
  outsideReducer?: Promise<void>
  /** Milliseconds from a change to its save. With none, the save starts at once. */
  saveDelay?: number
  /** The default of the `timeout` option. */
  defaultTimeout?: number
  /** Whether the host saves after each load, and not only after a change. */
  savesAfterLoad?: boolean
  isPaused?: boolean
  /** Whether there is no store to load into yet. */
  isDetached?: boolean
  /** Whether other tabs' actions reach this store, so that their saves hold nothing to merge. */
  isMirrored?: boolean
  onWriteFail?(error: unknown): void
}

/** All that an adapter can ask of a lifecycle. */
export interface Lifecycle {
  readonly handle: LiteHandle
  load(): MaybePromise<void>
  /** Takes note of a change to the persisted state. Gives a promise if its save has to wait. */
  change(state: unknown): unknown
  flush(): unknown
  /** Removes the record and every copy, and leaves memory alone. */
  clear(): unknown
  /** Goes over to another key or storage. Saves are held until that has been loaded. */
  move(place: Place): void
}

/** The full lifecycle can also be asked for these. */
export interface FullLifecycle extends Lifecycle {
  /** Saves are held while it is `'idle'`, `'loading'` or `'clearing'`. */
  phase(): string
  /** Makes this handle stand for another lifecycle of the same record. */
  handOver(other: Lifecycle): void
  /** The stored state of a slice that a reducer has now come for, if there is any. */
  claim(name: string): unknown
}

export const timeoutOf = ({ options, defaultTimeout }: Host): number | null | undefined =>
  options.timeout === undefined ? defaultTimeout : options.timeout

/** Where backups and the interim record go. */
export const sideStorageOf = (
  { backups }: { backups?: boolean | { storage?: KeyValueStorage } },
  storage?: KeyValueStorage,
): KeyValueStorage | undefined =>
  backups === false
    ? undefined
    : storage && ((backups as { storage?: KeyValueStorage })?.storage ?? storage)
