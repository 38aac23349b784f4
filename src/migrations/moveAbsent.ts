import { type Fields, get, isPlain, put } from '../common/data'
import { mapPath } from '../common/paths'
import type { PendingStep } from './chain'

const leavesOf = (value: unknown, keys: string[] = []): string[][] =>
  isPlain(value)
    ? Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, [...keys, key]))
    : [keys]

/**
 * Where the defaults that a state lacked are once these steps have run. Only a `rename` can be
 * followed: it is run on a state that holds nothing but those places.
 */
export const moveAbsent = (absent: string[][], steps: PendingStep[]): string[][] => {
  let places: unknown = {}
  for (const keys of absent) {
    keys.reduce((parent, key, i) => {
      put(parent, key, i === keys.length - 1 ? true : (get(parent, key) ?? {}))
      return parent[key] as Fields
    }, places as Fields)
  }
  for (const { keys, changes } of steps) {
    for (const change of changes) {
      const isRename = 'undo' in change && !change.isAdd
      if (isRename)
        places = mapPath(places, keys, (part) => (isPlain(part) ? change.apply(part, []) : part))
    }
  }
  return leavesOf(places)
}
