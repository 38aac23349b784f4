// To learn whether code depends on a stored value, the command runs it again with another value.
import { clone, isPlain } from '../common/data'
import { mapPath } from '../common/paths'

/** A value of the same form, in which every string, number and flag is another. */
export const scrambled = (value: unknown): unknown => {
  if (typeof value === 'number') return value * 3 + 7
  if (typeof value === 'string') return `x${value} x`
  if (typeof value === 'boolean') return !value
  if (value instanceof Date) return new Date(+value + 40 * 86_400_000)
  if (value instanceof Set) return new Set([...value].map(scrambled))
  if (value instanceof Map) return new Map([...value].map(([key, one]) => [key, scrambled(one)]))
  if (Array.isArray(value)) return value.map(scrambled)
  if (!isPlain(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, scrambled(one)]))
}

/** The values that a state has at a path, in which `*` is each item. */
export const valuesAt = (state: unknown, path: string[]): unknown[] => {
  const found: unknown[] = []
  mapPath(state, path, (value) => {
    if (value !== undefined) found.push(value)
    return value
  })
  return found
}

/** A copy of a state, with `change`'s result in place of each value that it has at a path. */
export const substituted = (
  state: unknown,
  path: string[],
  change: (value: unknown) => unknown,
): unknown => mapPath(clone(state), path, (value) => (value === undefined ? value : change(value)))
