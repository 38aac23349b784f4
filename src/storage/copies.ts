import { isObject, same } from '../common/data'
import { fail } from '../common/errors'
import { FORMAT } from '../common/record'
import { quietly, type Task } from '../common/task'
import type { Backup, KeyValueStorage } from './api'
import type { Place, Raw } from './types'

// Backups and the interim record are stored as they are, in numbered slots beside the record. One
// index says what each slot holds. A slot is filled before the index names it, so a crash leaves
// at most a slot that nothing refers to; the slots are few and fixed, so a reset finds that too.

/** An entry of the index. One for an `'import'` under way has no slot of its own. */
export interface Copy {
  slot: number
  reason: Backup['reason'] | 'interim' | 'import'
  time: number
  /** The fingerprint of the record that this one stands in for. */
  over?: number
}

export const MONTH = 30 * 864e5

/** Six copies can be kept, and one more is being written. */
const SLOTS = [0, 1, 2, 3, 4, 5, 6]

export const EVERY_SLOT = SLOTS.map((slot) => ({ slot }))

export const isBackup = ({ reason }: Copy): boolean => reason !== 'interim' && reason !== 'import'

export const isExpired = ({ reason, time }: Copy): boolean =>
  reason === 'upgrade' && Date.now() - time > MONTH

export const idOf = ({ slot, time }: Copy): string => `${time}-${slot}`

export const interimIn = (copies?: Copy[]): Copy | undefined =>
  copies?.find(({ reason }) => reason === 'interim')

const sideOf = ({ side }: Place): KeyValueStorage => side ?? fail('write-failed')

/** Only letters, digits, `.`, `-` and `_` are added to a key: some keychains allow no others. */
export const sideKey = ({ key }: Place, slot: number | string = 'index'): string =>
  `${key}.carryover.${slot}`

export const readSlot = (place: Place, slot?: number): Raw =>
  sideOf(place).getItem(sideKey(place, slot))

export const writeSlot = (place: Place, slot: number | undefined, raw: Raw): unknown =>
  sideOf(place).setItem(sideKey(place, slot), raw)

const removeSlot = (place: Place, slot?: number): unknown =>
  sideOf(place).removeItem(sideKey(place, slot))

/** Reads the index. Fails where there can be no side record. */
export function* listCopies(place: Place): Task<Copy[]> {
  const text: string | undefined = yield readSlot(place)
  try {
    return text ? (JSON.parse(text).copies as Copy[]).filter((copy) => copy.reason) : []
  } catch {}
  // Only a storage that ignores its key has something in a slot that is never used.
  if (yield readSlot(place, SLOTS.length)) fail('write-failed')
  // The index is damaged, but what it listed can still be found.
  const found: Copy[] = []
  for (const slot of SLOTS.slice(0, -1)) {
    if (yield readSlot(place, slot)) found.push({ slot, reason: 'set-aside', time: 0 })
  }
  return found
}

/** Keeps, of `wanted`, the first for each reason and three set aside. Empties the other slots. */
export function* keepCopies(place: Place, wanted: Copy[], before: { slot: number }[]): Task {
  const copies: Copy[] = []
  const count = (reason: Copy['reason']) => copies.filter((copy) => copy.reason === reason).length
  for (const copy of wanted) {
    const isSurplus = count(copy.reason) > 0
    const reason = isSurplus ? 'set-aside' : copy.reason
    const isOver = copy.reason === 'upgrade' && (isSurplus || isExpired(copy))
    if (!isOver && count(reason) < 3) copies.push({ ...copy, reason })
  }
  for (const { slot } of before) {
    if (!copies.some((copy) => copy.slot === slot)) yield removeSlot(place, slot)
  }
  yield copies.length
    ? writeSlot(place, undefined, JSON.stringify({ format: FORMAT, copies }))
    : removeSlot(place)
}

export interface Adding extends Pick<Copy, 'reason' | 'over'> {
  /** It holds nothing but defaults, so it displaces no other copy. */
  blank?: boolean
  /** The id of a copy that must stay. */
  spare?: string
}

export function* addCopy(place: Place, raw: Raw, { reason, over, blank, spare }: Adding): Task {
  const before = yield* listCopies(place)
  let added: Copy | undefined
  for (const copy of reason === 'interim' ? [] : before.filter(isBackup)) {
    if (!added && !isExpired(copy) && same(yield readSlot(place, copy.slot), raw)) {
      // It keeps, or takes, the reason that does not expire.
      added = { ...copy, reason: copy.reason === 'upgrade' ? reason : copy.reason }
    }
  }
  const slot =
    added?.slot ?? (SLOTS.find((free) => before.every((copy) => copy.slot !== free)) as number)
  const isNew = !added
  const isSecond = blank && before.some((copy) => copy.reason === reason)
  added ??= { slot, reason: isSecond ? 'set-aside' : reason, time: Date.now(), over }
  const others = before.filter((copy) => copy.slot !== slot)
  others.sort((a, b) => +(idOf(b) === spare) - +(idOf(a) === spare))
  const wanted = blank ? [...others, added] : [added, ...others]
  if (isNew) yield writeSlot(place, slot, raw)
  try {
    // Some storages refuse a key without a word.
    const back: Raw = isNew ? yield readSlot(place, slot) : raw
    if (back !== raw && !isObject(back)) fail('write-failed')
    yield* keepCopies(place, wanted, wanted)
  } catch (thrown) {
    // Unlisted, it would take up room that nothing could free.
    if (isNew) yield removeSlot(place, slot)
    throw thrown
  }
}

/** Ends an interim record. If it is worth `keeping`, it becomes a backup where it is. */
export function* endInterim(place: Place, interim: Copy, keeping: boolean): Task {
  const before = yield* listCopies(place)
  const others = before.filter((copy) => copy.reason !== 'interim' || idOf(copy) !== idOf(interim))
  const backup: Copy = { slot: interim.slot, reason: 'recovery', time: Date.now() }
  // Another tab may have ended it.
  if (others.length < before.length) {
    yield* keepCopies(place, keeping ? [backup, ...others] : others, before)
  }
}

/** Tries a write again without the upgrade backup if `storage` is full. Says whether it had to. */
export function* withRoom(place: Place, storage: unknown, write: () => Task): Task<boolean> {
  try {
    yield* write()
    return false
  } catch (error) {
    const isFull = /quota|full|space/i.test(
      `${(error as Error)?.name} ${(error as Error)?.message}`,
    )
    const before = (isFull && storage === place.side && (yield* quietly(listCopies(place)))) || []
    const others = before.filter(({ reason }) => reason !== 'upgrade')
    if (others.length === before.length) throw error
    yield* keepCopies(place, others, before)
    yield* write()
    return true
  }
}
