import fc, { type Arbitrary } from 'fast-check'
import { get } from '../../common/data'
import { around, build, keyFor } from './cover'
import { leavesOf } from './leaves'
import { fits } from './mismatches'
import type { Shape } from './shape'

const oneOf = (values: unknown[]) => (values.length ? fc.constantFrom(...values) : undefined)

const leaf = (shape: Shape): Arbitrary<unknown> | undefined => {
  const edges = oneOf(leavesOf(shape, true))
  if (!edges || shape.pattern || shape.format) return edges
  if (shape.type === 'string') {
    const { min = 0, max = min + 12 } = shape
    return fc.oneof(edges, fc.string({ minLength: min, maxLength: Math.min(max, min + 12) }))
  }
  if (shape.type !== 'number' && shape.type !== 'integer') return edges
  const end = shape.max ?? shape.below
  const start = shape.min ?? shape.above ?? Math.min(-100, (end ?? 0) - 100)
  const [min, max] = [Math.floor(start) + 1, Math.ceil(end ?? start + 1000) - 1]
  return min <= max && Number.isSafeInteger(max - min)
    ? fc.oneof(edges, fc.integer({ min, max }))
    : edges
}

const arbitraryOf = (
  shape: Shape,
  hint: unknown,
  outerInferred?: boolean,
): Arbitrary<unknown> | undefined => {
  const inferred = shape.inferred ?? outerInferred
  const inner = (child: Shape, part?: unknown) => arbitraryOf(child, part, inferred)
  if (shape.fields) {
    const fields = Object.entries(shape.fields).map(([key, field]) => {
      const value = inner(field, get(hint, key))
      const absent = shape.optional?.includes(key) ? [fc.constant([])] : []
      return [...(value ? [value.map((made) => [[key, made]])] : []), ...absent]
    })
    if (fields.some((choices) => !choices.length)) return undefined
    return fc
      .tuple(...fields.map((choices) => fc.oneof(...choices)))
      .map((entries) => Object.fromEntries(entries.flat()))
  }
  if (inferred || shape.tuple || (!shape.type && !shape.anyOf && !shape.enum)) {
    const start = build(shape, 'full', hint, inferred)
    return start === undefined
      ? undefined
      : oneOf([start, ...around(shape, start, false, inferred)])
  }
  if (shape.anyOf) {
    const branches = shape.anyOf.flatMap(
      (branch) => inner(branch, fits(branch, hint) ? hint : undefined) ?? [],
    )
    return branches.length ? fc.oneof(...branches) : undefined
  }
  if (shape.type !== 'list' && shape.type !== 'object') return leaf(shape)
  const { min = 0, max = Infinity } = shape
  const item = shape.items && inner(shape.items, Object.values(hint ?? {})[0])
  const list: Arbitrary<unknown[]> | undefined = item
    ? fc.array(item, { minLength: min, maxLength: Math.min(max, min + 3) })
    : min
      ? undefined
      : fc.constant([])
  if (shape.type === 'list') return list
  const keys = shape.keys ? leavesOf(shape.keys, true) : [keyFor(shape), 'other', 'third']
  return list?.map((items) =>
    Object.fromEntries(items.slice(0, keys.length).map((value, i) => [keys[i], value])),
  )
}

export interface Chance {
  /** The same seed gives the same records. 1 by default. */
  seed?: number
  /** How many random records each version gets, beside the fixed ones. 50 by default. */
  runs?: number
}

/** Random states of a shape, for the combinations that `cover` does not try. */
export const random = (
  shape: Shape,
  sample: unknown,
  { seed = 1, runs = 50 }: Chance,
): unknown[] => {
  const arbitrary = runs > 0 ? arbitraryOf(shape, sample) : undefined
  return arbitrary ? fc.sample(arbitrary, { seed, numRuns: runs }) : []
}
