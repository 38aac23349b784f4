import { same } from '../../common/data'
import { quietly, run, type Task } from '../../common/task'
import type { Report } from '../api'
import { writeRecord } from '../disk/disk'
import { announce } from '../disk/news'
import { wipeSideKeys } from '../disk/wipe'
import { importerOf, syncerOf } from '../features/hooks'
import { newReport } from '../host'
import { freshLineage } from '../opening/lineage'
import { type Failure, formerRecords, notRemoved, trySideWork } from './commit'
import { applyState, hold, resume } from './enter'
import { type Guard, type Held, isLive, type Live, whileWanted } from './life'
import { readKeyAsFound } from './read'
import { publish } from './reporter'

/** The record goes at once, as on the host, since an app may leave the page without waiting. */
function* removeAll(guard: Guard): Task<Failure | undefined> {
  const { host, disk } = guard
  if (!disk.storage) return
  formerRecords.get(disk.storage)?.delete(disk.key)
  function* removeRecord(): Task<Failure | undefined> {
    try {
      yield* writeRecord(disk)
    } catch (cause) {
      // Some storages throw for a key that is not there.
      if (!same(yield* readKeyAsFound(disk), { raw: undefined })) return { cause }
    }
  }
  const resetAt = Date.now()
  const removing = run(removeRecord())
  function* removeRest(): Task {
    const failure = yield removing
    if (syncerOf(host)) announce(disk, { resetAt })
    const importer = importerOf(host)
    try {
      yield* wipeSideKeys(disk)
    } finally {
      if (importer) yield* importer.forget(guard)
    }
    if (failure) throw failure.cause
  }
  return yield* trySideWork(guard, removeRest())
}

function* startAfresh(guard: Guard, how: 'reset' | 'clear', before?: Live): Task {
  const { host, disk } = guard
  const phase = disk.storage ? 'record' : 'off'
  const report = { ...newReport(host, 'fresh'), saving: phase } as const
  // A slow storage may still show the old record, which is no news.
  const live: Live = {
    phase,
    report,
    lineage: freshLineage(host),
    echoes: [before?.seen, ...(before?.echoes ?? [])],
  }
  if (how === 'reset') yield* quietly(applyState(guard, live, host.defaults(), how))
  else {
    yield host.outsideReducer
    // A load that was called off still has to end for the host.
    if (host.isLoading()) yield* quietly(applyState(guard, live, undefined))
  }
  yield* resume(guard, live)
}

/** Removes the record and every copy. A `'reset'` also puts the defaults in memory. */
export function* clear(guard: Guard, how: 'reset' | 'clear'): Task<Report> {
  const { life, reporter } = guard
  const staysIdle = life.phase === 'idle' && how === 'clear'
  hold(guard, { type: 'clear', phase: staysIdle ? 'idle' : 'clearing' })
  const { turn } = guard.life
  const removing = run(removeAll(guard))
  const before = isLive(life) ? life : (life as Held).before
  if (!staysIdle) yield* whileWanted(guard, startAfresh(guard, how, before), turn)
  const failure = yield removing
  if (!failure) return reporter.report
  const report = {
    ...reporter.report,
    error: notRemoved(failure),
  }
  publish(guard, report)
  return report
}
