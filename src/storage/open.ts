import { clone, isObject, isPlain, same } from '../common/data'
import { fail, failStep, problemOf } from '../common/errors'
import { takePaths } from '../common/paths'
import { FORMAT, type History, type Stamp } from '../common/record'
import { quietly, type Task } from '../common/task'
import type { SettleOptions } from '../migrations/settle'
import type { Backup, Report } from './api'
import { engineOf, failed, newReport } from './guard'
import type { Found, Host, Lineage, Place, Raw } from './types'

/** What became of one record. */
export interface Outcome extends Lineage {
  report: Report
  raw: Raw
  /** What to start on. With none, that is the defaults. */
  state?: unknown
  /** Whether the record has to be saved again. */
  changed?: boolean
  /** Why it has to be copied before it is replaced. */
  backup?: Backup['reason']
  /** Gives what that copy holds. */
  copy(place: Place): Raw
}

/** The state with the defaults of its missing top-level fields, as a store will hold it. */
export const withDefaults = (defaults: unknown, state: unknown): unknown =>
  isPlain(defaults) ? { ...defaults, ...(state as object) } : (state ?? defaults)

export const isBlank = (host: Host, state: unknown, defaults = host.defaults()): boolean =>
  same(withDefaults(defaults, state), defaults)

/** The stamp of a record that this release saves. A store with only host options has none. */
const stampOf = (host: Host, history?: History, old?: Stamp): Stamp | undefined => {
  const { invalidate: { tag, maxAge } = {}, release, reconcile } = host.options
  return (history ?? tag ?? maxAge ?? release ?? reconcile) === undefined
    ? undefined
    : {
        format: FORMAT,
        ...history,
        tag: tag ?? old?.tag,
        time: maxAge === undefined ? undefined : old?.time,
        release: release ?? old?.release,
        merged: old?.merged,
      }
}

export const freshStamp = (host: Host, engine = engineOf(host)): Stamp | undefined =>
  stampOf(host, engine.compare({ version: engine.version }).history)

/** Calls one of the app's options, so that a failure names it. */
export function* call<T>(name: string, option: () => T): Task<Awaited<T>> {
  try {
    return yield option()
  } catch (cause) {
    return failStep(name, cause)
  }
}

/**
 * Takes a record through steps, invalidation, `onRelease` and validation. It touches neither the
 * storage nor the store, and never throws.
 */
export function* open(host: Host, found: Found, options = host.options): Task<Outcome> {
  const { record } = found
  const engine = engineOf(host)
  const { chain } = engine
  const { invalidate: { tag, maxAge, when, paths } = {}, release, onRelease } = options
  const report = { ...newReport(host, 'fresh') }
  const { raw, copy = () => raw } = found
  const fresh = () => ({ raw, copy, stamp: freshStamp(host) })
  let defaults: unknown
  let accepted: unknown
  let changed = !!found.copy
  function* settle(state: unknown, onInvalid: SettleOptions['onInvalid']): Task<unknown> {
    if (!engine.settle) return state
    const { noDefaults } = options
    const settled = yield* engine.settle(state, { defaults, noDefaults, onInvalid })
    accepted = settled.accepted
    report.repaired = settled.repaired
    report.dropped = settled.dropped
    changed ||= settled.ensured || settled.repaired.length > 0
    return settled.state
  }

  try {
    if (found.error) fail(found.error.code, found.error)
    defaults = host.defaults()
    if (!record) {
      // redux-persist calls `migrate` on empty storage too, and saves what it gives.
      const state = yield* engine.migrate(undefined, [])
      const ensured = yield* settle(defaults, 'skip')
      return { ...fresh(), report, state: changed ? ensured : state, changed: state != null }
    }
    const from = chain && !chain.adopted && (record.version ?? -1) === -1 ? 0 : record.version
    report.from = from
    const { version, history, ahead } = engine.compare(record)
    const old = record.stamp
    const stamp = ahead ? ({ ...old, ...history } as Stamp) : stampOf(host, history, old)
    const isRecord = (state: unknown) =>
      !isPlain(defaults) || (isObject(state) && !Array.isArray(state))
    if (from === version && !isRecord(record.state)) fail('corrupt')

    let stale =
      !ahead &&
      ((tag !== undefined && (old?.tag ?? tag) !== tag) ||
        Date.now() - (old?.time as number) > (maxAge as number))
    const upgraded = stale && !paths ? defaults : yield* engine.migrate(record, report.steps)
    const rose = report.steps.length > 0 || (from ?? version) < version
    if (upgraded == null) {
      // The host discards this record.
      report.status = 'invalidated'
      return { ...fresh(), report, backup: 'set-aside' }
    }
    if (!isRecord(upgraded)) fail('invalid')

    let unchecked: unknown = upgraded
    if (!ahead && onRelease && release !== undefined && release !== old?.release) {
      unchecked = clone(withDefaults(defaults, upgraded))
      if (paths || !stale) yield* call('onRelease', () => onRelease(unchecked, old?.release))
    }
    let state: unknown
    if (!stale) {
      state = yield* settle(unchecked, options.onInvalid)
      stale = !ahead && !!(yield* call('when', () => when?.(withDefaults(defaults, state))))
    }
    if (stale) {
      unchecked = takePaths(unchecked, defaults, paths)
      state = yield* settle(unchecked, paths ? options.onInvalid : 'skip')
      if (stamp) stamp.time = undefined
    }
    // A newer release's fields are put back when the record is saved.
    report.dropped = [...(record.dropped ?? []), ...(ahead ? [] : report.dropped)]
    report.status = stale ? 'invalidated' : rose ? 'upgraded' : 'current'
    const isUnstamped =
      !ahead &&
      (stamp?.tag !== old?.tag ||
        stamp?.release !== old?.release ||
        (maxAge !== undefined && !old?.time))
    return {
      raw,
      report,
      state,
      stamp,
      ahead: ahead ? { version, state: accepted ?? upgraded } : undefined,
      changed: changed || stale || rose || isUnstamped || (!chain && !same(upgraded, record.state)),
      backup:
        report.repaired.length || report.dropped.length
          ? 'set-aside'
          : rose && !stale && (options.backups ?? chain)
            ? 'upgrade'
            : undefined,
      copy: stale ? (place) => place.encode({ state: unchecked, version, stamp }) : copy,
    }
  } catch (thrown) {
    const error = problemOf(thrown, 'unreadable')
    const reads = (options.onNewer ?? (chain ? 'defaults' : 'read')) === 'read'
    const state =
      record && reads && error.code === 'newer'
        ? chain
          ? yield* quietly(settle(record.state, 'salvage'))
          : ((yield* quietly(engine.migrate(record, []))) ?? record.state)
        : undefined
    return { ...fresh(), report: { ...report, ...failed(error) }, state }
  }
}
