// What a snapshot records beside the state's shape, so that a later check can tell a new fault from
// an old one. A snapshot from 0.2 has none of it.
import { isObject, isPlain } from '../common/data'
import { isListOf } from './shapes/shape'
import type { StepResults } from './snapshot'

/** What a schema took at one place of `Limits.state`. Values are encoded. */
export interface Allowed {
  at: string[]
  values?: unknown[]
  /** Lengths of a string or a list. */
  lengths?: number[]
}

/** What a store's schemas took. It is empty where no state could be made that they take. */
export interface Limits {
  state?: unknown
  allowed?: Allowed[]
}

/** What a manifest entry or a `migrate` function did. */
export interface MigrateResults extends StepResults {
  /** A hash of its own text. */
  code: string
  /** Where it gave a value that did not depend on the stored one, such as a default. */
  constant?: string[][]
  /** Whether no older record reached it, so that it was given states of the newest type. */
  madeUp?: boolean
}

export interface Facts {
  /** Hashes of the source of the steps, and of `merge`. They show a change to code that cannot run. */
  steps?: string
  merge?: string
  /** The faults that the store had, as ids without its name. */
  known?: string[]
  /** Absent for a store with no schema. */
  limits?: Limits
  /** The versions of its manifest's entries. */
  entries?: number[]
  /** The version at which it was accepted that the store cannot be checked. The rest is older. */
  unread?: number
  /** For each entry or function that was first recorded here. */
  migrate?: MigrateResults[]
}

const isText = (value: unknown) => typeof value === 'string'

const isKeys = (value: unknown) => isListOf(value, isText)

const isAllowed = (value: unknown) =>
  isPlain(value) &&
  isKeys(value.at) &&
  Array.isArray(value.values ?? []) &&
  isListOf(value.lengths ?? [], (n) => Number.isInteger(n) && Math.abs(+`${n}`) <= 1e6)

const isLimits = (value: unknown) =>
  isPlain(value) && isObject(value.state ?? {}) && isListOf(value.allowed ?? [], isAllowed)

/** Whether a value has the form of `Facts`, given the test for a step's results. */
export const isFacts = (value: unknown, isResults: (value: unknown) => boolean): boolean =>
  isPlain(value) &&
  isKeys([value.steps ?? '', value.merge ?? '']) &&
  isKeys(value.known ?? []) &&
  isLimits(value.limits ?? {}) &&
  isListOf(value.entries ?? [], Number.isFinite) &&
  isListOf(
    value.migrate ?? [],
    (one) => isResults(one) && isListOf((one as MigrateResults).constant ?? [], isKeys),
  )
