import { clone, type Fields, get, isBranch, put } from './data'

/** A dotted path, or a list of keys where one holds a dot. `*` is each item. */
export type AnyPath = string | readonly (string | number)[]

export const keysOf = (path: AnyPath): string[] =>
  typeof path === 'string' ? path.split('.') : path.map(String)

/** Whether `keys` lead to or through what `start` matches. */
export const startsWith = (keys: readonly string[], start: readonly string[]): boolean =>
  start.length <= keys.length && start.every((key, i) => key === '*' || key === keys[i])

/**
 * Replaces each value that `keys` lead to, and copies only what lies on the way to a change.
 * `change` gets `undefined` for an absent field, and removes one by returning that.
 */
export const mapPath = (
  value: unknown,
  keys: string[],
  change: (value: unknown, trail: string[]) => unknown,
  trail: string[] = [],
): unknown => {
  const next = keys[trail.length]
  if (next === undefined) return change(value, trail)
  if (!isBranch(value)) return value
  let copy: Fields | undefined
  for (const key of next === '*' ? Object.keys(value) : [next]) {
    const before = get(value, key)
    const after = mapPath(before, keys, change, [...trail, key])
    if (after !== before) {
      copy ??= (Array.isArray(value) ? [...value] : { ...value }) as Fields
      if (after === undefined) delete copy[key]
      else put(copy, key, after)
    }
  }
  // `flat(0)` closes the gaps that removed items left.
  return Array.isArray(copy) ? copy.flat(0) : (copy ?? value)
}

/** `target`, with the values that `source` has at `paths`. With no paths, that is all of `source`. */
export const takePaths = (
  target: unknown,
  source: unknown,
  paths: readonly AnyPath[] = [[]],
): unknown =>
  paths.reduce(
    (state: unknown, path) =>
      mapPath(state, keysOf(path), (_, trail) => clone(trail.reduce(get, source))),
    target,
  )
