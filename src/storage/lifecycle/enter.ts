import { cloneIfFinite, same, withDefaults } from '../../common/data'
import { problem } from '../../common/errors'
import { isThenable, type Task } from '../../common/task'
import { fromStore } from '../../leftovers/carry'
import { type Applying, failedReport } from '../host'
import {
  advance,
  type Guard,
  type Held,
  type LifeEvent,
  type Live,
  liveOf,
  type Unsaved,
} from './life'
import { patiently } from './read'
import { endLoad, expectLoad, publish, publishLoad } from './reporter'
import { flush, putOff } from './save'

// Every load, reset and restore begins and ends here.

/** Holds saves, and calls off whatever was under way. */
export const hold = (guard: Guard, event: LifeEvent): void => {
  guard.cancelSave?.()
  guard.saving = guard.reviewing = undefined
  advance(guard, event)
  expectLoad(guard)
}

/** Hands a state to the host. Throws if the app's merge does. */
export function* applyState(guard: Guard, { report }: Live, state: unknown, how?: Applying): Task {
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

/** The host lets the app render before it saves what it has loaded. `whenLoaded()` includes that save. */
const saveAfterLoad = (guard: Guard, cause?: Unsaved['cause']): unknown => {
  if (cause === 'first') return putOff(guard, undefined)
  if (guard.host.isPaused) return
  const canWait =
    cause === 'load' && !guard.reporter.waiting?.length && !liveOf(guard).chores?.length
  return canWait ? putOff(guard, 0) : flush(guard)
}

/** Lets saves through, reports, and answers those who wait. `loaded` is what the store was given. */
export function* resume(guard: Guard, live: Live, loaded?: unknown): Task {
  const { host, disk } = guard
  const { isChanged } = guard.life as Held
  // What is saved is the store's state, so it has been through the host's merge and filters.
  const state = disk.storage && host.current()
  const planned = live.unsaved?.cause
  // A parent's record may have given the store its state.
  const isFilled = planned === 'first' && !same(withDefaults(host.defaults(), loaded), state)
  const cause = isChanged || isFilled ? 'change' : planned
  const { carried } = live.lineage
  const base =
    live.base ?? (isChanged && disk.storage ? withDefaults(host.defaults(), loaded) : state)
  advance(guard, {
    type: 'loaded',
    live: {
      ...live,
      // A merge will need it as it is now, and an app may change its state in place.
      base: live.phase === 'record' || !disk.storage ? base : cloneIfFinite(base),
      lineage: {
        ...live.lineage,
        carried: carried && fromStore(carried, loaded, state, host),
      },
      unsaved: cause && state !== undefined ? { state, cause } : undefined,
    },
  })
  publishLoad(guard, live.report)
  // A listener may have started another load.
  yield
  yield patiently(guard, saveAfterLoad(guard, cause))
  endLoad(guard)
}
