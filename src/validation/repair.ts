import { clone, type Fields, get, isBranch, isPlain, put, same } from '../common/data'
import { fillDefaults, type MayFill } from './defaults'

/** One answer to one of a schema's issues: `keys` get `value`, or are removed if there is none. */
export interface Fix {
  issue: string[]
  keys: string[]
  /** The objects on the way to `keys`, innermost first. */
  parents: Fields[]
  old: unknown
  value: unknown
  /** Whether it only adds what is missing. */
  harmless: boolean
}

/** Where the items of each shortened list were at first, since a report gives stored positions. */
export type Positions = Map<unknown, string[]>

/**
 * Picks the least that might end an issue. An object is first offered the defaults that it lacks,
 * since a union or a plain function does not say what it misses. Then a bad value takes its default,
 * or is removed. If the schema misses it next time, the same is done to its parent: that finds the
 * item of a list or dictionary with no knowledge of the schema.
 */
const fixFor = (
  issue: string[],
  state: unknown,
  defaults: unknown,
  mayFill: MayFill,
): Fix | undefined => {
  const keys = [...issue]
  const parents = [state] as Fields[]
  for (const key of keys) parents.unshift(get(parents[0], key) as Fields)
  do {
    const old: unknown = parents.shift()
    const fallback = keys.reduce((at, key) => (isPlain(at) ? get(at, key) : undefined), defaults)
    const fill = (value: unknown) => fillDefaults(value, fallback, mayFill, keys)
    const fix = { issue, keys, parents, old, value: fill(old), harmless: true }
    if (keys.length === issue.length && !Object.is(fix.value, old)) return fix
    const value = mayFill(keys) ? fill(clone(fallback)) : undefined
    const [parent] = parents
    // An item can be removed even if it is `undefined`.
    const isItem = Array.isArray(parent) && +(keys[keys.length - 1] as string) < parent.length
    if (isItem || (isBranch(parent) && !same(old, value))) {
      return { ...fix, value, harmless: old === undefined && !isItem }
    }
  } while (keys.pop() !== undefined)
}

/** The fixes for one round. An object waits while something in it is fixed, which may be enough. */
export const chooseFixes = (
  issues: string[][],
  state: unknown,
  defaults: unknown,
  mayFill: MayFill,
): Fix[] => {
  const fixes = issues.flatMap((issue) => fixFor(issue, state, defaults, mayFill) ?? [])
  const waiting = new Set<unknown>(fixes.flatMap((fix) => fix.parents))
  return fixes.filter((fix) => !waiting.has(fix.old))
}

/** Makes fixes in place, and gives the state. Lists close up last, so that positions hold. */
export const applyFixes = (fixes: Fix[], state: unknown, positions: Positions): unknown => {
  const lists = new Set<unknown[]>()
  for (const { keys, parents, value } of fixes) {
    const [parent] = parents
    const key = keys[keys.length - 1] as string
    if (!parent) return value
    if (value === undefined) delete parent[key]
    else put(parent, key, value)
    if (Array.isArray(parent)) lists.add(parent)
  }
  for (const list of lists) {
    const before = positions.get(list)
    const kept = Object.keys(list).map((key, i) => {
      list[i] = list[+key]
      return before?.[+key] ?? key
    })
    list.length = kept.length
    positions.set(list, kept)
  }
  return state
}
