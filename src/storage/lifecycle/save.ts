import { isObject } from '../../common/data'
import { fail, type Problem, problemOf } from '../../common/errors'
import { explain } from '../../common/messages'
import { isThenable, run, type Task } from '../../common/task'
import { log } from '../../opening/log'
import { wipeSideKeys } from '../disk/wipe'
import { encodeState } from '../opening/lineage'
import { formerOwner } from '../recovery/owner'
import { runAfterSave } from './afterSave'
import { type Guard, isLive, type Live, tellWriter, whileWanted } from './life'
import { postpone } from './postpone'
import { publish } from './reporter'
import { checkTarget } from './targets/checkTarget'
import type { Unsaved } from './writer'

/** Says that saving has failed or recovered, once for each run of either. */
const reportSave = (guard: Guard, { report, target }: Live, failure?: Problem): void => {
  const said = guard.reporter.report
  const saving =
    failure && target.saving === 'interim' && !target.interimRaw ? 'off' : target.saving
  const error = failure ?? report.error
  const isNews =
    said.saving !== saving ||
    said.status !== report.status ||
    said.error?.message !== error?.message
  if (isNews) publish(guard, { ...report, saving, ...(error && { error }) })
}

/** After a logout or a change of account, nothing of the former owner's stays beside the state. */
const forgetFormerOwner = ({ host, disk }: Guard, live: Live, state: unknown): void => {
  const onError = (error?: Problem) => {
    live.report = { error, ...live.report }
  }
  if (!formerOwner(host, live.base, state, onError)) return
  live.lineage = { ...live.lineage, carried: undefined }
  if (live.target.saving === 'record') live.afterSave.push(() => wipeSideKeys(disk))
}

/** Says whether the state has been written, which it is not where saves go nowhere. */
function* write(guard: Guard, live: Live, { state }: Unsaved): Task<boolean> {
  const { target } = live
  if (!target.write) return false
  forgetFormerOwner(guard, live, state)
  const { raw, lineage, skipped } = encodeState(guard.host, guard.disk, live, state)
  live.lineage = lineage
  try {
    yield* target.write(guard, live, raw, state)
  } catch (error) {
    if (!(lineage.carried && error instanceof TypeError && isObject(raw))) throw error
    // A storage of objects serializes them itself, and may not cope with a value that the schema refused.
    live.lineage = { ...lineage, carried: undefined }
    return yield* write(guard, live, { state, cause: 'change' })
  }
  return skipped ? fail(skipped.code, skipped) : true
}

const reportFailure = (guard: Guard, live: Live, thrown: unknown): void => {
  const error = problemOf(thrown, 'write-failed')
  reportSave(guard, live, error)
  guard.host.onWriteFail?.('cause' in error ? error.cause : error)
}

const reportSuccess = (guard: Guard, live: Live, saved?: Unsaved): void => {
  const { error, ...report } = live.report
  // A save that works ends what the load had to say of the storage.
  if (saved?.cause === 'change' && error?.code === 'write-failed') live.report = report
  // A later save may have failed since.
  if (live.writer.status !== 'failed' || !live.target.write) reportSave(guard, live)
}

/** Checks the target, and writes what is due by then. */
function* save(guard: Guard, live: Live): Task {
  let unsaved: Unsaved | undefined
  try {
    tellWriter(live, { type: 'check-began' })
    yield* checkTarget(guard, live)
    tellWriter(live, { type: 'check-ended' })
    if (live.writer.status === 'writing') {
      unsaved = live.writer.unsaved
      const type = (yield* write(guard, live, unsaved)) ? 'written' : 'write-failed'
      tellWriter(live, { type, unsaved })
    }
  } catch (thrown) {
    tellWriter(live, unsaved ? { type: 'write-failed', unsaved } : { type: 'check-failed' })
    // A look at another tab's save may fail, and no change is the worse for it.
    if (unsaved || live.writer.status === 'failed') reportFailure(guard, live, thrown)
    return
  }
  reportSuccess(guard, live, unsaved)
  if (live.writer.status === 'idle') yield* runAfterSave(guard, live)
}

/** Starts a check, and the write of whatever is due after it. `guard.saving` has it until it ends. */
export const startSave = (guard: Guard, live: Live): void => {
  if (live.writer.status === 'checking') return
  const work = run(whileWanted(guard, save(guard, live)))
  const end = () => {
    if (guard.saving === work) guard.saving = undefined
  }
  if (isThenable(work)) {
    guard.saving = work
    work.then(end, end)
  }
}

/** Calls off the timer of a save that has been put off. */
export const stopTimer = (live: Live): void => {
  live.writer.cancel?.()
  tellWriter(live, { type: 'rescheduled' })
}

/** Starts the save of whatever is unsaved, and gives a promise if that has to wait. */
export const flush = (guard: Guard): unknown => {
  const { life } = guard
  if (isLive(life)) {
    const { status } = life.writer
    stopTimer(life)
    if (status === 'idle' ? life.afterSave.length : status !== 'writing') startSave(guard, life)
  }
  return guard.saving
}

/** `flush`, for the guard's own needs. It does not hurry a save that only follows a load. */
export const flushChange = (guard: Guard): unknown => {
  const { life } = guard
  if (!isLive(life)) return guard.saving
  const cause = life.writer.unsaved?.cause
  // A store that has found nothing still writes no defaults.
  if (cause === 'first') return stopTimer(life)
  return cause === 'load' ? guard.saving : flush(guard)
}

/** Saves after `delay`, or when the page is hidden or closed. */
export const putOff = (guard: Guard, live: Live, delay: number | undefined): void => {
  if (live.writer.status !== 'scheduled' || live.writer.cancel) return
  const isHeldBack = () => guard.host.isPaused && delay === undefined
  const cancel = postpone(delay, () => isHeldBack() || flush(guard))
  tellWriter(live, { type: 'rescheduled', cancel })
}

/** Takes note of a change to the persisted state. */
export const change = (guard: Guard, state: unknown): unknown => {
  const { life, host, disk } = guard
  if (!disk.storage) return
  if (!isLive(life)) {
    if (life.phase === 'idle' && !life.isChanged) log(disk.key, explain('not-loaded'), 'warn')
    guard.life = { ...life, isChanged: true }
    return
  }
  if (life.writer.unsaved?.cause === 'first') stopTimer(life)
  tellWriter(life, { type: 'changed', unsaved: { state, cause: 'change' } })
  const delay = host.options.saveEvery ?? host.saveDelay
  return delay === undefined ? flush(guard) : putOff(guard, life, delay)
}
