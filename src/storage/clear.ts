import { problem } from '../common/errors'
import { quietly, run, type Task } from '../common/task'
import type { KeyValueStorage, Report } from './api'
import { EVERY_SLOT, readSlot, sideKey } from './copies'
import { enter, hold, resume } from './enter'
import { find, patiently } from './find'
import { importerOf, newReport, newSession, publish, sessionOf, syncerOf } from './guard'
import { freshStamp } from './open'
import { enqueue, locksFor } from './queue'
import { abandon } from './save'
import type { Guard, Place } from './types'

function* remove(storage: KeyValueStorage, key: string): Task<{ cause: unknown } | undefined> {
  try {
    yield storage.removeItem(key)
  } catch (cause) {
    return { cause }
  }
}

/** Removes all that it can, and then fails if something is left. */
function* wipe(guard: Guard, place: Place): Task {
  const { storage } = place
  if (!storage) return
  // With `backups: false` too, since an earlier release may have made some.
  const beside = { ...place, side: place.side ?? storage }
  const slots = [...EVERY_SLOT.map((copy) => copy.slot), undefined]
  // Before the record goes, in case of a crash; and after, when a full storage has room.
  const importer = importerOf(guard.host)
  if (importer) yield* quietly(importer.forget(guard, place))
  let failure: { cause: unknown } | undefined
  // All at once, since an app may leave the page without waiting. The record goes last: after a
  // crash, an interim record must not be left to take its place.
  const removals = slots.map((slot) => run(remove(beside.side, sideKey(place, slot))))
  const last = run(remove(storage, place.key))
  const refusals: (typeof failure)[] = []
  for (const removal of removals) refusals.push(yield removal)
  for (const [i, refusal] of refusals.entries()) {
    // A storage that refuses every other key has nothing under them.
    const isLeft =
      refusal &&
      (!refusals.every(Boolean) || (yield* find(beside, () => readSlot(beside, slots[i]))).raw)
    if (isLeft) failure = refusal
  }
  failure = (yield last) ?? failure
  syncerOf(guard.host)?.announce(guard, place, true)
  if (importer) yield* importer.forget(guard, place)
  if (failure) throw failure.cause
}

/** Removes the record and every copy. With `toDefaults`, memory is reset too. */
export function* clear(guard: Guard, toDefaults?: boolean): Task<Report> {
  const { host, place } = guard
  const { phase } = guard.life
  const staysIdle = phase === 'idle' && !toDefaults
  abandon(sessionOf(guard))
  const holding = hold(guard, staysIdle ? phase : 'loading')
  holding.held = false
  // It must follow any save that is under way, here or in another tab, but not wait for one.
  if (guard.tail || locksFor(place)) run(quietly(wipe(guard, place)))
  const wiping = enqueue(guard, place, () => wipe(guard, place))
  const session = newSession(place, newReport(host, 'fresh'), { stamp: freshStamp(host) })
  if (!toDefaults) yield host.ready
  if (!staysIdle && guard.life === holding) {
    // A load that was called off still has to end for the host.
    if (toDefaults) yield* enter(guard, session, host.defaults(), 'reset')
    else yield* phase === 'loading' ? enter(guard, session, undefined) : resume(guard, session)
  }
  const error = yield patiently(host, wiping, problem('timeout'))
  const message = 'The stored data could not all be removed. Check the storage, then call reset().'
  const report = error ? { ...guard.report, error: { ...error, message } } : guard.report
  if (error) publish(guard, report)
  return report
}
