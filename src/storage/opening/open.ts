import { same } from '../../common/data'
import { fail, problemOf } from '../../common/errors'
import type { Stamp, StoredRecord } from '../../common/record'
import type { Copy } from '../../common/sideKeys'
import { quietly, type Task } from '../../common/task'
import { checkSize } from '../../common/text'
import { fromLoad } from '../../leftovers/carry'
import type { Standing } from '../../migrations/engine'
import { storedVersion } from '../../migrations/survey'
import { isHopeless, type Outcome, openRecord, type Found as Read } from '../../opening/open'
import type { CarryoverOptions, Report } from '../api'
import { engineOf, failedReport, type Host, newReport, type Place, type Raw } from '../host'
import { freshLineage, type Lineage, ownStamp } from './lineage'
import { DISCARDED, stagesOf } from './stages'

export { isHopeless }

/** What a read found, under the key or elsewhere. */
export interface Found extends Read {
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
  /** Whether something has been taken out of it on purpose, which must stay in no copy. */
  readonly isScrubbed?: boolean
  /** Gives what a copy of it holds. */
  copy(): Raw
}

export const decode = (place: Place, raw: Raw): Found => {
  try {
    checkSize(raw)
    return { raw, record: raw ? place.decode(raw) : undefined }
  } catch (thrown) {
    return { raw, error: problemOf(thrown, 'unreadable') }
  }
}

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

const lineageOf = (
  host: Host,
  record: StoredRecord,
  standing: Standing,
  { stamp, settled }: Outcome,
): Lineage => {
  const { version, history, ahead } = standing
  return {
    stamp: ahead ? ({ ...record.stamp, ...history } as Stamp) : ownStamp(host, stamp),
    aheadVersion: ahead ? version : undefined,
    carried: host.options.migrations && fromLoad(settled, record.stamp, ahead),
  }
}

const backupFor = (
  { backups, migrations }: CarryoverOptions,
  record: StoredRecord,
  { report, isScrubbed }: Outcome,
  { carried }: Lineage,
): Opened['backup'] => {
  // What a transform has made nothing of may be a slice whose decryption key is missing.
  if (record.dropped?.length) return 'set-aside'
  if (report.status === 'upgraded' && !isScrubbed && (backups ?? migrations)) return 'upgrade'
  if (carried?.hasNews && report.repaired.length && !record.stamp?.refused) return 'spare'
}

function* openStored(
  host: Host,
  place: Place,
  given: CarryoverOptions,
  record: StoredRecord,
  report: Report,
): Task<Partial<Opened>> {
  const engine = engineOf(host)
  const defaults = host.defaults()
  const standing = engine.compare(record)
  const { version, ahead } = standing
  // A newer record is not this release's to invalidate.
  const options = ahead ? forLooking(given) : given
  const outcome = yield* openRecord(
    stagesOf(engine, options, defaults),
    options,
    defaults,
    record,
    standing,
    report,
  )
  const { settled, isChanged, isScrubbed } = outcome
  const { state } = settled

  const lineage = lineageOf(host, record, standing, outcome)
  const isRewritten = engine.chain ? lineage.carried?.hasNews : !same(state, record.state)
  return {
    // A newer release's fields are no news.
    report: ahead ? { ...outcome.report, dropped: record.dropped ?? [] } : outcome.report,
    state,
    lineage,
    isScrubbed,
    isChanged: isChanged || isRewritten || lineage.stamp?.release !== record.stamp?.release,
    backup: backupFor(options, record, outcome, lineage),
    ...(isScrubbed && {
      copy: () => place.encode({ state: settled.input, version, stamp: lineage.stamp }),
    }),
  }
}

/** The stored version, where that is a number. */
const versionOf = (host: Host, record: StoredRecord): number | undefined => {
  const { chain } = engineOf(host)
  const { version, rawVersion = version } = record
  if (chain) return storedVersion(chain, record)
  return typeof rawVersion === 'number' ? rawVersion : undefined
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
    ...newReport({ host, disk: place }, 'fresh'),
    ...(record && { from: versionOf(host, record) }),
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
    const opened = yield* openStored(host, place, options, record, report)
    return { ...blank, ...opened, isChanged: opened.isChanged || found.isImported }
  } catch (thrown) {
    if (thrown === DISCARDED)
      return { ...blank, report: { ...report, status: 'invalidated' }, backup: 'spare' }
    const problem = problemOf(thrown, 'unreadable')
    const isNewer = record && problem.code === 'newer'
    const state = isNewer ? yield* quietly(readNewer(host, options, record)) : undefined
    return { ...blank, report: failedReport(report, problem), state }
  }
}
