import { problem } from '../common/errors'
import { holdsNothing, type Place, type Raw, saysMissing } from '../common/place'
import { SLOTS, type Slot, sideKey } from '../common/sideKeys'
import { type MaybePromise, quietly, run, type Task } from '../common/task'
import type { Found } from '../opening/open'

// The only caller of a storage's methods. A call with no `slot` is for the record.

/** A store's place in its storage, and what is under way there. */
export interface Disk extends Place {
  /** Ends a read that takes too long, where the host has a `timeout`. */
  inTime?(reading: MaybePromise<Found>): MaybePromise<Found | undefined>
  /** The app's own way to load the record, given what its key holds. */
  readOwn?(raw: Raw): MaybePromise<Found | undefined>
  /** The end of the line of work on side keys, which must not overlap. */
  queue?: PromiseLike<unknown>
  /** What is to be saved. An earlier save that is still waiting gives way to it. */
  latest?: Raw
}

const keyOf = ({ key }: Disk, slot?: Slot): string =>
  slot === undefined ? key : sideKey(key, slot)

/** With no `raw`, the key is removed. */
export function* write(disk: Disk, raw?: Raw, slot?: Slot): Task {
  const key = keyOf(disk, slot)
  yield raw ? disk.storage?.setItem(key, raw) : disk.storage?.removeItem(key)
}

function* reading(disk: Disk, slot?: Slot): Task<Found> {
  try {
    const raw: Raw = yield disk.storage?.getItem(keyOf(disk, slot))
    return holdsNothing(raw) ? {} : { raw }
  } catch (cause) {
    return { error: problem('unreadable', { cause }) }
  }
}

/** Starts a read. Its failure is a result like any other. */
export const read = (disk: Disk, slot?: Slot): unknown => {
  const found = run(reading(disk, slot))
  return disk.inTime?.(found) ?? found
}

/**
 * `read`, for a storage that may throw to say that a key is missing: it then throws for a key that
 * is never used, too. If its error does not say so, it may be locked, and must first show that it
 * can give `sample` back.
 */
export function* readSurely(disk: Disk, slot?: Slot, sample?: Raw): Task<Found> {
  const found: Found = yield read(disk, slot)
  const { error }: Found = found.error?.code === 'unreadable' ? yield read(disk, 'none') : {}
  if (!error) return found
  if (saysMissing(error.cause)) return saysMissing(found.error?.cause) ? {} : found
  if (!sample || !disk.sideStorage) return found
  yield* write(disk, sample, 'probe')
  if (!(yield read(disk, 'probe')).raw) return found
  yield* write(disk, undefined, 'probe')
  return { raw: (yield read(disk, slot)).raw }
}

/** Removes the record, and then its side keys, listed or not, one at a time. */
export function* wipe(disk: Disk): Task {
  try {
    yield* write(disk)
  } finally {
    const slots = [...SLOTS, 'probe', 'index']
    const readings = slots.map((slot) => read(disk, slot))
    for (const slot of slots) {
      const { raw, error }: Found = yield readings.shift()
      const removal = write(disk, undefined, slot)
      if (raw) yield* removal
      // A key that could not be read may be missing, and its removal may throw for that.
      else if (error) yield* quietly(removal)
    }
  }
}
