import { run, type Task } from '../common/task'
import type { KeyValueStorage } from './api'
import { EVERY_SLOT, readSlot, sideKey } from './copies'
import { enter, hold, resume } from './enter'
import { find } from './find'
import { enqueue, importerOf, newReport, newSession, publish, sessionOf, syncerOf } from './guard'
import { freshStamp } from './open'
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
  let failure: { cause: unknown } | undefined
  try {
    yield* importerOf(guard.host)?.forget(guard, place) ?? []
  } catch (cause) {
    failure = { cause }
  }
  // All at once, since an app may leave the page without waiting. The record goes last: after a
  // crash, an interim record must not be left to take its place.
  const removals = slots.map((slot) => run(remove(beside.side, sideKey(place, slot))))
  const last = run(remove(storage, place.key))
  for (const [i, removal] of removals.entries()) {
    const refusal = yield removal
    // A storage that refuses other keys has nothing under them.
    if (refusal && (yield run(find(beside, () => readSlot(beside, slots[i])))).raw)
      failure = refusal
  }
  failure = (yield last) ?? failure
  syncerOf(guard.host)?.announce(guard, place)
  if (failure) throw failure.cause
}

/** Removes the record and every copy. With `toDefaults`, memory is reset too. */
export function* clear(guard: Guard, toDefaults?: boolean): Task {
  const { host, place } = guard
  const { phase } = guard.life
  const staysIdle = phase === 'idle' && !toDefaults
  abandon(sessionOf(guard))
  const holding = hold(guard, staysIdle ? phase : 'loading')
  holding.held = false
  const wiping = enqueue(
    guard,
    place,
    () => wipe(guard, place),
    () => false,
  )
  const session = newSession(place, newReport(host, 'fresh'), { stamp: freshStamp(host) })
  if (!toDefaults) yield host.ready
  if (!staysIdle && guard.life === holding) {
    // A load that was called off still has to end for the host.
    yield* toDefaults || phase === 'loading'
      ? enter(guard, session, toDefaults && host.defaults(), toDefaults)
      : resume(guard, session)
  }
  const error = yield wiping
  const message = 'The stored data could not all be removed. Check the storage, then call reset().'
  if (error) publish(guard, { ...guard.report, error: { ...error, message } })
}
