import { isBlank, same } from '../../common/data'
import { fail, type Problem, problemOf } from '../../common/errors'
import type { Stamp, StoredRecord } from '../../common/record'
import type { Copy } from '../../common/sideKeys'
import { quietly, type Task } from '../../common/task'
import { checkLength } from '../../common/text'
import { fromLoad } from '../../leftovers/carry'
import { stepAround } from '../../leftovers/stepAround'
import { askWhen, isLike, type Opening, runSteps, stateOf, validate } from '../../opening/stages'
import type { CarryoverOptions, Report } from '../api'
import { engineOf, failedReport, type Host, newReport, type Place, type Raw } from '../host'
import { freshLineage, type Lineage, stampOf } from './lineage'
import { runOnRelease } from './onRelease'

/** What a read found. */
export interface Found {
  /** What the key holds. */
  raw?: Raw
  record?: StoredRecord
  error?: Problem
  /** Whether the key could not be read, so that it may hold anything. */
  isUnread?: boolean
  /** Whether it was found elsewhere than under the key. */
  isImported?: boolean
  /** For such a record: gives it in the store's own format. */
  copy?(): Raw
}

/** What became of one record. */
export interface Opened {
  readonly report: Report
  readonly lineage: Lineage
  /** What to start on. With none, that is the defaults. */
  readonly state?: unknown
  /** Whether the record has to be saved again. */
  readonly isChanged?: boolean
  /** Why it is to be copied before it is replaced. */
  readonly backup?: Copy['reason']
  /** Whether it held nothing but defaults. */
  readonly wasBlank?: boolean
  /** Whether something has been taken out of it on purpose, which must stay in no copy. */
  readonly isScrubbed?: boolean
  /** Gives what a copy of it holds. */
  copy(): Raw
}

export const decode = (place: Place, raw: Raw): Found => {
  try {
    checkLength(raw)
    return { raw, record: raw ? place.decode(raw) : undefined }
  } catch (thrown) {
    return { raw, error: problemOf(thrown, 'unreadable') }
  }
}

/** Whether no later release or retry can make this record load. */
export const isHopeless = (error?: Problem): boolean =>
  error?.code === 'corrupt' || error?.code === 'too-old'

/** The options for a record that is only looked at: without what is done once for each start. */
export const forLooking = (
  options: CarryoverOptions,
  invalidate?: CarryoverOptions['invalidate'],
): CarryoverOptions => ({
  ...options,
  onRelease: undefined,
  invalidate,
})

/** redux-persist calls `migrate` on empty storage too, and saves what it gives. */
function* openNothing(host: Host, options: CarryoverOptions): Task<Partial<Opened>> {
  const engine = engineOf(host)
  const state = (yield* engine.migrate(undefined, [])) ?? undefined
  if (!engine.settle) return { state, isChanged: state !== undefined }
  const defaults = host.defaults()
  const settled = yield* engine.settle(defaults, { ...options, defaults, onInvalid: 'skip' })
  return { state: settled.ensured ? settled.state : undefined }
}

/** With `onNewer: 'read'`: what this release can make of a newer record. */
function* readNewer(host: Host, options: CarryoverOptions, record: StoredRecord): Task<unknown> {
  const { settle, migrate } = engineOf(host)
  const { onNewer, noDefaults } = options
  if (settle && onNewer === 'read') {
    const defaults = host.defaults()
    return (yield* settle(record.state, { defaults, noDefaults, onInvalid: 'salvage' })).state
  }
  if (settle || onNewer === 'defaults') return
  // Unless the app says otherwise, the host decides.
  return (yield* quietly(migrate(record, []))) ?? (onNewer && record.state)
}

const lineageOf = (host: Host, opening: Opening): Lineage => {
  const { record, standing, settled, isStale } = opening
  const { version, history, ahead } = standing
  const stamp = ahead
    ? ({ ...record.stamp, ...history } as Stamp)
    : stampOf(host, history, record.stamp)
  return {
    stamp: stamp && isStale ? { ...stamp, time: undefined } : stamp,
    aheadVersion: ahead ? version : undefined,
    carried: settled && fromLoad(settled, record.stamp, ahead),
  }
}

/** Whether the record lacks something that this release puts in its stamp. */
const isUnstamped = ({ options, record }: Opening, { stamp }: Lineage): boolean =>
  stamp?.tag !== record.stamp?.tag ||
  stamp?.release !== record.stamp?.release ||
  (options.invalidate?.maxAge !== undefined && !record.stamp?.time)

const backupFor = (opening: Opening, { carried }: Lineage, hasRisen: boolean): Opened['backup'] => {
  const { engine, record, isStale } = opening
  const options: CarryoverOptions = opening.options
  // What a transform has made nothing of may be a slice whose decryption key is missing.
  if (record.dropped?.length) return 'set-aside'
  if (hasRisen && !isStale && !opening.standing.forbidsBackup && (options.backups ?? engine.chain))
    return 'upgrade'
  if (carried?.hasNews && !record.stamp?.refused) return 'spare'
}

/** Says what the stages have made of a record. */
const conclude = (host: Host, place: Place, opening: Opening, report: Report): Partial<Opened> => {
  const { engine, record, standing, steps, upgraded, settled, isStale } = opening
  const { version, ahead, isOutdated, forbidsBackup } = standing
  const lineage = lineageOf(host, opening)
  const { from = version } = report
  const hasRisen = steps.length > 0 || from < version
  const isRewritten = engine.chain
    ? settled?.ensured || lineage.carried?.hasNews
    : !same(upgraded, record.state)
  const isScrubbed = isStale || forbidsBackup
  return {
    report: {
      ...report,
      status: isStale ? 'invalidated' : hasRisen ? 'upgraded' : 'current',
      repaired: settled?.repaired ?? [],
      // A newer release's fields are no news.
      dropped: [...(record.dropped ?? []), ...((!ahead && settled?.dropped) || [])],
    },
    lineage,
    state: stateOf(opening),
    isChanged:
      isStale ||
      hasRisen ||
      from !== version ||
      isOutdated ||
      isRewritten ||
      (!ahead && isUnstamped(opening, lineage)),
    backup: backupFor(opening, lineage, hasRisen),
    isScrubbed,
    ...(isScrubbed && {
      copy: () => place.encode({ state: upgraded, version, stamp: lineage.stamp }),
    }),
  }
}

function* openRecord(
  host: Host,
  place: Place,
  options: CarryoverOptions,
  record: StoredRecord,
  report: Report,
): Task<Partial<Opened>> {
  const engine = engineOf(host)
  const defaults = host.defaults()
  const standing = engine.compare(record)
  if (report.from === standing.version && !isLike(defaults, record.state)) fail('corrupt')
  // The steps may work in place.
  const wasBlank = report.from !== standing.version && isBlank(defaults, record.state)
  let opening: Opening = {
    engine,
    options,
    defaults,
    record,
    standing,
    steps: report.steps,
    around: stepAround,
  }
  for (const stage of [runSteps, runOnRelease, validate, askWhen]) {
    opening = { ...opening, ...(yield* stage(opening)) }
    // The host discards this record.
    if (opening.upgraded === undefined)
      return { report: { ...report, status: 'invalidated' }, backup: 'spare' }
  }
  return { wasBlank, ...conclude(host, place, opening, report) }
}

/** The stored version, where that is a number. With a chain, a record with none is at 0. */
const storedVersion = (
  host: Host,
  { version, rawVersion = version }: StoredRecord,
): number | undefined => {
  const { chain } = engineOf(host)
  if (!chain) return typeof rawVersion === 'number' ? rawVersion : undefined
  return !chain.adopted && (version ?? -1) === -1 ? 0 : version
}

/**
 * Takes a record through steps, invalidation, `onRelease` and validation. It touches neither the
 * storage nor the store, and never throws.
 */
export function* open(
  host: Host,
  place: Place,
  found: Found,
  options = host.options,
): Task<Opened> {
  const { raw, record, error, copy = () => raw } = found
  const report = {
    ...newReport(host, 'fresh'),
    ...(record && { from: storedVersion(host, record) }),
  }
  const blank = { report, lineage: freshLineage(host), copy }
  try {
    if (error) fail(error.code, error)
    // The app's own reader may give nothing for a key that holds text.
    if (!record)
      return {
        ...blank,
        backup: raw ? 'set-aside' : undefined,
        ...(yield* openNothing(host, options)),
      }
    const opened = yield* openRecord(host, place, options, record, report)
    return { ...blank, ...opened, isChanged: opened.isChanged || found.isImported }
  } catch (thrown) {
    const problem = problemOf(thrown, 'unreadable')
    const isNewer = record && problem.code === 'newer'
    const state = isNewer ? yield* quietly(readNewer(host, options, record)) : undefined
    return { ...blank, report: failedReport(report, problem), state }
  }
}
