import { isObject, isPlain, withDefaults } from '../common/data'
import { fail, failStep, type Problem } from '../common/errors'
import { takePaths } from '../common/paths'
import type { Raw } from '../common/place'
import type { Stamp, StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import type { Engine, Standing } from '../migrations/engine'
import type { Settled } from '../migrations/settle'
import type { SharedOptions } from './options'
import type { Report } from './report'
import { coveredPaths, expiredPaths, renewAges, stampOf } from './stamp'

// One record's way from its stored text to a state. None of it touches the storage or the store.

/** What a read found. */
export interface Found {
  /** What the key holds. */
  raw?: Raw
  record?: StoredRecord
  error?: Problem
}

/** Whether no later release or retry can make this record load. */
export const isHopeless = (error?: Problem): boolean =>
  error?.code === 'corrupt' || error?.code === 'too-old'

/** Calls one of the app's options, so that a failure names it. */
export function* callOption<T>(name: string, option: () => T): Task<Awaited<T>> {
  try {
    return yield option()
  } catch (cause) {
    return failStep(name, cause)
  }
}

/** The stages that a store has. A chain is these as it stands, and the guard adds to them. */
export type Stages = Pick<Required<Engine>, 'migrate' | 'settle'>

/** What has become of a record. */
export interface Outcome {
  readonly report: Report
  readonly stamp: Stamp
  readonly settled: Settled
  /** Whether it has to be saved again. */
  readonly isChanged: boolean
  /** Whether something has been taken out of it on purpose, which must stay in no copy. */
  readonly isScrubbed?: boolean
}

/** Takes a record through steps, invalidation and validation, or fails. */
export function* openRecord(
  stages: Stages,
  options: SharedOptions,
  defaults: unknown,
  record: StoredRecord,
  { version, history, absent, isOutdated, forbidsBackup }: Standing,
  report: Report,
): Task<Outcome> {
  const { from = version, steps } = report
  const { paths, when } = options.invalidate ?? {}
  const old = record.stamp
  let stale = expiredPaths(options, old)
  const isAllStale = () => stale.length > 0 && !paths

  const upgraded = isAllStale() ? defaults : yield* stages.migrate(record, steps)
  if (isPlain(defaults) && (!isObject(upgraded) || Array.isArray(upgraded)))
    fail(from === version ? 'corrupt' : 'invalid')
  const settle = () =>
    stages.settle(takePaths(upgraded, defaults, stale), {
      ...options,
      defaults,
      absent,
      ...(isAllStale() && { onInvalid: 'skip' }),
    })
  let settled = yield* settle()
  if (
    when &&
    !isAllStale() &&
    (yield* callOption('when', () => when(withDefaults(defaults, settled.state))))
  ) {
    stale = coveredPaths(options)
    settled = yield* settle()
  }

  const stamp = renewAges(options, stampOf(options, history, old), (path) => stale.includes(path))
  const status = stale.length
    ? 'invalidated'
    : steps.length || from < version
      ? 'upgraded'
      : 'current'
  const isUnstamped = from !== version || stamp.tag !== old?.tag || (stamp.time && !old?.time)
  return {
    report: {
      ...report,
      status,
      repaired: settled.repaired,
      dropped: [...(record.dropped ?? []), ...settled.dropped],
    },
    stamp,
    settled,
    isChanged: !!(status !== 'current' || isOutdated || settled.ensured || isUnstamped),
    isScrubbed: stale.length > 0 || forbidsBackup,
  }
}
