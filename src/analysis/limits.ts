// A type does not show a schema's limits, and not every library can describe them. So they are found
// by trying values, one place at a time, on a state that the schema takes.
import { clone, get, isBranch, isPlain, same } from '../common/data'
import { mapPath, startsWith } from '../common/paths'
import { decode, encode, valueAt } from './encoding'
import type { Allowed, Limits } from './facts'
import { ask, objectsAt, type Refusal } from './parts'
import type { Rule } from './release'
import { build } from './shapes/cover'
import { FORMATS, leavesOf } from './shapes/leaves'
import { fits } from './shapes/mismatches'
import { fieldOf, graft, type Shape, typeOf } from './shapes/shape'
import { shapeOfSchema } from './shapes/shapeOf'

/** Whether a loaded value stands in place of the stored one, and is not another form of it. */
export const isReplaced = (stored: unknown, loaded: unknown): boolean => {
  if (stored === undefined || same(stored, loaded)) return false
  if (loaded === undefined || loaded === null) return true
  if (stored === null || typeOf(stored) !== typeOf(loaded)) return false
  if (Array.isArray(stored)) return (loaded as unknown[]).length < stored.length
  const plain = (value: unknown) => `${value}`.trim().toLowerCase()
  return !isBranch(stored) && plain(stored) !== plain(loaded)
}

/** What schemas refuse in a state. At `watched`, a value that they silently replace counts too. */
export const objectionsTo = async (rules: Rule[], state: unknown, watched?: string[]) => {
  const found: Refusal[] = []
  for (const [schema, base] of rules) {
    for (const [part, trail] of base.length ? partsAt(state, base) : objectsAt(state, base)) {
      const { output, refusals } = await ask(schema, clone(part))
      found.push(...refusals.map((one) => ({ ...one, keys: [...trail, ...one.keys] })))
      if (refusals.length || !watched || !startsWith(watched, trail)) continue
      const inner = watched.slice(trail.length)
      if (isReplaced(valueAt(part, inner), valueAt(output, inner))) {
        found.push({ keys: watched, message: 'it gives another value in its place' })
      }
    }
  }
  return found
}

/** A schema in `merge` may be for a single value. */
const partsAt = (state: unknown, keys: string[]): [unknown, string[]][] => {
  const found: [unknown, string[]][] = []
  mapPath(state, keys, (value, trail) => {
    if (value != null) found.push([value, trail])
    return value
  })
  return found
}

const withValue = (state: unknown, keys: string[], value: unknown) =>
  mapPath(state, keys, () => value)

/** A string or a list of another length. */
const resized = (value: unknown, length: number): unknown =>
  Array.isArray(value)
    ? Array.from({ length }, () => value[0])
    : `${value}`.padEnd(length, 'x').slice(0, length)

/** Each place of a state, with its shape. Of a list, the first item stands for all. */
const placesIn = (shape: Shape, value: unknown, keys: string[] = []): [string[], Shape][] => {
  const branch = shape.anyOf?.find((one) => fits(one, value)) ?? shape
  const names = isPlain(value) ? Object.keys(value) : Array.isArray(value) ? ['0'] : []
  const inner = names.flatMap((name) => {
    const child = fieldOf(branch, name) ?? branch.tuple?.[+name] ?? branch.items
    const held = get(value, name)
    return child && held !== undefined ? placesIn(child, held, [...keys, name]) : []
  })
  return keys.length ? [[keys, shape], ...inner] : inner
}

const choicesOf = (shape: Shape): unknown[] =>
  shape.anyOf?.flatMap(choicesOf) ??
  (shape.enum || (shape.type && !['object', 'list', 'map', 'set'].includes(shape.type))
    ? leavesOf(shape, true)
    : [])

const LENGTHS = [1, 2, 3, 4, 6, 8, 10, 12, 16, 21, 24, 32, 36, 40, 64]
const NUMBERS = [1, 0, 0.5, 5, 10, 16, 30, 50, 100, 250, 500, 1000, 2000, 1e4, 1e5, 1.7e12, -1]

/** Values that the usual rules take. */
const guessesFor = (value: unknown): unknown[] => {
  if (typeof value === 'number') return NUMBERS
  const sizes = LENGTHS.map((length) => resized(typeof value === 'string' ? 'a' : value, length))
  if (Array.isArray(value)) return sizes
  return typeof value === 'string' ? [...Object.values(FORMATS), '#aabbcc', '1', ...sizes] : []
}

/** A state of the type that the schemas take, if trying the usual values finds one. */
const acceptedState = async (rules: Rule[], type: Shape): Promise<unknown> => {
  let described = type
  for (const [schema, keys] of rules) {
    const own = shapeOfSchema(schema)
    if (own) described = graft(described, keys, own)
  }
  let state = build(type, 'full', build(described, 'full'))
  const shapes = new Map(placesIn(type, state).map(([keys, shape]) => [`${keys}`, shape]))
  for (const { keys } of state ? await objectionsTo(rules, state) : []) {
    const shape = shapes.get(`${keys}`) ?? {}
    for (const guess of [...choicesOf(shape), ...guessesFor(valueAt(state, keys))]) {
      const next = withValue(state, keys, guess)
      if ((await objectionsTo(rules, next)).some((one) => same(one.keys, keys))) continue
      state = next
      break
    }
  }
  return state && !(await objectionsTo(rules, state)).length ? state : undefined
}

type Test = (value: unknown) => Promise<boolean>

/** The last whole number on the way from one that passes to `far` that still does. */
const edgeOf = async (start: number, far: number, passes: (n: number) => Promise<boolean>) => {
  if (await passes(far)) return far
  let [good, bad] = [start, far]
  while (Math.abs(bad - good) > 1) {
    const middle = Math.round((good + bad) / 2)
    if (await passes(middle)) good = middle
    else bad = middle
  }
  return good
}

const FAR_NUMBER = 2 ** 31

/** Long enough to pass any likely limit, and short enough to be quick. */
const farLength = (value: unknown): number => {
  if (!Array.isArray(value)) return 20_001
  const size = JSON.stringify(encode(value[0])).length
  return size < 50 ? 1001 : size < 500 ? 201 : 21
}

const allowedAt = async (at: string[], shape: Shape, value: unknown, takes: Test) => {
  const values = new Set<unknown>()
  const lengths = new Set<number>()
  for (const choice of choicesOf(shape)) if (await takes(choice)) values.add(choice)
  const { type, tuple, pattern, nominal } = shape.anyOf?.find((one) => fits(one, value)) ?? shape
  if (typeof value === 'number' && type) {
    for (const far of [-FAR_NUMBER, FAR_NUMBER]) values.add(await edgeOf(value, far, takes))
  } else if (type === 'string' ? !pattern && !nominal : type === 'list' && !tuple) {
    const { length } = value as unknown[]
    const passes = (n: number) => takes(resized(value, n))
    for (const far of length ? [0, farLength(value)] : []) {
      lengths.add(await edgeOf(length, far, passes))
    }
  }
  return {
    at,
    ...(values.size > 0 && { values: [...values].map(encode) }),
    ...(lengths.size > 0 && { lengths: [...lengths] }),
  }
}

/** Each place costs about a dozen runs of the schema. */
const MAX_PLACES = 400

/** What schemas take of a type. With no schema, that is all of it. */
export const limitsOf = async (rules: Rule[], type: Shape): Promise<Limits> => {
  const state = await acceptedState(rules, type)
  if (!state) return {}
  const allowed: Allowed[] = []
  const places = placesIn(type, state).sort(([a], [b]) => a.length - b.length)
  for (const [at, shape] of places.slice(0, MAX_PLACES)) {
    const takes: Test = async (value) =>
      !(await objectionsTo(rules, withValue(state, at, value), at)).length
    const value = valueAt(state, at)
    const found = (await takes(value)) && (await allowedAt(at, shape, value, takes))
    if (found && (found.values || found.lengths)) allowed.push(found)
  }
  return { state: encode(state), allowed }
}

/** The states that `Limits` stand for, each with the place that it varies. */
export function* statesWithin(limits: Limits): Generator<[state: unknown, at: string[]]> {
  const state = decode(limits.state)
  for (const { at, values = [], lengths = [] } of limits.allowed ?? []) {
    const sized = lengths.map((length) => resized(valueAt(state, at), length))
    for (const value of [...values.map(decode), ...sized]) yield [withValue(state, at, value), at]
  }
}
