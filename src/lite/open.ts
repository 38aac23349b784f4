import { fail, problemOf } from '../common/errors'
import type { Raw } from '../common/place'
import type { Stamp } from '../common/record'
import type { Copy } from '../common/sideKeys'
import type { Task } from '../common/task'
import { defineMigrations } from '../migrations/defineMigrations'
import type { Engine } from '../migrations/engine'
import { storedVersion } from '../migrations/survey'
import type { Host } from '../opening/host'
import { type Found, openRecord } from '../opening/open'
import type { SharedOptions } from '../opening/options'
import { blankReport, failedReport, type Report } from '../opening/report'
import { stampOf } from '../opening/stamp'
import type { Disk } from './disk'

/** What became of the record, or of an interim record. */
export interface Opened {
  readonly report: Report
  readonly stamp: Stamp
  /** What to start on. With none, that is the defaults. */
  readonly state?: unknown
  /** What a backup of it holds. */
  readonly raw?: Raw
  /** For an interim record: its entry in the index. */
  readonly entry?: Copy
  readonly isChanged?: boolean
  readonly isScrubbed?: boolean
  /** Whether it holds something that the state lacks. */
  readonly hasLost?: unknown
}

/** A store that has no steps yet is at version 0. */
export const engineOf = ({ migrations = defineMigrations() }: SharedOptions): Required<Engine> =>
  migrations['~engine']

/** A store that has no record yet. */
export const fresh = (host: Host, { key, storage }: Disk): Opened => {
  const { version, compare } = engineOf(host.options)
  return {
    report: { ...blankReport('fresh', version), key, saving: storage ? 'record' : 'off' },
    stamp: stampOf(host.options, compare({ version }).history),
  }
}

/** Takes what a read found through steps, invalidation and validation. It never throws. */
export function* open(host: Host, disk: Disk, found: Found): Task<Opened> {
  const { raw, error } = found
  const engine = engineOf(host.options)
  const blank = { ...fresh(host, disk), raw }
  let { report } = blank
  try {
    if (error) fail(error.code, error)
    const defaults = host.defaults()
    const record = raw ? disk.decode(raw) : found.record
    if (!record) {
      const { ensured, state } = yield* engine.settle(defaults, { defaults, onInvalid: 'skip' })
      // The app's own reader may have passed over a key that holds text.
      return { ...blank, state: ensured ? state : undefined, hasLost: disk.readOwn }
    }
    report = { ...report, from: storedVersion(engine.chain, record) }
    const standing = engine.compare(record)
    // A newer release's fields would be lost at the first save.
    if (standing.ahead) fail('newer')
    const outcome = yield* openRecord(engine, host.options, defaults, record, standing, report)
    const {
      stamp,
      settled: { state, input, repaired },
    } = outcome
    return {
      ...outcome,
      state,
      raw: outcome.isScrubbed ? disk.encode({ state: input, version: report.to, stamp }) : raw,
      hasLost: repaired.length || record.dropped?.length || record.stamp?.refused,
    }
  } catch (thrown) {
    return { ...blank, report: failedReport(report, problemOf(thrown, 'unreadable')) }
  }
}
