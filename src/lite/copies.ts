import { same } from '../common/data'
import { fail } from '../common/errors'
import type { Raw } from '../common/place'
import { type Copy, indexText, isInterim, SLOTS, slotsOf } from '../common/sideKeys'
import { quietly, type Task } from '../common/task'
import type { Found } from '../opening/open'
import { type Disk, read, readSurely, write } from './disk'

// Backups and interim records, and the index that lists them.

export const isBackup = (copy: Copy): boolean => !isInterim(copy) && copy.reason !== 'import'

/** What an index lists, newest first. Gives nothing for a text that is no index. */
export const parseIndex = ({ raw }: Found): Copy[] | undefined => {
  try {
    return raw ? (JSON.parse(raw as string).copies as Copy[]).filter((copy) => copy.reason) : []
  } catch {}
}

/** Reads the index in order to change it. Fails where there can be no side keys. */
function* listCopies(disk: Disk, sample?: Raw): Task<Copy[]> {
  if (!disk.sideStorage) fail('write-failed')
  const index = yield* readSurely(disk, 'index', sample)
  const copies = parseIndex(index)
  // A storage that ignores its key has an answer for every key, and a write would hit the record.
  if (index.error || (!copies && (yield read(disk, 'none')).raw)) fail('write-failed')
  return copies ?? []
}

/**
 * Removes the copies that pass a test. With `raw`, it stores that in their place, under the entry
 * that `describe` makes of the first of them. Gives the new copy, or else that first one.
 */
export function* replaceCopies(
  disk: Disk,
  goes: (copy: Copy) => unknown,
  raw?: Raw,
  describe?: (replaced?: Copy) => Omit<Copy, 'slot'>,
): Task<Copy | undefined> {
  const listed = yield* listCopies(disk, raw)
  const used = slotsOf(listed)
  const copies = listed.filter((copy) => !goes(copy))
  let copy = listed.find(goes)
  if (describe) {
    copy = {
      slot: SLOTS.find((slot) => !used.includes(slot)) ?? fail('write-failed'),
      ...describe(copy),
    }
    yield* write(disk, raw, copy.slot)
    copies.unshift(copy)
  }
  for (const slot of used) {
    // One that is gone already may make the storage throw.
    if (!slotsOf(copies).includes(slot)) yield* quietly(write(disk, undefined, slot))
  }
  if (!same(copies, listed)) yield* write(disk, indexText(copies), 'index')
  return copy
}
