import { problem, problemOf } from '../common/errors'
import { isThenable, type MaybePromise, run, type Task } from '../common/task'
import { checkLength } from '../common/text'
import { importerOf, readRecord } from './guard'
import type { Found, Guard, Host, Place, Raw } from './types'

/** Reads and decodes. A failure is part of what it finds. */
export function* find(place: Place, read: () => Raw, ownReader?: Host['read']): Task<Found> {
  let raw: Raw
  try {
    raw = (yield read()) || undefined
    checkLength(raw)
    return { raw, record: ownReader ? yield* ownReader() : raw ? place.decode(raw) : undefined }
  } catch (thrown) {
    return { raw, error: problemOf(thrown, 'unreadable') }
  }
}

/** Finds the store's record: under its key, or else in a source to import from. */
export function* findRecord(guard: Guard): Task<Found> {
  const { host, place } = guard
  if (!place.storage) return {}
  const found = yield* find(place, () => run(readRecord(place)), host.read)
  if (found.raw || found.error) return found
  // What the app's own reader has found elsewhere stays there, so it needs no copy.
  if (found.record) return { ...found, copy() {} }
  const importer = importerOf(host)
  return importer ? yield* importer.read(guard) : found
}

export const timedOut = (): Found => ({ error: problem('timeout') })

/** `value`, or `instead` once that has taken too long. `value` must not reject. */
export const within = <T>(ms: number | undefined, value: MaybePromise<T>, instead: T): unknown =>
  // A timer with a longer delay would fire at once.
  ms && ms < 2 ** 31 && isThenable(value)
    ? new Promise((resolve) => {
        const timer = setTimeout(resolve, ms, instead)
        value.then((result) => {
          clearTimeout(timer)
          resolve(result)
        })
      })
    : value

export const timeoutOf = (host: Host): number | undefined => host.options.timeout ?? host.timeout

/** Waits for queued work no longer than for a read, since one of its own reads may never end. */
export const patiently = <T>(host: Host, work: MaybePromise<T>, instead?: T): unknown =>
  within(timeoutOf(host), work as MaybePromise<T | undefined>, instead)
