import { type Problem, problemOf } from '../../common/errors'
import { explain } from '../../common/messages'
import { isThenable, quietly, run, type Task } from '../../common/task'
import { isSameRaw } from '../../common/text'
import { log } from '../../opening/log'
import { readRecord, rewriteRecord } from '../disk/disk'
import { hasNews } from '../disk/news'
import { postpone } from '../features/postpone'
import type { Raw } from '../host'
import { trySideWork } from './commit'
import { advance, type Chore, type Guard, isLive, learn, liveOf, whileWanted } from './life'
import { publish } from './reporter'
import { saveInterim } from './saveInterim'
import { saveRecord } from './saveRecord'

/**
 * Makes a chore wait until the storage shows that `replaced` has been replaced. Some answer a write
 * before they have made it, and may drop it for a later write to any key.
 */
export const onceSaved = (guard: Guard, replaced: Raw, chore: Chore): Chore =>
  function* () {
    const { disk } = guard
    const stored = yield* readRecord(disk)
    const isLatest = isSameRaw(stored, disk.latestWrite?.raw)
    if (!isLatest && isSameRaw(stored, replaced)) throw replaced
    yield* chore()
    if (!isLatest && !hasNews(disk)) yield* quietly(rewriteRecord(disk))
  }

/** A chore that fails is tried again after the next save. */
function* doChores(guard: Guard): Task {
  const { chores = [] } = liveOf(guard)
  learn(guard, { chores: [] })
  for (const chore of chores) {
    const failure = yield* trySideWork(guard, chore())
    if (failure) learn(guard, { chores: [...(liveOf(guard).chores ?? []), chore] })
  }
}

/** Says that saving has failed or recovered, once for each run of either. */
const reportSave = (guard: Guard, error?: Problem): void => {
  const { report, phase, interimRaw } = liveOf(guard)
  const said = guard.reporter.report
  const saving = error && phase === 'interim' && !interimRaw ? 'off' : phase
  // Where there can be no interim record, the news is still why the record did not load.
  const cause = (phase !== 'off' && error) || report.error
  if (
    said.saving !== saving ||
    said.status !== report.status ||
    said.error?.message !== cause?.message
  ) {
    publish(
      guard,
      cause === report.error && saving === report.saving
        ? report
        : { ...report, saving, error: cause },
    )
  }
}

/** A save may find that it belongs elsewhere: the record is newer, or gone, or only looked gone. */
function* write(guard: Guard): Task {
  const isToRecord = () => liveOf(guard).phase === 'record'
  for (let tries = 4; tries-- && !liveOf(guard).isBusy; ) {
    const wasToRecord = isToRecord()
    yield* wasToRecord ? saveRecord(guard) : saveInterim(guard)
    if (isToRecord() === wasToRecord) return
  }
}

/** A save that works ends what the load had to say of the storage. */
const endWriteError = (guard: Guard): void => {
  const { error, ...report } = liveOf(guard).report
  if (error?.code === 'write-failed') learn(guard, { report })
}

function* save(guard: Guard): Task {
  const cause = liveOf(guard).unsaved?.cause
  try {
    yield* write(guard)
  } catch (thrown) {
    const error = problemOf(thrown, 'write-failed')
    learn(guard, { isBusy: false })
    reportSave(guard, error)
    return guard.host.onWriteFail?.('cause' in error ? error.cause : error)
  }
  const { phase, unsaved } = liveOf(guard)
  if (cause === 'change') endWriteError(guard)
  // What is unsaved now may be so because a later save has failed.
  const hasFailedSince =
    unsaved && phase !== 'off' && guard.reporter.report.error?.code === 'write-failed'
  if (cause && !hasFailedSince) reportSave(guard)
  if (phase === 'record' && !unsaved) yield* doChores(guard)
}

/** Makes work that has to wait the latest save, until it ends. */
export const track = (guard: Guard, work: unknown): void => {
  const end = () => {
    if (guard.saving === work) guard.saving = undefined
  }
  guard.saving = isThenable(work) ? work : undefined
  if (isThenable(work)) work.then(end, end)
}

/** Starts the save of whatever is unsaved, and gives a promise if that has to wait. */
export const flush = (guard: Guard): unknown => {
  const { life } = guard
  guard.cancelSave?.()
  if (isLive(life) && !life.isBusy && (life.unsaved || life.chores?.length)) {
    track(guard, run(whileWanted(guard, save(guard))))
  }
  return guard.saving
}

/** `flush`, for the guard's own needs. It does not hurry a save that only follows a load. */
export const flushChange = (guard: Guard): unknown => {
  const cause = liveOf(guard).unsaved?.cause
  // A store that has found nothing still writes no defaults.
  if (cause === 'first') return guard.cancelSave?.()
  return cause === 'load' ? guard.saving : flush(guard)
}

/** Saves after `delay`, or when the page is hidden or closed. */
export const putOff = (guard: Guard, delay: number | undefined): void => {
  const cancel = postpone(delay, () =>
    guard.host.isPaused && delay === undefined ? undefined : flush(guard),
  )
  guard.cancelSave = () => {
    guard.cancelSave = undefined
    cancel()
  }
}

/** Takes note of a change to the persisted state. */
export const change = (guard: Guard, state: unknown): unknown => {
  const { life, host, disk } = guard
  if (!disk.storage) return
  advance(guard, { type: 'change', state })
  if (!isLive(life)) {
    if (life.phase === 'idle' && !life.isChanged) log(disk.key, explain('not-loaded'), 'warn')
    return
  }
  const delay = host.options.saveEvery ?? host.saveDelay
  if (delay === undefined) return flush(guard)
  if (life.unsaved?.cause === 'first') guard.cancelSave?.()
  if (!guard.cancelSave) putOff(guard, delay)
}
