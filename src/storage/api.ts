import type { AnyPath } from '../common/paths'
import type { KeyValueStorage } from '../common/place'
import type { MaybePromise } from '../common/task'
import type { Path } from '../migrations/types'
import type { SharedOptions } from '../opening/options'
import type { LiteHandle, Report } from '../opening/report'

export type { KeyValueStorage, Report }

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
export interface Handle extends LiteHandle {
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
export interface CarryoverOptions<State = unknown> extends SharedOptions<State> {
  /** What the app starts on when the record is newer: `'defaults'` with `migrations`, else as on the host. */
  onNewer?: 'defaults' | 'read'
  /** Milliseconds to wait for the read: by default 5000 in Redux, and no limit in Zustand. */
  timeout?: number | null
  /**
   * For an app with accounts: the id of who is signed in, or nothing. Two accounts' data is then
   * never joined, and a logout removes every backup.
   */
  owner?(state: State): string | number | null | undefined
  /**
   * How two copies of the data are joined. By default, one is used whole if both have changed the
   * same thing. `'merge'` goes value by value, which suits independent settings. A function decides.
   */
  reconcile?: 'merge' | Reconcile<State>
  /** Where backups and the interim record go: the store's own storage by default. */
  backups?: boolean | { storage: KeyValueStorage | undefined }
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
