import { same } from '../../common/data'
import { isThenable, quietly, run, type Task } from '../../common/task'
import type { Report } from '../api'
import { type Disk, writeRecord } from '../disk/disk'
import { wipeSideKeys } from '../disk/wipe'
import { newReport } from '../host'
import { freshLineage } from '../opening/lineage'
import { type Failure, formerRecords, notRemoved, trySideWork } from './commit'
import { applyState, hold, resume } from './enter'
import { type Guard, heldOf, type Live, whileWanted } from './life'
import { readKeyAsFound } from './read'
import { publish } from './reporter'
import { nowhere } from './targets/nowhere'
import { withWrite } from './targets/recentWrites'
import { recordTarget } from './targets/record'

function* removeRecord(disk: Disk): Task<Failure | undefined> {
  if (!disk.storage) return
  formerRecords.get(disk.storage)?.delete(disk.key)
  try {
    yield* writeRecord(disk)
  } catch (cause) {
    // Some storages throw for a key that is not there.
    if (!same(yield* readKeyAsFound(disk), { raw: undefined })) return { cause }
  }
}

function* removeRest(guard: Guard, removing: unknown, resetAt: number): Task {
  const { disk, syncer, importer } = guard
  if (!disk.storage) return
  const failure: Failure | undefined = yield removing
  syncer?.announce(guard, { isReset: true, resetAt })
  try {
    yield* wipeSideKeys(disk)
  } finally {
    if (importer) yield* importer.forget(guard)
  }
  if (failure) throw failure.cause
}

function* startAfresh(guard: Guard, how: 'reset' | 'clear', before?: Live): Task {
  const { host, disk } = guard
  const { seen, recentWrites } = before?.target ?? {}
  // A slow storage may still show the old record, which is no news.
  const old = withWrite(guard, recentWrites, undefined, seen)
  const outset = {
    target: disk.storage ? recordTarget({ recentWrites: old }) : nowhere(),
    report: newReport(guard, 'fresh'),
    lineage: freshLineage(host),
  }
  if (how === 'reset') yield* quietly(applyState(guard, outset, host.defaults(), how))
  else {
    yield host.outsideReducer
    // A load that was called off still has to end for the host.
    if (host.isLoading()) yield* quietly(applyState(guard, outset, undefined))
  }
  yield* resume(guard, outset)
}

/**
 * Removes the record and every copy. A `'reset'` also puts the defaults in memory. `onRefusal` hears
 * of a sync storage that will not remove the record.
 */
export function* clear(
  guard: Guard,
  how: 'reset' | 'clear',
  onRefusal?: (failure: Failure) => void,
): Task<Report> {
  const { life, reporter } = guard
  const { before } = heldOf(guard)
  const staysIdle = life.phase === 'idle' && how === 'clear'
  hold(guard, staysIdle ? 'idle' : 'clearing')
  const { turn } = guard
  const resetAt = Date.now()
  // The record goes at once, as on the host, since an app may leave the page without waiting.
  const removing = run(removeRecord(guard.disk))
  if (removing && !isThenable(removing)) onRefusal?.(removing)
  const wiping = run(trySideWork(guard, removeRest(guard, removing, resetAt)))
  if (!staysIdle) yield* whileWanted(guard, startAfresh(guard, how, before), turn)
  const failure = yield wiping
  if (!failure) return reporter.report
  const report = { ...reporter.report, error: notRemoved(failure) }
  publish(guard, report)
  return report
}
