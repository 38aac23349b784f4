import { clone, same, withDefaults } from '../../common/data'
import { failure, type Problem, problem, problemOf } from '../../common/errors'
import { quietly, type Task } from '../../common/task'
import { inTodaysShape } from '../../merge/asRead'
import { baseFor } from '../../merge/generated'
import { type Conflict, merge, preferTheirs, type Sides } from '../../merge/merge'
import { overlaps } from '../../merge/overlaps'
import type { SettleOptions } from '../../migrations/settle'
import type { Recovery } from '../../opening/report'
import { engineOf, type Host } from '../host'
import { type Circumstances, type Side, sideOfOwner } from './owner'

/** What the user did away from the record. Its states are at today's version. */
export interface Work extends Circumstances {
  readonly state: unknown
  /** What it began from, upgraded twice over. There is none if there was no room for it. */
  readonly bases?: [unknown, unknown]
  /** For work that began on what was read from a newer record: the same, with only the steps that record lacked. */
  readonly baseAsRead?: unknown
  /** Whether it has been saved on 30 days, and so is the user's real data. */
  readonly isAged: boolean
}

export interface Joined extends Recovery {
  readonly state: unknown
  readonly conflicts?: string[]
  /** The sides that have lost something, and are to be kept as backups. */
  readonly losers: Side[]
  readonly error?: Problem
}

/** Runs a merged state through `ensure` and the schema. With `'reject'`, it fails in place of a repair. */
export function* checkMerged(
  host: Host,
  state: unknown,
  onInvalid?: SettleOptions['onInvalid'],
): Task<unknown> {
  // What is missing from a merged state has been deleted.
  const options = { defaults: host.defaults(), noDefaults: ['*'], onInvalid }
  const settling = engineOf(host).settle?.(state, options)
  return settling ? (yield* settling).state : state
}

/** The record, which is "ours", and the work, each with its base. */
export const sidesOf = (
  record: unknown,
  { state, bases, baseAsRead }: Work,
  onUnmatched?: () => void,
): Sides => {
  if (!bases) return [record, undefined, state, undefined]
  const workBase = baseFor(state, ...bases, onUnmatched)
  const recordBase = baseFor(record, ...bases)
  if (!baseAsRead) return [record, recordBase, state, workBase]
  // The steps have run twice on what was read, so only the user's changes are taken from that.
  const base = inTodaysShape(baseAsRead, record ? recordBase : bases[0], record)
  return [record, base, merge([base, base, state, workBase], preferTheirs), base]
}

const takeWhole = (kept: Side, reason: Recovery['reason'], sides: Sides): Joined =>
  kept === 'record'
    ? { kept, reason, state: sides[0], losers: ['interim'] }
    : { kept, reason, state: sides[2], losers: ['record'] }

/** The side that is used where nothing speaks for either. With no base, work on a newer record never is. */
const sideByAge = ({ isAged, origin, bases }: Work): Side =>
  isAged && (bases || origin !== 'newer') ? 'interim' : 'record'

const sideAfterConflict = (work: Work): Side => {
  if (work.origin === 'defaults' || !work.bases) return sideByAge(work)
  return work.isLater ? 'interim' : 'record'
}

/** Joins two sides that do not overlap, or any two if the app has asked for that. */
const mergeSides = (host: Host, sides: Sides, work: Work): Joined => {
  const { reconcile, sync } = host.options
  const isBlind = work.origin === 'defaults'
  const isByValue = reconcile || (sync && !isBlind)
  const workWins = work.isLater && !isBlind
  const conflicts: string[] = []
  const choose = ({ ours, theirs, path }: Conflict): unknown => {
    conflicts.push(path)
    return workWins ? theirs : ours
  }
  const state = merge(sides, { choose, overlaps: isByValue ? undefined : overlaps })
  if (!conflicts.length) return { kept: 'both', state, losers: [] }
  return isByValue
    ? { kept: 'both', state, conflicts, losers: [workWins ? 'record' : 'interim'] }
    : { ...takeWhole(sideAfterConflict(work), 'conflict', sides), conflicts }
}

function* askApp(
  host: Host,
  sides: Sides,
  reconcile: (record: unknown, interim: unknown) => unknown,
): Task<Joined> {
  try {
    // It may change its arguments.
    const [record, , work] = clone(sides)
    const state = yield* checkMerged(
      host,
      (yield reconcile(record, work)) ?? record,
      host.options.onInvalid,
    )
    return { kept: 'both', state, losers: same(state, sides[2]) ? [] : ['interim'] }
  } catch (thrown) {
    const { cause } = problemOf(thrown, 'invalid')
    const details = { step: 'reconcile', topic: 'not-reconciled', cause } as const
    const error = problem('step-failed', details, 'reconcile()')
    return { ...takeWhole('record', 'invalid', sides), error }
  }
}

/** Gives nothing where the two sides are of one account. */
const chooseByOwner = (host: Host, sides: Sides, work: Work): Joined | undefined => {
  const [record, , state, base] = sides
  if (same(state, base) && work.loggedOut === undefined) return
  try {
    const side = sideOfOwner(host, [record, state, base], work)
    // Nothing of the record may pass to another account, not even what the work could not see.
    return side && takeWhole(side, 'owner', side === 'record' ? sides : sidesOf(undefined, work))
  } catch (thrown) {
    return { ...takeWhole(sideAfterConflict(work), 'conflict', sides), error: failure(thrown) }
  }
}

/** Joins the record that is back with what the user did meanwhile. It does no I/O, and never throws. */
export function* join(host: Host, recordState: unknown, work: Work): Task<Joined> {
  const record = withDefaults(host.defaults(), recordState)
  let isUnmatched = false
  const sides = sidesOf(record, work, () => {
    isUnmatched = true
  })
  const { reconcile } = host.options
  const chosen = chooseByOwner(host, sides, work)
  if (chosen) return chosen
  if (typeof reconcile === 'function') return yield* askApp(host, sides, reconcile)
  if (!work.bases) return takeWhole(sideByAge(work), 'no-base', sides)

  // Such work on a newer record could only be taken with its steps run twice.
  if (isUnmatched)
    return takeWhole(work.baseAsRead ? 'record' : sideAfterConflict(work), 'conflict', sides)

  const joined = mergeSides(host, sides, work)
  if (joined.state === record) return joined
  const state = yield* quietly(checkMerged(host, joined.state, 'reject'))
  if (state !== undefined) return { ...joined, state }
  const side = joined.kept === 'both' ? sideByAge(work) : 'record'
  return { ...joined, ...takeWhole(side, 'invalid', sides) }
}
