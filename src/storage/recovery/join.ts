import { clone, same, withDefaults } from '../../common/data'
import { type Problem, problem, problemOf } from '../../common/errors'
import type { Origin } from '../../common/sideKeys'
import { quietly, type Task } from '../../common/task'
import { baseFor } from '../../merge/generated'
import { withOurIds } from '../../merge/generatedIds'
import { type Conflict, defaultOrLater, merge, type Sides } from '../../merge/merge'
import { areTwoLogins, hasStartedOver, hasTwoNames } from '../../merge/startedOver'
import { engineOf, type Host } from '../host'

/** What the user did away from the record. Its states are at today's version. */
export interface Work {
  readonly state: unknown
  /** What it began from, upgraded twice over. There is none if there was no room for it. */
  readonly bases?: [unknown, unknown]
  /** The same before the steps, for work that began on what was read from a newer record. */
  readonly baseAsRead?: unknown
  readonly origin?: Origin
  /** Whether it has been saved as nothing but defaults at some time. */
  readonly wasCleared?: boolean
  /** Whether it was saved after the record. */
  readonly isLater: boolean
  /** Whether it has been saved on 30 days, and so is the user's real data. */
  readonly isAged: boolean
}

export interface Joined {
  readonly state: unknown
  readonly conflicts: string[]
  /** Which side has lost something, and is to be kept as a backup. */
  readonly recordLost?: boolean
  readonly workLost?: boolean
  /** Whether none of the work is in the state. */
  readonly isRefused?: boolean
  readonly error?: Problem
}

/** Runs a merged state through the schema, and fails where that would have to repair it. */
export function* checkMerged(
  host: Host,
  state: unknown,
  onInvalid?: 'repair' | 'reject',
): Task<unknown> {
  // What is missing from a merged state has been deleted.
  const options = { defaults: host.defaults(), noDefaults: ['*'], onInvalid }
  const settling = engineOf(host).settle?.(state, options)
  return settling ? (yield* settling).state : state
}

/** Merges the record, which is "ours", with the work. */
const mergeWork = (sides: Sides, work: Work, defaults: unknown): Joined => {
  const conflicts: string[] = []
  let [recordLost, workLost] = [false, false]
  const choose = (conflict: Conflict): unknown => {
    const { ours, theirs, fallback, path } = conflict
    const isBlind = work.origin === 'defaults'
    // The record has not changed that value: the release that the work began on had another default.
    if (isBlind && same(ours, fallback)) return theirs
    const value = isBlind ? ours : defaultOrLater(conflict, work.isLater ? 'theirs' : 'ours')
    conflicts.push(path)
    recordLost ||= value !== ours
    workLost ||= value !== theirs
    return value
  }
  const state = merge(sides, { defaults, choose })
  return { state, conflicts, recordLost, workLost }
}

const wholeWinner = ({ isAged }: Work) => (isAged ? 'work' : 'record')

/** The side that is taken whole, where a merge might put two accounts' data in one state. */
const soleOwner = (
  [record, recordBase, state, base]: Sides,
  work: Work,
  { conflicts }: Joined,
  defaults: unknown,
): 'record' | 'work' | undefined => {
  if (work.origin === 'defaults' && (conflicts.length || hasTwoNames(record, state, defaults)))
    return wholeWinner(work)
  if (same(record, recordBase) || same(state, base)) return
  if (areTwoLogins(record, state, base, defaults)) return work.isLater ? 'work' : 'record'
  const recordIsNew = hasStartedOver(record, recordBase, defaults)
  if (hasStartedOver(state, base, defaults, work.wasCleared) && (work.isLater || !recordIsNew))
    return 'work'
  if (recordIsNew) return 'record'
}

const takeWhole = (
  winner: 'record' | 'work',
  record: unknown,
  work: Work,
  conflicts: string[] = [],
): Joined => {
  const hasLoser = !same(record, work.state)
  return winner === 'work'
    ? { state: work.state, conflicts, recordLost: hasLoser }
    : { state: record, conflicts, workLost: hasLoser, isRefused: hasLoser }
}

function* reconcile(
  host: Host,
  record: unknown,
  work: Work,
  own: (record: unknown, interim: unknown) => unknown,
): Task<Joined> {
  try {
    // It may change its arguments.
    const copy = clone(record)
    const state = yield* checkMerged(
      host,
      (yield own(copy, clone(work.state))) ?? copy,
      host.options.onInvalid,
    )
    return { state, conflicts: [], workLost: !same(state, work.state) }
  } catch (thrown) {
    const error = problem(
      'step-failed',
      { step: 'reconcile', topic: 'not-reconciled', cause: problemOf(thrown, 'invalid').cause },
      'reconcile()',
    )
    return { ...takeWhole('record', record, work), error }
  }
}

/** Joins the record that is back with what the user did meanwhile. It does no I/O, and never throws. */
export function* join(host: Host, recordState: unknown, work: Work): Task<Joined> {
  const defaults = host.defaults()
  const record = withDefaults(defaults, recordState)
  const { reconcile: own } = host.options
  if (typeof own === 'function') return yield* reconcile(host, record, work, own)
  const fallback = wholeWinner(work)
  if (!work.bases) return takeWhole(fallback, record, work)

  const { baseAsRead } = work
  const [state, ...bases] = withOurIds(record, work.state, work.bases)
  const sides: Sides = [
    record,
    baseAsRead ?? baseFor(record, ...bases),
    state,
    baseFor(state, ...bases),
  ]
  const merged = mergeWork(sides, work, defaults)
  const owner = !own && soleOwner(sides, work, merged, defaults)
  if (owner)
    return takeWhole(owner, record, work, merged.conflicts.length ? merged.conflicts : [''])
  if (merged.state === record) return merged
  const checked = yield* quietly(checkMerged(host, merged.state, 'reject'))
  return checked === undefined
    ? takeWhole(fallback, record, work, merged.conflicts)
    : { ...merged, state: checked }
}
