import { type Problem, problemOf } from '../common/errors'
import { isThenable, type MaybePromise, run, type Task } from '../common/task'
import { isLeaving, postpone } from './postpone'
import type { Guard, Place } from './types'

type Ending = MaybePromise<Problem | undefined>

/** A tab that holds the lock for this many milliseconds is stuck, and must not stop the others. */
const PATIENCE = 10_000

/** Sync storage has no use for a lock: it could only be granted later. */
export const locksFor = ({ slow }: Place): LockManager | undefined =>
  slow ? globalThis.navigator?.locks : undefined

/** Runs `go` once: with the lock, or without if that is refused or the page cannot wait for it. */
const withLock = (locks: LockManager, name: string, go: () => Ending): Ending =>
  new Promise((resolve) => {
    let ending: Promise<Problem | undefined> | undefined
    const once = () => {
      cancel()
      ending ??= Promise.resolve(go())
      resolve(ending)
      return ending
    }
    const cancel = postpone(PATIENCE, once)
    locks.request(`carryover:${name}`, once).catch(once)
  })

/**
 * Runs a task after those before it, and gives its failure, if any. On async storage it holds a
 * Web Lock, if it `wantsLock` when its turn comes.
 */
export const enqueue = (
  guard: Guard,
  place: Place,
  work: () => Task,
  wantsLock = () => true,
): Ending => {
  function* attempt(): Task<Problem | undefined> {
    try {
      yield* work()
    } catch (thrown) {
      return problemOf(thrown, 'write-failed')
    }
  }
  const go = () => run(attempt())
  const start = () => {
    const locks = wantsLock() && !isLeaving() && locksFor(place)
    return locks ? withLock(locks, place.key, go) : go()
  }
  const ending = guard.tail?.then(start) ?? start()
  if (isThenable(ending)) {
    guard.tail = ending
    ending.then(() => {
      if (guard.tail === ending) guard.tail = undefined
    })
  }
  return ending
}
