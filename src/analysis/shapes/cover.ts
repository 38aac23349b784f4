import { type Fields, get, isPlain, same } from '../../common/data'
import { without } from '../encoding'
import { leavesOf } from './leaves'
import { fits } from './mismatches'
import type { Shape } from './shape'

/**
 * A value of a shape, or nothing if none can be made. A `'full'` one has every optional field and
 * an item in every list; a `'least'` one has none. It keeps what fits of `hint`, since a real
 * value passes rules that the shape does not know of.
 */
export const build = (
  shape: Shape,
  size: 'full' | 'least',
  hint?: unknown,
  outerInferred?: boolean,
): unknown => {
  const inferred = shape.inferred ?? outerInferred
  const inner = (child: Shape, part?: unknown) => build(child, size, part, inferred)
  if (shape.anyOf) {
    const values = shape.anyOf
      .filter((branch) => !inferred || fits(branch, hint))
      .map((branch) => inner(branch, hint))
      .filter((value) => value !== undefined)
    return values.find((value) => (value === null) === (size === 'least')) ?? values[0]
  }
  if (shape.type === 'list') {
    const given: unknown[] = Array.isArray(hint) ? hint : []
    const { tuple = [], items, min = 0, max = Infinity } = shape
    if (inferred && given.length) return size === 'full' ? given : []
    const wanted = size === 'full' ? Math.max(tuple.length + (items ? 1 : 0), given.length) : 0
    const list = Array.from({ length: Math.min(Math.max(wanted, min), max) }, (_, i) =>
      inner(tuple[i] ?? items ?? {}, given[i]),
    ).filter((item) => item !== undefined)
    return list.length < min ? undefined : list
  }
  if (shape.type === 'object') {
    if (!shape.fields) {
      if (isPlain(hint) && Object.keys(hint).length && fits(shape, hint)) {
        return size === 'full' || inferred ? hint : {}
      }
      const item = size === 'full' && shape.items ? inner(shape.items) : undefined
      const key = keyFor(shape)
      return item === undefined || key === undefined ? {} : { [key]: item }
    }
    const fields: [string, unknown][] = []
    for (const [key, field] of Object.entries(shape.fields)) {
      const isOptional = shape.optional?.includes(key)
      const value = isOptional && size === 'least' ? undefined : inner(field, get(hint, key))
      if (value !== undefined) fields.push([key, value])
      else if (!isOptional) return undefined
    }
    return Object.fromEntries(fields)
  }
  if (inferred) return hint
  return fits(shape, hint) && hint !== '' ? hint : leavesOf(shape)[0]
}

export const keyFor = ({ keys }: Shape): string | undefined =>
  keys ? (leavesOf(keys)[0] as string | undefined) : 'key'

/** The defaults give a field's type but not its range, so their text and numbers are left alone. */
const inferredLeaves = (value: unknown, brief?: boolean): unknown[] => {
  if (typeof value === 'boolean') return [!value]
  // Every formula gives much the same for nothing, so a step's results need something.
  return brief && value === 0 ? [1] : brief && value === '' ? ['Two words'] : []
}

/**
 * Values that each differ from `start` in one place: between them, each branch of a union, each
 * optional field absent, each list empty, and the edges of each range.
 *
 * @param brief Whether they are for a snapshot's step results, where long values are unwelcome
 *   and a guessed one costs nothing.
 */
export function* around(
  shape: Shape,
  start: unknown,
  brief?: boolean,
  outerInferred?: boolean,
): Generator<unknown> {
  const inferred = shape.inferred ?? outerInferred
  /** The other values for a place that now holds `value`, which may be nothing or not fit. */
  function* others(child: Shape, value: unknown): Generator<unknown> {
    const full = build(child, 'full', value, inferred)
    const from = fits(child, value) ? value : full
    if (from === undefined) return
    if (!same(from, value)) yield from
    yield* around(child, from, brief, inferred)
  }
  if (shape.anyOf) {
    for (const branch of shape.anyOf) {
      if (!inferred || fits(branch, start)) yield* others(branch, start)
    }
  } else if (shape.type === 'list' && Array.isArray(start)) {
    const { tuple = [], items, min = 0 } = shape
    if (start.length > min) yield start.slice(0, min)
    for (const [i, child] of [...tuple, ...(items ? [items] : [])].entries()) {
      if (i > start.length || i >= (shape.max ?? Infinity)) break
      for (const item of others(child, start[i])) yield Object.assign([...start], { [i]: item })
    }
  } else if (shape.type === 'object' && isPlain(start)) {
    const places = Object.entries(shape.fields ?? {})
    const key = shape.fields ? keyFor(shape) : (Object.keys(start)[0] ?? keyFor(shape))
    if (shape.items && key !== undefined) places.push([key, shape.items])
    if (shape.items && !shape.fields && Object.keys(start).length) yield {}
    for (const [name, child] of places) {
      if (shape.optional?.includes(name) && name in start) yield without(start, name)
      for (const value of others(child, get(start, name)))
        yield { ...start, [name]: value } as Fields
    }
    const absent = shape.optional ?? []
    if (absent.length > 1) yield absent.reduce(without, start)
  } else {
    const leaves = inferred ? inferredLeaves(start, brief) : leavesOf(shape, brief)
    yield* leaves.filter((value) => !same(value, start))
  }
}

/** A fixed set of states that reaches every part of a shape. The fullest comes first. */
export const cover = (shape: Shape, sample: unknown, brief?: boolean): unknown[] => {
  const full = build(shape, 'full', sample)
  if (full === undefined) return []
  const least = build(shape, 'least', sample)
  return [full, ...around(shape, full, brief), ...(least === undefined ? [] : [least])]
}
