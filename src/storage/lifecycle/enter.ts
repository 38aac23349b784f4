import { cloneIfFinite, same, withDefaults } from '../../common/data'
import { problem } from '../../common/errors'
import { isThenable, type Task } from '../../common/task'
import { fromStore } from '../../leftovers/carry'
import type { Report } from '../api'
import { type Applying, failedReport } from '../host'
import { type Guard, type Held, heldOf, isLive, type Live, tellWriter } from './life'
import { patiently } from './read'
import { endLoad, expectLoad, publish, publishLoad } from './reporter'
import { flush, putOff, stopTimer } from './save'
import { idle, type Unsaved } from './writer'

// Every load, reset and restore begins and ends here.

/** What a store goes on with. `cause` says why it is to be saved at once, if it is. */
export type Outset = Pick<Live, 'target' | 'report' | 'lineage'> &
  Partial<Pick<Live, 'base' | 'afterSave'> & Pick<Unsaved, 'cause'>>

/** Holds saves, and calls off whatever was under way. Only a load keeps what was unsaved. */
export const hold = (guard: Guard, phase: Held['phase']): void => {
  if (isLive(guard.life)) stopTimer(guard.life)
  guard.life = phase === 'loading' ? { ...heldOf(guard), phase } : { phase }
  guard.saving = undefined
  guard.turn++
  expectLoad(guard)
}

/** Hands a state to the host. Throws if the app's merge does. */
export function* applyState(guard: Guard, outset: Outset, state: unknown, how?: Applying): Task {
  const report = reportOf(outset)
  const isFailure = report.status === 'failed' || report.status === 'newer'
  // The host's callbacks may ask for the report.
  guard.reporter.report = report
  const applying = guard.host.apply(
    state,
    isFailure ? Object.assign(new Error(), report.error) : undefined,
    how,
  )
  if (isThenable(applying) && (yield patiently<unknown>(guard, applying, report))) {
    // A middleware has dropped the action, or is slow with it. Until it arrives, nothing is saved.
    const error = problem('timeout', { topic: 'not-rehydrated' })
    publish(guard, { ...failedReport(report, error), saving: 'off' })
    endLoad(guard)
  }
  yield applying
}

const reportOf = ({ report, target }: Outset): Report => ({ ...report, saving: target.saving })

/** The host lets the app render before it saves what it has loaded. `whenLoaded()` includes that save. */
const saveAfterLoad = (guard: Guard, live: Live): unknown => {
  const cause = live.writer.unsaved?.cause
  if (cause === 'first') return putOff(guard, live, undefined)
  if (guard.host.isPaused) return
  const canWait = cause === 'load' && !guard.reporter.waiting?.length && !live.afterSave.length
  return canWait ? putOff(guard, live, 0) : flush(guard)
}

/** Lets saves through, reports, and answers those who wait. `loaded` is what the store was given. */
export function* resume(guard: Guard, outset: Outset, loaded?: unknown): Task {
  const { host, disk } = guard
  const { target, report, lineage, afterSave = [] } = outset
  const { isChanged } = heldOf(guard)
  // What is saved is the store's state, so it has been through the host's merge and filters.
  const state = disk.storage && host.current()
  const given = () => withDefaults(host.defaults(), loaded)
  // A parent's record may have given the store its state.
  const isFilled = outset.cause === 'first' && !same(given(), state)
  const cause = isChanged || isFilled ? 'change' : outset.cause
  const base = outset.base ?? (isChanged && disk.storage ? given() : state)
  const carried = lineage.carried && fromStore(lineage.carried, loaded, state, host)
  const live: Live = {
    phase: 'live',
    target,
    writer: idle,
    report,
    lineage: { ...lineage, carried },
    // A merge will need it as it is now, and an app may change its state in place.
    base: target.saving === 'record' ? base : cloneIfFinite(base),
    afterSave,
  }
  if (cause && state !== undefined) tellWriter(live, { type: 'changed', unsaved: { state, cause } })
  guard.life = live
  publishLoad(guard, reportOf(outset))
  // A listener may have started another load.
  yield
  yield patiently(guard, saveAfterLoad(guard, live))
  endLoad(guard)
}
