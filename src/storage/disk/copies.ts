import { isObject, same } from '../../common/data'
import { fail } from '../../common/errors'
import {
  type Copy,
  idOf,
  indexText,
  SLOTS,
  type Slot,
  sideKey,
  slotsOf,
} from '../../common/sideKeys'
import { quietly, run, succeeds, type Task } from '../../common/task'
import type { Raw } from '../host'
import { isBackup, isExpendable, retain } from '../recovery/retention'
import { type Disk, readSlot, readSurely, writeSlot } from './disk'

/** Format 1 had dots in its keys. */
export const oldSlot = (slot: Slot): string => `.carryover.${slot}`

export const OLD_SLOTS = /* @__PURE__ */ SLOTS.slice(0, 7).map(oldSlot)

export const isInOldSlot = ({ slot }: Copy): boolean => typeof slot === 'string'

/** Reads an index. If it is damaged, what it listed can still be found. */
function* parseIndex(disk: Disk, text: Raw, slots: Slot[]): Task<Copy[]> {
  try {
    return text ? (JSON.parse(text as string).copies as Copy[]).filter((copy) => copy.reason) : []
  } catch {}
  if (yield* quietly(readSlot(disk, 'none'))) {
    // A storage that has an answer for a key that is never used has one for every key.
    disk.sideStorage = undefined
    fail('write-failed')
  }
  const found: Copy[] = []
  for (const slot of slots) {
    if (yield* quietly(readSlot(disk, slot)))
      found.push({ slot, reason: 'set-aside', time: Date.now() })
  }
  return found
}

/**
 * The copies, newest first, in one round trip. Fails where there can be no side record. With a
 * `sample` to try the storage with, it makes sure of an index that cannot be read.
 */
export function* listCopies(disk: Disk, sample?: Raw): Task<Copy[]> {
  const { sideStorage = fail('write-failed'), key } = disk
  const reading = sample
    ? readSurely(disk, sideStorage, sideKey(key, 'index'), sample)
    : readSlot(disk, 'index')
  const first = reading.next()
  const readingOld = run(quietly(readSlot(disk, oldSlot('index'))))
  const text: Raw = yield run(reading, first)
  const oldText: Raw = yield readingOld
  if (isObject(text) || (text && text === oldText)) {
    // A storage that ignores its key gives one answer for both. One that gives an object keeps only records.
    disk.sideStorage = undefined
    fail('write-failed')
  }
  const copies = yield* parseIndex(disk, text, SLOTS)
  const olds = (yield* parseIndex(disk, oldText, OLD_SLOTS))
    .filter((old) => !copies.some(({ time, reason }) => time === old.time && reason === old.reason))
    .map((old) => ({
      ...old,
      slot: isInOldSlot(old) ? old.slot : oldSlot(old.slot),
      since: Date.now(),
    }))
  return [...olds, ...copies]
}

export function* writeIndex(disk: Disk, copies: Copy[]): Task {
  yield* writeSlot(disk, 'index', indexText(copies))
}

/** Changes the list of copies, keeps of it what `retain` allows, and empties the other slots. */
export function* editCopies(disk: Disk, edit: (copies: Copy[]) => Copy[]): Task {
  const before = yield* listCopies(disk)
  const wanted = edit(before)
  const after = retain(wanted)
  for (const slot of new Set(slotsOf([...before, ...wanted]))) {
    // One that is gone already may make the storage throw.
    if (!slotsOf(after).includes(slot) && (yield* isFilled(disk, slot)))
      yield* writeSlot(disk, slot)
  }
  if (!same(after, before) || before.some(isInOldSlot)) yield* writeIndex(disk, after)
  if (before.some(isInOldSlot)) yield* quietly(writeSlot(disk, oldSlot('index')))
}

function* isFilled(disk: Disk, slot: Slot): Task<boolean> {
  try {
    return !!(yield* readSurely(disk, disk.sideStorage, sideKey(disk.key, slot)))
  } catch {
    return true
  }
}

/**
 * Fills a free slot, and has `list` put it in the index. `fillBase` may fill a second one first.
 * All is written before any of it is read back, since a storage may show a write late.
 */
export function* fillSlot(
  disk: Disk,
  raw: Raw,
  list: (slots: Pick<Copy, 'slot' | 'baseSlot'>, copies: Copy[]) => Copy[],
  fillBase?: (slot: Slot) => Task,
): Task {
  const used = slotsOf(yield* listCopies(disk, raw))
  const [slot, next] = SLOTS.filter((each) => !used.includes(each)) as [number, number]
  // The index is read again, and may then show that the storage ignores its key.
  const writable = { ...disk }
  yield* writeSlot(disk, slot, raw)
  const baseSlot = fillBase && (yield* succeeds(fillBase(next))) ? next : undefined
  try {
    yield* editCopies(disk, (copies) => list({ slot, baseSlot }, copies))
  } catch (error) {
    // Unlisted, they would take up room that nothing could free.
    for (const each of slotsOf([{ slot, baseSlot }])) yield* quietly(writeSlot(writable, each))
    throw error
  }
  // Some storages drop a key without a word, or show it late.
  const back = yield* readSlot(disk, slot)
  if (back !== raw && !isObject(back)) fail('write-failed')
  // The index shows whether the storage keeps anything but records.
  if (isObject(raw)) yield* listCopies(disk)
}

/** Keeps `raw` as a backup, and gives its id. Text that a slot holds already is not stored twice. */
export function* addBackup(
  disk: Disk,
  raw: Raw,
  details: Omit<Copy, 'slot' | 'time'>,
): Task<string | undefined> {
  const before = yield* listCopies(disk, raw)
  let id: string | undefined
  const list = ({ slot }: Pick<Copy, 'slot'>, copies: Copy[]): Copy[] => {
    const entry = { ...details, slot, time: Date.now() }
    id = idOf(entry)
    return [entry, ...copies.filter((copy) => copy.slot !== slot || !isBackup(copy))]
  }
  for (const copy of before) {
    if (same(yield* quietly(readSlot(disk, copy.slot)), raw)) {
      const isKeptBetter = isBackup(copy) && isExpendable(details) && !isExpendable(copy)
      if (!isKeptBetter) yield* editCopies(disk, (copies) => list(copy, copies))
      return id
    }
  }
  yield* fillSlot(disk, raw, list)
  return id
}
