import { problem } from '../common/errors'
import { holdsNothing, type Place, type Raw, saysMissing } from '../common/place'
import type { StoredRecord } from '../common/record'
import { SLOTS, type Slot, slotKey } from '../common/sideKeys'
import { quietly, run, type Task, within } from '../common/task'
import type { Found } from '../opening/open'

// The only caller of a storage's methods. A call with no `slot` is for the record.

/** A store's place in its storage, and what is under way there. */
export interface Disk extends Place {
  /** Milliseconds to wait for a read. */
  timeout?: number | null
  /** The app's own way to load the record, in place of a read of its key. */
  readOwn?(): Promise<StoredRecord | undefined>
  /** The end of the line of work on side keys, which must not overlap. */
  queue?: PromiseLike<unknown>
  /** What is to be saved. An earlier save that is still waiting gives way to it. */
  latest?: Raw
}

const keyOf = ({ key }: Disk, slot?: Slot): string =>
  slot === undefined ? key : slotKey(key, slot)

/** With no `raw`, the key is removed. */
export function* write(disk: Disk, raw?: Raw, slot?: Slot): Task {
  const key = keyOf(disk, slot)
  yield raw ? disk.storage?.setItem(key, raw) : disk.storage?.removeItem(key)
}

/** Starts a read. Its failure, or its taking too long, is a result like any other. */
export const read = (disk: Disk, slot?: Slot, readOwn?: Disk['readOwn']): unknown => {
  function* reading(): Task<Found> {
    try {
      if (readOwn) return { record: yield readOwn() }
      const raw: Raw = yield disk.storage?.getItem(keyOf(disk, slot))
      return holdsNothing(raw) ? {} : { raw }
    } catch (cause) {
      return { error: problem('unreadable', { cause }) }
    }
  }
  return within(disk.timeout, run(reading()), { error: problem('timeout') })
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
