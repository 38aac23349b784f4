import { type Fields, isPlain } from './data'
import { fail } from './errors'

/** The stamp's format number. */
export const FORMAT = 1

/** A step that a record has had: its name, its version, and whether it is `compatible`. */
export type Mark = [name: string, version: number, compatible?: true]

/** What a record, or a nested part of it, has been through. */
export interface History {
  /** Every step up to this version counts as applied, listed or not. */
  from: number
  steps: Mark[]
  nested?: Record<string, History>
  /** The `compatible` steps that the release which saved the record did not have. */
  lacked?: string[]
}

/** A stored value that the store does not hold: where it is, since when, and what stands in for it. */
export type RefusedNote = [keys: string[], since: number, standIn?: unknown]

/** What carryover keeps beside a record's version. Store it with the state, and leave it as it is. */
export interface Stamp extends Partial<History> {
  format: number
  tag?: string | number
  /** When the state last changed. */
  time?: number
  /** The same for each of `invalidate.paths`, where there are several. */
  times?: Record<string, number>
  release?: string | number
  /** Tells which interim record has been merged into this one. */
  merged?: number
  /** The deeper defaults that the saved state lacked. */
  absent?: string[][]
  refused?: RefusedNote[]
}

/** A record, apart from any host's way of writing it. */
export interface StoredRecord {
  state: unknown
  /** `NaN` for one that is no number. */
  version?: number
  /** The version as it was stored, which may be anything where the host does the upgrading. */
  rawVersion?: unknown
  stamp?: Stamp
  /** redux-persist's `_persist`, for the steps that read it. */
  persist?: Fields
  /** Stored fields that decoding has lost. */
  dropped?: string[]
  /** Whether nothing else holds any part of `state`, so that steps may work in place. */
  owned?: boolean
}

/** Checks the parts that every record has. */
export const toRecord = (state: unknown, version: unknown, stamp: unknown): StoredRecord => {
  if (state == null) fail('corrupt')
  if (stamp != null && !(isPlain(stamp) && stamp.format === FORMAT)) {
    fail((stamp as Stamp).format > FORMAT ? 'newer' : 'corrupt')
  }
  return {
    state,
    version: version == null ? undefined : +(`${version}`.trim() || Number.NaN),
    rawVersion: version,
    stamp: (stamp ?? undefined) as Stamp,
  }
}

/** A state without redux-persist's `_persist`, which is no part of the user's data. */
export const withoutPersist = (state: unknown): unknown => {
  if (!isPlain(state)) return state
  const { _persist, ...rest } = state
  return rest
}
