import { quietly, run, type Task } from '../../common/task'
import type { Raw } from '../host'
import { listCopies, OLD_SLOTS, oldSlot, SLOTS, slotsOf } from './copies'
import { type Disk, readSlot, writeSlot } from './disk'

/** Removes each side key that exists, one at a time. It goes on after a failure, and then throws. */
export function* wipeSideKeys(disk: Disk): Task {
  const { sideStorage } = disk
  // With `backups: false` too, since an earlier release may have made some.
  disk.sideStorage ??= disk.storage
  try {
    const listed = slotsOf((yield* quietly(listCopies(disk))) ?? [])
    // The indexes go last, so that what a crash leaves is still listed.
    const slots = disk.sideStorage
      ? [...SLOTS, ...OLD_SLOTS, 'probe', 'index', oldSlot('index')]
      : []
    const reads = slots.map((slot) => run(quietly(readSlot(disk, slot))))
    const errors: unknown[] = []
    for (const [i, slot] of slots.entries()) {
      const raw: Raw = yield reads[i]
      try {
        if (raw || listed.includes(slot)) yield* writeSlot(disk, slot)
      } catch (error) {
        errors.push(error)
      }
    }
    if (errors.length) throw errors[0]
  } finally {
    disk.sideStorage &&= sideStorage
  }
}
