import { get, isPlain, same } from '../../common/data'
import { fieldOf, type Shape, typeOf, union } from './shape'

/** Where a value stands in a state. */
interface Place {
  keys: string[]
  /** `keys`, with `*` for an item. */
  path: string[]
  inferred?: boolean
  fallback?: boolean
}

export interface Mismatch extends Place {
  kind: 'missing' | 'unknown' | 'refused'
  value: unknown
  /** What was expected there. For an unknown field, the object that does not name it. */
  shape: Shape
}

export const matchesPattern = (pattern: string, text: string): boolean =>
  // A shape does not keep a pattern's flags, so it allows for them.
  ['i', 'iu'].some((flags) => {
    try {
      return new RegExp(pattern, flags).test(text)
    } catch {
      return false
    }
  })

/** Whether a value fits, whatever is inside it. */
const fitsItself = (shape: Shape, value: unknown): boolean => {
  if (shape.enum) return shape.enum.some((option) => same(option, value))
  if (!shape.type) return true
  if (shape.type === 'integer' ? !Number.isInteger(value) : shape.type !== typeOf(value))
    return false
  if (shape.pattern && !matchesPattern(shape.pattern, `${value}`)) return false
  const size = typeof value === 'string' || Array.isArray(value) ? value.length : value
  if (typeof size !== 'number') return true
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = shape
  return size >= min && size <= max && size > above && size < below
}

/** Whether a schema would object. Most let an unknown field pass. */
export const isRefusal = ({ kind, shape }: Mismatch): boolean =>
  kind !== 'unknown' || !!shape.strict

/** Judges a value by the branch that it was meant to be. */
const inUnion = (shape: Shape, branches: Shape[], value: unknown, place: Place): Mismatch[] => {
  const depth = place.keys.length
  const candidates = branches
    .map((branch) => mismatches(branch, value, place))
    .filter((found) => !found.some(({ keys }) => keys.length === depth))
  if (!candidates.length) return [{ ...place, kind: 'refused', value, shape }]
  const tagOf = (found: Mismatch[]) =>
    found.find(
      (one) =>
        one.kind === 'refused' && one.keys.length === depth + 1 && one.shape.enum?.length === 1,
    )
  const meant = candidates.filter((found) => !tagOf(found))
  if (!meant.length) {
    const tags = candidates.flatMap((found) => tagOf(found) ?? [])
    return [{ ...(tags[0] as Mismatch), shape: union(tags.map((tag) => tag.shape)) }]
  }
  const refusals = (found: Mismatch[]) => found.filter(isRefusal).length
  return meant.sort((a, b) => refusals(a) - refusals(b) || a.length - b.length)[0] ?? []
}

/** Every way in which a value departs from a shape. */
export const mismatches = (
  shape: Shape,
  value: unknown,
  outer: Place = { keys: [], path: [] },
): Mismatch[] => {
  const place: Place = {
    ...outer,
    inferred: shape.inferred ?? outer.inferred,
    fallback: shape.fallback ?? outer.fallback,
  }
  if (shape.anyOf) return inUnion(shape, shape.anyOf, value, place)
  if (!fitsItself(shape, value)) return [{ ...place, kind: 'refused', value, shape }]
  const at = (key: string, name = key): Place => ({
    ...place,
    keys: [...place.keys, key],
    path: [...place.path, name],
  })
  if (Array.isArray(value)) {
    return value.flatMap((item, i) => {
      const fixed = shape.tuple?.[i]
      return mismatches(fixed ?? shape.items ?? {}, item, at(`${i}`, fixed ? `${i}` : '*'))
    })
  }
  if (value instanceof Map || value instanceof Set) {
    const items: unknown[] = [...value.values()]
    return items.flatMap((item, i) => mismatches(shape.items ?? {}, item, at(`${i}`, '*')))
  }
  if (!isPlain(value)) return []
  return Object.keys({ ...shape.fields, ...value }).flatMap((key): Mismatch[] => {
    const [field, child] = [fieldOf(shape, key), get(value, key)]
    if (child === undefined || typeof child === 'function') {
      const isMissing = field && !shape.optional?.includes(key)
      return isMissing ? [{ ...at(key), kind: 'missing', value: undefined, shape: field }] : []
    }
    if (field) return mismatches(field, child, at(key))
    if (shape.items) return mismatches(shape.items, child, at(key, '*'))
    return shape.fields ? [{ ...at(key), kind: 'unknown', value: child, shape }] : []
  })
}

export const fits = (shape: Shape, value: unknown): boolean =>
  value !== undefined && !mismatches(shape, value).length
