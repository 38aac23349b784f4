import { isLimitPerWrite, reasonOf } from '../../common/place'
import type { Copy, Slot } from '../../common/sideKeys'
import { inTurn, quietly, type Task } from '../../common/task'
import type { KeyValueStorage } from '../api'
import type { Raw } from '../host'
import { isBackup, isExpendable } from '../recovery/retention'
import { editCopies, listCopies, writeIndex } from './copies'
import { type Disk, keysInPage, readSlot, rewriteRecord, writeRecord, writeSlot } from './disk'

// A copy never costs live data. The stores that share a storage are found by reading it.

export const isFull = (error: unknown): boolean =>
  /quota|full|space/i.test(reasonOf(error)) && !isLimitPerWrite(error)

/** Which backups may be removed for a write. */
export type GivingWay = 'none' | 'expendable' | 'all'

/** Which backups give way to an error, in the order in which they do. */
const tiersFor = (error: unknown, givingWay: GivingWay): ((copy: Copy) => boolean)[] => {
  const hasNoReason = /^(Error)?$/.test(reasonOf(error))
  if (givingWay === 'none' || !(hasNoReason || isFull(error))) return []
  return hasNoReason || givingWay === 'expendable' ? [isExpendable] : [isExpendable, isBackup]
}

/** Removes one store's backups of a tier, and gives what puts them back. With none, it gives nothing. */
function* evict(disk: Disk, givesWay: (copy: Copy) => boolean): Task<Task | undefined> {
  const before = yield* listCopies(disk)
  const contents: [Slot, Raw][] = []
  for (const { slot } of before.filter(givesWay)) contents.push([slot, yield* readSlot(disk, slot)])
  if (!contents.length) return
  yield* editCopies(disk, (copies) => copies.filter((copy) => !givesWay(copy)))
  function* putBack(): Task {
    for (const [slot, raw] of contents) yield* writeSlot(disk, slot, raw)
    yield* writeIndex(disk, before)
  }
  return putBack()
}

/**
 * After a write has failed with `error`: tries it again as the backups in that storage give way. If
 * it fails all the same, they are put back.
 */
function* makeRoom<T>(
  disk: Disk,
  storage: KeyValueStorage | undefined,
  error: unknown,
  write: () => Task<T>,
  givingWay: GivingWay,
): Task<T> {
  const undos: Task[] = []
  for (const givesWay of tiersFor(error, givingWay)) {
    for (const key of new Set([disk.key, ...keysInPage])) {
      const undo = yield* quietly(evict({ ...disk, key, sideStorage: storage }, givesWay))
      if (!undo) continue
      undos.unshift(undo)
      try {
        return yield* write()
      } catch {}
    }
  }
  for (const undo of undos) yield* quietly(undo)
  throw error
}

/** Makes a write to a side key, with room made for it if need be. */
export function* withRoom<T>(disk: Disk, write: () => Task<T>, givingWay: GivingWay): Task<T> {
  try {
    return yield* write()
  } catch (error) {
    return yield* makeRoom(disk, disk.sideStorage, error, write, givingWay)
  }
}

/** Writes the record, and makes room for it if it has to. A later write makes its failure no news. */
export function* writeWithRoom(disk: Disk, raw: Raw, givingWay: GivingWay): Task {
  try {
    yield* writeRecord(disk, raw)
  } catch (error) {
    if (disk.latestWrite?.raw !== raw) return
    const rewrite = () => rewriteRecord(disk)
    yield inTurn(disk, makeRoom(disk, disk.storage, error, rewrite, givingWay))
  }
}

/** Half of what browsers give an origin. */
const HALF_QUOTA = 2.6e6

/** Chrome and Firefox count characters. Safari counts bytes: two for each in a text that is not all Latin-1. */
const sizeOf = (text: string): number => text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1)

/** Whether `raw` would take Web Storage over half of its quota, which other code needs too. */
export const wouldCrowd = ({ key, storage, sideStorage }: Disk, raw: Raw): boolean => {
  try {
    // A wrapper, such as redux-persist's, shows by the record which storage it stands for.
    const isWrapper = sideStorage === storage && !(storage as Storage).key
    const web = [localStorage, sessionStorage].find(
      (each) => each === sideStorage || (isWrapper && each.getItem(key)),
    ) as Storage
    let used = sizeOf(typeof raw === 'string' ? raw : (web.getItem(key) ?? ''))
    for (let i = 0; i < web.length; i++) {
      const name = web.key(i) as string
      used += name.length + sizeOf(web.getItem(name) as string)
    }
    return used > HALF_QUOTA
  } catch {
    return false
  }
}
