import type { Problem } from '../common/errors'
import type { AnyPath } from '../common/paths'
import type { MaybePromise } from '../common/task'
import type { AnyMigrations, Path } from '../migrations/types'

/** How the last load went, and where saves go. */
export interface Report {
  readonly status: 'loading' | 'fresh' | 'current' | 'upgraded' | 'invalidated' | 'newer' | 'failed'
  /** The stored version. */
  readonly from?: number
  /** This release's version. */
  readonly to: number
  /** The steps that ran. */
  readonly steps: string[]
  /** Paths that were reset or removed because the schema refused them. */
  readonly repaired: string[]
  /** Unknown fields that the schema stripped. */
  readonly dropped: string[]
  /** Paths that both the record and the interim record had changed, when the two were merged. */
  readonly conflicts: string[]
  readonly saving: 'record' | 'interim' | 'off'
  readonly error?: Problem
}

/** A copy of an earlier record. */
export interface Backup {
  /** For `restore`. */
  readonly id: string
  /**
   * `'upgrade'`: the record before an upgrade. `'recovery'`: whichever of the record and the
   * interim record gave way in a merge. `'set-aside'`: one that was damaged, repaired or replaced.
   */
  readonly reason: 'upgrade' | 'recovery' | 'set-aside'
  /** When it was made, as `Date.now()` gives it. */
  readonly time: number
  /** The record as it was stored. */
  readonly text: string
}

/** Controls one persisted store. A method that gives a report never rejects: see its `error`. */
export interface Handle {
  getReport(): Report
  /** Calls the listener with each later report, until the returned function is called. */
  subscribe(listener: (report: Report) => void): () => void
  /** Resolves when the load has ended, well or badly, and what it changed has been saved. */
  whenLoaded(): Promise<Report>
  /** Writes what is pending. */
  flush(): Promise<Report>
  /** Loads the record again. */
  retry(): Promise<Report>
  /** Removes the record and every copy of it, and puts the defaults in memory. Call it on logout. */
  reset(): Promise<Report>
  /** The backups, newest first. */
  listBackups(): Promise<Backup[]>
  /** Removes every backup, and nothing else. */
  removeBackups(): Promise<Report>
  /** Loads a backup in place of the record, which is backed up. On failure nothing changes. */
  restore(id: string): Promise<Report>
  /** The stored record as text. Rejects if the storage cannot be read. */
  exportText(): Promise<string>
  /** `restore`, from what `exportText` gave in this release or an earlier one. */
  importText(text: string): Promise<Report>
}

/** A key-value storage, sync or async, such as `localStorage` or AsyncStorage. */
export interface KeyValueStorage {
  getItem(key: string): unknown
  setItem(key: string, value: unknown): unknown
  removeItem(key: string): unknown
}

/** What `storedAt` returns. */
export interface ImportSource {
  readonly '~source': unknown
}

/** What `acrossTabs` returns. */
export interface TabSync<Except = AnyPath> {
  readonly '~sync': unknown
  /** For the compiler only. */
  readonly '~except'?: Except
}

/** Taken from a method, so that it accepts what a method would. */
type Reconcile<State> = {
  reconcile(recovered: State, interim: State): MaybePromise<State>
}['reconcile']

/** The options that carryover adds to a host's. `State` is the persisted part of the store. */
export interface CarryoverOptions<State = unknown> {
  /** The chain of steps. It sets the version. */
  migrations?: AnyMigrations
  /**
   * Called when a load ends, and when saving fails or recovers. Without it, a failure goes to
   * `console.error`.
   */
  onReport?(report: Report): void
  /** Dictionaries and unions that the defaults must not fill. */
  noDefaults?: readonly Path<State>[]
  /** What the app starts on when the record is newer: `'defaults'` with `migrations`, else as on the host. */
  onNewer?: 'defaults' | 'read'
  /** Milliseconds to wait for the read: by default 5000 in Redux, and no limit in Zustand. */
  timeout?: number | null
  /** Whether bad values are repaired, which is the default, or make the record `invalid`. */
  onInvalid?: 'repair' | 'reject'
  /**
   * How the interim record joins a record that is back. `'merge'` is for a store with one owner: it
   * merges work that was begun on the defaults despite conflicts. A function replaces the merge.
   */
  reconcile?: 'merge' | Reconcile<State>
  /** Where backups and the interim record go: the store's own storage by default. */
  backups?: boolean | { storage: KeyValueStorage | undefined }
  /** Resets the state to its defaults on purpose. No copy of what was reset is kept. */
  invalidate?: {
    /** Resets when this differs from the stored one. */
    tag?: string | number
    /** Resets when the last change is older than this many milliseconds. */
    maxAge?: number
    /** Resets when this is true of the upgraded state. */
    when?(state: State): boolean
    /** Resets only these; `maxAge` then counts from their last change. */
    paths?: readonly Path<State>[]
  }
  /** The name of this release, for `onRelease`. */
  release?: string | number
  /** Changes the state once when `release` differs from the record's. Not on a fresh install. */
  onRelease?(draft: State, previous: string | number | undefined): unknown
  /** Where to look for data when the key is empty: see `storedAt`. */
  importFrom?: readonly ImportSource[]
  /** Keeps open tabs in step: see `acrossTabs`. */
  sync?: TabSync<Path<State>>
  /** Saves at most once in this many milliseconds, and when the page is hidden or closed. */
  saveEvery?: number
}
