import microdiff from 'microdiff'
import { clone, type Fields, isBranch, isObject, isPlain, put } from '../common/data'
import { type AnyPath, keysOf } from '../common/paths'
import { encode, valueAt } from './encoding'

/** One value that differs. An added value has no `before`, and a removed one has no `after`. */
export interface Difference {
  readonly path: (string | number)[]
  readonly before?: unknown
  readonly after?: unknown
}

/** microdiff takes `constructor` for a key of every object, and does not look into a Map or Set. */
const comparable = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(comparable)
  if (!isPlain(value)) return isObject(value) ? `\0${JSON.stringify(encode(value))}` : value
  const copy: Fields = Object.create(null)
  for (const [key, field] of Object.entries(value)) {
    if (field !== undefined) copy[key] = comparable(field)
  }
  return copy
}

export const diff = (before: unknown, after: unknown): Difference[] =>
  microdiff([comparable(before)], [comparable(after)], { cyclesFix: false }).map((found) => {
    const path = found.path.slice(1)
    return {
      path,
      ...(found.type !== 'CREATE' && { before: valueAt(before, path) }),
      ...(found.type !== 'REMOVE' && { after: valueAt(after, path) }),
    }
  })

/** How a snapshot writes one state in terms of another. Both are encoded. */
export type Patch = ({ set: AnyPath; to: unknown } | { remove: AnyPath })[]

/** A path as the field changes take it: dotted, unless that would be ambiguous. */
export const pathOf = (keys: readonly (string | number)[]): AnyPath =>
  keys.length && keys.every((key) => !`${key}`.includes('.')) ? keys.join('.') : keys

export const patchBetween = (before: unknown, after: unknown): Patch =>
  diff(before, after).map((found) =>
    'after' in found
      ? { set: pathOf(found.path), to: found.after }
      : { remove: pathOf(found.path) },
  )

export const applyPatch = (before: unknown, patch: Patch): unknown => {
  const root: Fields = { state: clone(before) }
  for (const entry of patch) {
    const keys = ['state', ...keysOf('set' in entry ? entry.set : entry.remove)]
    const key = keys.pop() as string
    const parent = valueAt(root, keys)
    if (!isBranch(parent))
      throw new Error(`there is no place for ${keys.slice(1).join('.')}.${key}`)
    if ('set' in entry) put(parent, key, clone(entry.to))
    // A diff only ever removes the end of a list.
    else if (Array.isArray(parent)) parent.splice(+key)
    else delete parent[key]
  }
  return root.state
}
