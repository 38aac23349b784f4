import { filterFields, get, isBlank, isBranch, isPlain } from '../common/data'
import { type RefusedNote, type Stamp, withoutPersist } from '../common/record'
import type { Settled } from '../migrations/settle'
import { absentDefaults, fillDefaults } from '../validation/defaults'
import {
  addMark,
  carryAlong,
  isLeftover,
  Leftover,
  type Marks,
  markMissing,
  noteOf,
  patternOf,
  putBack,
  unmark,
} from './leftovers'

/** What goes from one save to the next in a store with a chain. */
export interface Carried {
  /** The store's state at the last load or save. */
  readonly base: unknown
  /** That state, with the stored values that the store does not hold. */
  readonly marked: unknown
  /** Whether the record is from a newer release, which knows best what its fields are for. */
  readonly ahead?: boolean
  /** The stamp's notes on leftovers, at the load. */
  readonly notes?: RefusedNote[]
  /** Whether the load has begun or ended a leftover's time, so that the record must be saved. */
  readonly hasNews?: boolean
}

const MONTH = 30 * 864e5

type LeftoverMaker = (keys: string[], value: unknown, isUnknown?: boolean) => Leftover | undefined

/** Gives what makes leftovers, each with the time that the stamp has for it. An expired one is none. */
const clockOf = (notes: RefusedNote[] = []): LeftoverMaker => {
  const times = new Map(notes.map(([keys, since]) => [keys.join('.'), since]))
  const now = Date.now()
  return (keys, value, isUnknown) => {
    const since = times.get((isUnknown ? patternOf(keys) : keys).join('.')) ?? now
    if (now - since <= MONTH) return new Leftover(value, since, isUnknown)
  }
}

/** The schema's output, with each value that it refused or stripped, and that `keep` makes a leftover of. */
const markRefused = ({ state, input, refused }: Settled, keep: LeftoverMaker): unknown => {
  const marks: Marks = new Map()
  let hasExpired = false
  for (const { keys, isUnknown } of refused) {
    const leftover = keep(keys, keys.reduce(get, input), isUnknown)
    hasExpired ||= !leftover
    // One that goes is marked too, or the items after it would be mistaken for each other.
    addMark(marks, keys, leftover ?? new Leftover(undefined, undefined, isUnknown))
  }
  const marked = putBack(state, input, marks)
  return hasExpired ? withoutExpired(marked, state) : marked
}

/** Takes up what the schema has refused or stripped. */
export const fromLoad = (settled: Settled, stamp?: Stamp, ahead?: boolean): Carried => {
  const notes = stamp?.refused
  const leftoverAt = clockOf(notes)
  let hasNews = false
  const marked = markRefused(settled, (keys, value, isUnknown) => {
    if (ahead) return new Leftover(value, undefined, isUnknown)
    const leftover = leftoverAt(keys, value, isUnknown)
    hasNews ||= !(leftover && notes)
    return leftover
  })
  return { base: settled.state, marked, ahead, notes, hasNews }
}

/** The schema's output with the fields that it stripped: a newer release's, where there is no store. */
export const withUnknownFields = (settled: Settled): unknown =>
  unmark(
    markRefused(settled, (_, value, isUnknown) =>
      isUnknown ? new Leftover(value, undefined, true) : undefined,
    ),
    settled.state,
  )

const isExpired = (value: unknown): boolean => isLeftover(value) && value.value === undefined

const withoutExpired = (marked: unknown, state: unknown): unknown => {
  if (isExpired(marked)) return state
  if (marked === state || !isBranch(marked)) return marked
  if (!Array.isArray(marked)) {
    return Object.fromEntries(
      Object.entries(marked).map(([key, value]) => [key, withoutExpired(value, get(state, key))]),
    )
  }
  let next = 0
  return marked
    .filter((item) => !isExpired(item))
    .map((item) => (isLeftover(item) ? item : withoutExpired(item, get(state, `${next++}`))))
}

/** What a store says of its top-level fields. */
export interface Slices {
  defaults(): unknown
  isLeftOut(name: string): boolean
  hasLateSlices?: boolean
}

/**
 * Takes up what the store has dropped of the loaded state: all of a newer release's fields, and
 * otherwise the slices that a reducer may yet come for.
 */
export const fromStore = (
  carried: Carried,
  loaded: unknown,
  current: unknown,
  store: Slices,
): Carried => {
  const marked = carryAlong(carried.marked, carried.base, loaded, {
    stays: ({ isUnknown }) => isUnknown,
    defaults: !carried.ahead && store.defaults(),
  })
  if (carried.ahead) {
    return { ...carried, base: current, marked: markMissing(marked, current, (_, known) => known) }
  }
  if (!isPlain(loaded) || !isPlain(marked)) return { ...carried, base: loaded, marked }
  const leftoverAt = clockOf(carried.notes)
  const isWaiting = (name: string) => store.hasLateSlices && get(current, name) === undefined
  // An app stops persisting a field to be rid of it.
  const persisted = filterFields(
    marked,
    (name, value) => !(isLeftover(value) || isWaiting(name)) || !store.isLeftOut(name),
  )
  const slices = Object.entries(persisted).map(([name, value]) => [
    name,
    isWaiting(name) && !isLeftover(value) ? leftoverAt([name], unmark(value, loaded[name])) : value,
  ])
  const base = filterFields(loaded, (name) => !isWaiting(name))
  if (slices.every(([name, value]) => value === get(base, name as string)))
    return { ...carried, base, marked: base }
  // The host's merge puts the default where a leftover was, which is no change of the user's.
  const inStore = carryAlong(Object.fromEntries(slices), base, current, { stays: () => true })
  return { ...carried, base: current, marked: inStore }
}

/** The stored state of a slice that a reducer has now come for, if the schema did not strip it. */
export const claim = ({ marked }: Carried, name: string, defaults: () => unknown): unknown => {
  const slice = get(marked, name)
  if (isLeftover(slice) && !slice.isUnknown) {
    return fillDefaults(withoutPersist(slice.value), get(defaults(), name), () => true)
  }
}

const isEmptied = (value: unknown, base: unknown): boolean =>
  isBranch(value) && isBranch(base) && !Object.keys(value).length && Object.keys(base).length > 0

/** A return to the defaults ends refused and stripped values, though not a newer release's fields. */
export const endsLeftovers = (
  { base, ahead }: Carried,
  state: unknown,
  defaults: unknown,
): boolean => !ahead && isBlank(defaults, state) && !isBlank(defaults, base)

/** What a save stores, what its stamp says of that, and what goes on to the next save. */
export const toSave = (
  carried: Carried | undefined,
  state: unknown,
  defaults: unknown,
): { state: unknown; stamp: Partial<Stamp>; carried?: Carried } => {
  const absent = absentDefaults(state, defaults)
  const stamp = { absent: absent.length ? absent : undefined, refused: undefined }
  if (!carried || carried.marked === carried.base) return { state, stamp }
  const { base, ahead } = carried
  if (endsLeftovers(carried, state, defaults)) return { state, stamp }

  const rules = ahead ? {} : { dropsLeftovers: isEmptied, defaults }
  const marked = carryAlong(carried.marked, base, state, rules)
  const notes = new Map<string, RefusedNote>()
  const stored = unmark(marked, state, (leftover, ...place) => {
    const note = noteOf(leftover, ...place)
    if (leftover.since) notes.set(note[0].join('.'), note)
  })
  return {
    state: stored,
    stamp: { ...stamp, refused: notes.size ? [...notes.values()] : undefined },
    carried: stored === state ? undefined : { ...carried, base: state, marked },
  }
}
