import { same } from '../../common/data'
import { type Copy, isInterim, type Slot, today } from '../../common/sideKeys'
import { quietly, type Task } from '../../common/task'
import type { Raw } from '../host'
import { editCopies, fillSlot, listCopies } from './copies'
import { type Disk, writeSlot } from './disk'
import { isFull, withRoom } from './room'

export const findInterim = (copies: Copy[], time?: number): Copy | undefined =>
  copies.find((copy) => isInterim(copy) && copy.time === time)

const changeEntry = (disk: Disk, time: number, news: Partial<Copy>): Task =>
  editCopies(disk, (copies) =>
    copies.map((copy) => (copy === findInterim(copies, time) ? { ...copy, ...news } : copy)),
  )

/** Ends those interim records that pass a test, or all of them. */
export const endInterims = (disk: Disk, isEnded: (copy: Copy) => boolean = isInterim): Task =>
  editCopies(disk, (copies) => copies.filter((copy) => !(isInterim(copy) && isEnded(copy))))

/** An interim record with no base is still worth having, so the base gives way if there is no room. */
export function* beginInterim(
  disk: Disk,
  raw: Raw,
  baseRaw: Raw,
  entry: Omit<Copy, 'slot' | 'reason'>,
): Task {
  const list = (slots: Pick<Copy, 'slot'>, copies: Copy[]): Copy[] => [
    { reason: 'interim', ...entry, days: 1, day: today(), ...slots },
    ...copies.filter((copy) => copy !== findInterim(copies, entry.time)),
  ]
  const fillBase = (slot: Slot) =>
    withRoom(disk, () => writeSlot(disk, slot, baseRaw), 'expendable')
  try {
    yield* withRoom(disk, () => fillSlot(disk, raw, list, fillBase), 'expendable')
  } catch (error) {
    if (!isFull(error)) throw error
    yield* withRoom(disk, () => fillSlot(disk, raw, list), 'all')
  }
}

/** Says whether the interim record is still listed, since another tab may just have merged it. */
export function* rewriteInterim(
  disk: Disk,
  raw: Raw,
  entry: Copy,
  facts: Pick<Copy, 'over' | 'loggedOut'>,
): Task<boolean> {
  const { over = entry.over, loggedOut = entry.loggedOut } = facts
  const days = (entry.days ?? 0) + +(entry.day !== today())
  const news = { over, loggedOut, days, day: today() }
  try {
    yield* withRoom(disk, () => writeSlot(disk, entry.slot, raw), 'all')
  } catch (error) {
    if (entry.baseSlot === undefined || !isFull(error)) throw error
    yield* changeEntry(disk, entry.time, { baseSlot: undefined })
    yield* writeSlot(disk, entry.slot, raw)
  }
  if (!same({ ...entry, ...news }, entry)) yield* quietly(changeEntry(disk, entry.time, news))
  return !disk.isAsync || !!findInterim(yield* listCopies(disk), entry.time)
}
