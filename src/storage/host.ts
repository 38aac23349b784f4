import type { Format } from '../common/formats'
import type { Place, Raw } from '../common/place'
import type { StoredRecord } from '../common/record'
import type { MaybePromise, Task } from '../common/task'
import type { Engine } from '../migrations/engine'
import { blankReport, failedReport } from '../opening/report'
import type { CarryoverOptions, KeyValueStorage, Report } from './api'

export type { Place, Raw }
export { failedReport }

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
  /** The persisted part of the present state. */
  current(): unknown
  /** Whether the app has chosen not to persist this top-level field. */
  isLeftOut(name: string): boolean
  /** Whether a reducer may be injected later, for a stored slice that the store has dropped. */
  hasLateSlices?: boolean
  /** The app's own way to read the record, which a load uses in place of `decode`. */
  readOwn?(): Task<StoredRecord | undefined>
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

export const engineOf = (host: Host): Engine =>
  host.options.migrations?.['~engine'] ?? host.engine()

export const timeoutOf = ({ options, defaultTimeout }: Host): number | null | undefined =>
  options.timeout === undefined ? defaultTimeout : options.timeout

export const sideStorageOf = (
  { backups }: CarryoverOptions,
  storage?: KeyValueStorage,
): KeyValueStorage | undefined =>
  backups === false
    ? undefined
    : storage && ((backups as { storage?: KeyValueStorage })?.storage ?? storage)

export const newReport = (host: Host, status: Report['status']): Report =>
  blankReport(status, engineOf(host).version)
