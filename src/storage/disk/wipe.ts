import { type Copy, SLOTS, type Slot, sideKey, slotsOf } from '../../common/sideKeys'
import { quietly, run, type Task } from '../../common/task'
import { listCopies, OLD_SLOTS, oldSlot } from './copies'
import { type Disk, readSlot, withSideKeys, writeKey } from './disk'

/** The slots that may hold something, whether or not the index lists them. The indexes come last. */
function* findFilledSlots(disk: Disk, copies?: Copy[]): Task<Slot[]> {
  const listed = slotsOf(copies ?? [])
  const slots = disk.sideStorage ? [...SLOTS, ...OLD_SLOTS, 'probe', 'index', oldSlot('index')] : []
  const reads = slots.map((slot) => run(quietly(readSlot(disk, slot))))
  const found: Slot[] = []
  for (const [i, slot] of slots.entries())
    if ((yield reads[i]) || !copies || listed.includes(slot)) found.push(slot)
  // A storage that ignores its key shows, under each, the record that has been saved since.
  return found.length && (yield* quietly(readSlot(disk, 'none'))) ? listed : found
}

/** Removes each side key that exists, one at a time. It goes on after a failure, and then throws. */
export function* wipeSideKeys(disk: Disk): Task {
  // With `backups: false` too, since an earlier release may have made some.
  const beside = withSideKeys(disk)
  const errors: unknown[] = []
  const copies = yield* quietly(listCopies(beside))
  for (const slot of yield* findFilledSlots(beside, copies)) {
    try {
      yield* writeKey(disk, beside.sideStorage, sideKey(disk.key, slot))
    } catch (error) {
      // Where nothing can be read, each slot is tried, and one that is empty may throw for that.
      if (copies) errors.push(error)
    }
  }
  if (errors.length) throw errors[0]
}
