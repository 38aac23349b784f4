import type { Problem } from '../common/errors'

/** Which of the record and the interim record a load has used. */
export interface Recovery {
  readonly kept: 'both' | 'record' | 'interim'
  /**
   * Why a side was not used. `'conflict'`: both had changed the same thing. `'owner'`: they belong to
   * different accounts. `'invalid'`: the schema refused the two together. `'no-base'`: there is no
   * telling what each had changed, as always in a lite store. `'waiting'`: the interim record is
   * from a newer version, and stays until a release can load it.
   */
  readonly reason?: 'conflict' | 'owner' | 'invalid' | 'no-base' | 'waiting'
  /** The backup that holds the other side, for `restore`. */
  readonly backupId?: string
}

/** How the last load went, and where saves go. */
export interface Report {
  /** The store's key in the storage. */
  readonly key?: string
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
  /** What the load did with an interim record, which holds changes made while the record could not load. */
  readonly recovery?: Recovery
  readonly saving: 'record' | 'interim' | 'off'
  readonly error?: Problem
}

/** Controls one persisted store. A method that gives a report never rejects: see its `error`. */
export interface LiteHandle {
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
}

/** A report with nothing to tell yet. `to` is this release's version. */
export const blankReport = (status: Report['status'], to: number): Report => ({
  status,
  to,
  steps: [],
  repaired: [],
  dropped: [],
  conflicts: [],
  saving: 'off',
})

/** The report of a record that did not load. */
export const failedReport = (report: Report, error: Problem): Report => ({
  ...report,
  status: error.code === 'newer' ? 'newer' : 'failed',
  error,
})
