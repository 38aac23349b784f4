import { type Fields, get, isPlain, put, same } from '../common/data'
import {
  arrange,
  byIdOrValue,
  hasRepeatedIds,
  type Identify,
  type Identity,
  idOf,
  isNew,
} from './items'

/**
 * One value in two histories, each with the state that they last shared. Both bases are that one
 * state, each as its own side has seen it: a round trip turns a Date into text, and a step that
 * makes ids gives others each time. Where neither side has changed a value, ours stays.
 */
export type Sides<T = unknown> = [ours: T, ourBase: T, theirs: T, theirBase: T]

/** A value that both sides have changed. */
export interface Conflict {
  ours: unknown
  theirs: unknown
  path: string
}

export interface Rules {
  /** Gives the value that wins. */
  choose(conflict: Conflict): unknown
  /** What `prune` gets its `fallback` from. */
  defaults?: unknown
  /** How each side's items are told apart, where the caller knows better than `id` and value. */
  identify?: [ours: Identify, theirs: Identify]
  /** Says that an object or list is not to be merged part by part. */
  isOneValue?(sides: Sides): boolean
  /** Says that two changes conflict, although they are the same or could be merged item by item. */
  overlaps?(sides: Sides): boolean
  /** Gives our side of an object that is about to be merged field by field. */
  prune?(sides: Sides<Fields>, fallback: unknown): Fields
}

const mergeFields = (
  sides: Sides<Fields>,
  rules: Rules,
  fallback: unknown,
  path: string,
): Fields => {
  const [given, ...others] = sides
  const ours = rules.prune?.(sides, fallback) ?? given
  let copy: Fields | undefined
  for (const key of Object.keys({ ...ours, ...others[1] })) {
    const inner = [ours, ...others].map((side) => get(side, key)) as Sides
    const value = mergeValue(inner, rules, get(fallback, key), `${path}.${key}`)
    if (!Object.is(value, inner[0])) {
      copy ??= { ...ours }
      if (value === undefined) delete copy[key]
      else put(copy, key, value)
    }
  }
  return copy ?? ours
}

/**
 * Whether merging by item could double something, or change the length of a pair. With no `id`, an
 * edit looks like one item taken out and another put in.
 */
const isAmbiguous = (base: unknown[], ours: Set<Identity>, theirs: Set<Identity>): boolean => {
  const hasOwnNew = (side: Set<Identity>, other: Set<Identity>) =>
    [...side].some((identity) => isNew(identity) && !other.has(identity))
  const isLostTwice = base.some(
    (item, i) => idOf(item) === undefined && !ours.has(i) && !theirs.has(i),
  )
  const isTuple =
    ours.size === base.length && theirs.size === base.length && idOf(base[0]) === undefined
  const isAddedTwice = [...ours].some((identity) => isNew(identity) && theirs.has(identity))
  const isShifted = (side: Set<Identity>) => [...side].some((at, i) => !isNew(at) && at !== i)
  const isNumberPair = base.length === 2 && typeof base[0] === 'number'
  const isEmptied = !ours.size || !theirs.size
  return isTuple
    ? isLostTwice || isAddedTwice || (isNumberPair && [ours, theirs].some(isShifted))
    : isLostTwice && (isEmptied || (hasOwnNew(ours, theirs) && hasOwnNew(theirs, ours)))
}

/** Gives nothing for a list that has to be taken as one value. */
const mergeItems = (sides: Sides<unknown[]>, rules: Rules, path: string): unknown[] | undefined => {
  const [ours, ourBase, theirs, theirBase] = sides
  const [identifyOurs = byIdOrValue, identifyTheirs = byIdOrValue] = rules.identify ?? []
  const identities = [identifyOurs(ours, ourBase), identifyTheirs(theirs, theirBase)]
  const [inOurs, inTheirs] = identities.map(
    (side) => new Map(side.map((identity, i) => [identity, i])),
  ) as [Map<Identity, number>, Map<Identity, number>]
  if (
    ourBase.length !== theirBase.length ||
    (!rules.identify && sides.some(hasRepeatedIds)) ||
    isAmbiguous(ourBase, new Set(inOurs.keys()), new Set(inTheirs.keys()))
  ) {
    return
  }
  return arrange(ourBase.length, identities).flatMap((identity) => {
    const [i = -1, j = -1] = [inOurs.get(identity), inTheirs.get(identity)]
    const position = isNew(identity) ? -1 : identity
    const inner: Sides = [ours[i], ourBase[position], theirs[j], theirBase[position]]
    const item = mergeValue(inner, rules, undefined, `${path}.${i < 0 ? j : i}`)
    // `undefined` can be an item too.
    return item !== undefined || (isNew(identity) ? i >= 0 || j >= 0 : i >= 0 && j >= 0)
      ? [item]
      : []
  })
}

const hasOtherId = (side: unknown, base: unknown): boolean =>
  idOf(base) !== undefined && !same(idOf(side), idOf(base))

const mergeValue = (sides: Sides, rules: Rules, fallback: unknown, path: string): unknown => {
  const [ours, ourBase, theirs, theirBase] = sides
  if (theirs === theirBase) return ours
  // An object that has got another `id` is another thing, such as another user.
  const isReplaced = (!rules.identify && hasOtherId(ours, ourBase)) || hasOtherId(theirs, theirBase)
  const isDivisible = !(path && isReplaced) && !rules.isOneValue?.(sides)
  // Objects are not compared first, or a deep state would be walked once for each of its levels.
  if (isDivisible && sides.every(isPlain)) {
    return mergeFields(sides as Sides<Fields>, rules, fallback, path)
  }
  if (same(theirs, theirBase)) return ours
  const conflict = { ours, theirs, path: path.slice(1) }
  if (rules.overlaps?.(sides) && !same(ours, ourBase)) return rules.choose(conflict)
  if (same(ours, theirs)) return ours
  const isList = isDivisible && sides.every(Array.isArray)
  const merged = isList && mergeItems(sides as Sides<unknown[]>, rules, path)
  return merged || (same(ours, ourBase) ? theirs : rules.choose(conflict))
}

/**
 * Joins two histories of a state. What only one side has changed is kept. It changes none of its
 * inputs and never throws: states that are cyclic or too deep are one value, at the path `''`.
 */
export const merge = (sides: Sides, rules: Rules): unknown => {
  try {
    return mergeValue(sides, rules, rules.defaults, '')
  } catch {
    return rules.choose({ ours: sides[0], theirs: sides[2], path: '' })
  }
}

export const preferOurs: Rules = { choose: ({ ours }) => ours }

export const preferTheirs: Rules = { choose: ({ theirs }) => theirs }
