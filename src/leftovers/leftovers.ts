import { type Fields, filterFields, get, isBranch, isPlain, put, same } from '../common/data'
import type { RefusedNote } from '../common/record'
import { byIdOrValue, byIdValueOrPosition, type Identify, idOf, isNew } from '../merge/items'
import { merge, type Rules } from '../merge/merge'

// A leftover is a stored value that the store does not hold: one that the schema refused or
// stripped, a newer release's field, a slice that no reducer has claimed. The record keeps it.

/** Marks a leftover in a state. Being no plain object, it is one value to the merge. */
export class Leftover {
  constructor(
    readonly value: unknown,
    /** When it was first left over. A newer release's field has no time, and never expires. */
    readonly since?: number,
    /** Whether the schema does not know the field, as opposed to refusing its value. */
    readonly isUnknown?: boolean,
  ) {}
}

export const isLeftover = (value: unknown): value is Leftover => value instanceof Leftover

/** The keys that lead to leftovers. */
export type Marks = Map<string, Marks | Leftover>

export const addMark = (marks: Marks, [key = '', ...rest]: string[], leftover: Leftover): void => {
  const inner = marks.get(key) ?? new Map()
  if (!rest.length) marks.set(key, leftover)
  else if (!isLeftover(inner)) addMark(marks.set(key, inner).get(key) as Marks, rest, leftover)
}

/** The schema's `output`, with the leftovers where they were in its `input`. */
export const putBack = (output: unknown, input: unknown, marks?: Marks | Leftover): unknown => {
  if (isLeftover(marks)) return marks
  if (!marks?.size || !isBranch(output)) return output
  if (Array.isArray(output)) {
    let next = 0
    const items = (Array.isArray(input) ? input : []).map((item, i) => {
      const mark = marks.get(`${i}`)
      return isLeftover(mark) && !mark.isUnknown ? mark : putBack(output[next++], item, mark)
    })
    // Where the schema or `ensure` adds or removes items, only the refused ones are still known.
    return next === output.length ? items : [...output, ...items.filter(isLeftover)]
  }
  const copy: Fields = { ...output }
  for (const [key, mark] of marks) {
    const value = putBack(get(output, key), get(input, key), mark)
    if (value !== undefined) put(copy, key, value)
  }
  return copy
}

/** What becomes one leftover must have no marks inside it. */
const unmarkAll = (marked: unknown): unknown => {
  if (isLeftover(marked)) return marked.value
  if (Array.isArray(marked)) return marked.map(unmarkAll)
  if (!isPlain(marked)) return marked
  return Object.fromEntries(Object.entries(marked).map(([key, value]) => [key, unmarkAll(value)]))
}

/**
 * Marks the fields and items that `whole` has and `known` lacks. `differing` gives what stands
 * where both have a value.
 */
export const markMissing = (
  whole: unknown,
  known: unknown,
  differing: (whole: unknown, known: unknown) => unknown,
): unknown => {
  if (isLeftover(whole) || whole === known) return whole
  if (known === undefined) return new Leftover(unmarkAll(whole))
  if (Array.isArray(whole) && Array.isArray(known)) {
    const items = whole.filter((item) => !isLeftover(item))
    let spare = items.length - known.length
    if (spare < 0) return differing(whole, known)
    const identities = spare ? byIdOrValue(items, known) : []
    let [at, next] = [0, 0]
    return whole.map((item) => {
      if (isLeftover(item)) return item
      const isSpare = spare > 0 && (isNew(identities[at] ?? 0) || next === known.length)
      at++
      spare -= +isSpare
      return isSpare ? new Leftover(unmarkAll(item)) : markMissing(item, known[next++], differing)
    })
  }
  if (!isPlain(whole) || !isPlain(known))
    return same(whole, known) ? known : differing(whole, known)
  const copy: Fields = { ...known }
  for (const [key, value] of Object.entries(whole)) {
    if (value !== undefined) put(copy, key, markMissing(value, get(known, key), differing))
  }
  return copy
}

/** A marked list is its base, with leftovers in between. One that has an `id` is known by it. */
const identifyMarked: Identify = (items) => {
  const keys = byIdOrValue(
    items.filter(isLeftover).map(({ value }) => value),
    [],
  )
  let [position, next] = [0, 0]
  return items.map((item) => (isLeftover(item) ? (keys[next++] as string) : position++))
}

interface Carrying {
  /** Says that a leftover stays although `state` has a new value in its place. */
  stays?(leftover: Leftover): unknown
  /** Says that a value has changed so much that the leftovers inside it go. */
  dropsLeftovers?(value: unknown, base: unknown): boolean
  /** With these, a stripped field goes when the object that holds it may have become another. */
  defaults?: unknown
}

/** An object is still the same one if the defaults have it too, if it has its `id`, or if it is unchanged. */
const withOwnFields: Rules['prune'] = ([marked, base, state], fallback) =>
  isPlain(fallback) || idOf(base) !== undefined || same(state, base)
    ? marked
    : filterFields(marked, (_, value) => !(isLeftover(value) && value.isUnknown))

/** A store can hold an item that its schema refuses, if the app has made it since the load. */
const isHeld = ({ value }: Leftover, inStore: unknown): boolean =>
  same(idOf(value) ?? value, idOf(inStore) ?? inStore)

/** Makes the changes from `base` to `state` in `marked`. A leftover that is in their way goes. */
export const carryAlong = (
  marked: unknown,
  base: unknown,
  state: unknown,
  { stays, dropsLeftovers, defaults }: Carrying = {},
): unknown =>
  merge([marked, base, state, base], {
    choose: ({ ours, theirs }) =>
      isLeftover(ours) && stays?.(ours) && !isHeld(ours, theirs) ? ours : theirs,
    defaults,
    prune: defaults ? withOwnFields : undefined,
    identify: [identifyMarked, byIdValueOrPosition],
    // What holds no leftover needs no merge.
    isOneValue: ([ours, ourBase, theirs]) =>
      ours === ourBase || !!dropsLeftovers?.(theirs, ourBase),
  })

/** Sees a leftover, its keys as stored, and what the store has in its place. */
type Visitor = (leftover: Leftover, keys: string[], standIn: unknown) => void

/** `state` with the leftovers of `marked`, as it is stored. With none, that is `state` itself. */
export const unmark = (
  marked: unknown,
  state: unknown,
  visit?: Visitor,
  keys: string[] = [],
): unknown => {
  if (isLeftover(marked)) {
    visit?.(marked, keys, state)
    return marked.value
  }
  if (marked === state || !isBranch(marked) || !isBranch(state)) return state
  const isList = Array.isArray(marked)
  let next = 0
  let hasLeftovers = false
  const entries = Object.entries(marked).map(([key, inner]) => {
    const own = !isList ? get(state, key) : isLeftover(inner) ? undefined : state[next++]
    const value = inner === own ? own : unmark(inner, own, visit, [...keys, key])
    hasLeftovers ||= !Object.is(value, own)
    return [key, value] as const
  })
  if (!hasLeftovers) return state
  return isList ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}

/** An unknown field is often in every item of a list or dictionary, and is noted once for all. */
export const patternOf = (keys: string[]): string[] =>
  keys.map((key, i) => (i && i < keys.length - 1 ? '*' : key))

export const noteOf = (leftover: Leftover, keys: string[], standIn: unknown): RefusedNote => {
  const since = leftover.since as number
  if (leftover.isUnknown) return [patternOf(keys), since]
  return standIn === undefined ? [keys, since] : [keys, since, standIn]
}
