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
}

/** What carryover keeps beside a record's version. Store it with the state, and leave it as it is. */
export interface Stamp extends Partial<History> {
  format: number
  tag?: string | number
  /** When the state last changed. */
  time?: number
  release?: string | number
  /** When the interim record began that has been merged into this one. */
  merged?: number
}

/** A record, apart from any host's way of writing it. */
export interface StoredRecord {
  state: unknown
  version?: number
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
  const number = typeof version === 'string' && version.trim() ? +version : (version ?? undefined)
  if (state == null || !Number.isFinite(number ?? 0)) fail('corrupt')
  if (stamp != null && !(isPlain(stamp) && stamp.format === FORMAT)) {
    fail((stamp as Stamp).format > FORMAT ? 'newer' : 'corrupt')
  }
  return { state, version: number as number | undefined, stamp: (stamp ?? undefined) as Stamp }
}

/** A state without redux-persist's `_persist`, which is no part of the user's data. */
export const withoutPersist = (state: unknown): unknown => {
  if (!isPlain(state)) return state
  const { _persist, ...rest } = state
  return rest
}
