import { quietly, type Task } from '../common/task'
import { EVERY_SLOT, listCopies, removeSlot } from './copies'
import { enter, hold, resume } from './enter'
import { enqueue, importerOf, newReport, newSession, publish, sessionOf, syncerOf } from './guard'
import { freshStamp } from './open'
import { abandon } from './save'
import type { Guard, Place } from './types'

/** Removes all that it can, and then fails if something is left. */
function* wipe(guard: Guard, place: Place): Task {
  const { storage } = place
  if (!storage) return
  // With `backups: false` too, since an earlier release may have made some.
  const beside = { ...place, side: place.side ?? storage }
  const listed = yield* quietly(listCopies(beside))
  const errors: unknown[] = []
  try {
    yield* importerOf(guard.host)?.forget(guard, place) ?? []
  } catch (error) {
    errors.push(error)
  }
  // The record goes last: after a crash, an interim record must not be left to take its place.
  for (const slot of [...EVERY_SLOT.map((copy) => copy.slot), undefined]) {
    try {
      yield removeSlot(beside, slot)
    } catch (error) {
      // A storage that refuses other keys has nothing under them.
      if (listed?.length) errors.push(error)
    }
  }
  yield storage.removeItem(place.key)
  syncerOf(guard.host)?.announce(guard, place)
  if (errors.length) throw errors[0]
}

/** Removes the record and every copy. With `toDefaults`, memory is reset too. */
export function* clear(guard: Guard, toDefaults?: boolean): Task {
  const { host, place } = guard
  const { phase } = guard.life
  const staysIdle = phase === 'idle' && !toDefaults
  abandon(sessionOf(guard))
  const holding = hold(guard, staysIdle ? phase : 'loading')
  holding.held = false
  const wiping = enqueue(guard, place, () => wipe(guard, place))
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
