import { same } from '../common/data'
import type { Sides } from './merge'

const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

/** Whether a side still has all of the base's items, unchanged and in their order. */
const onlyAdds = (side: unknown, base: unknown): boolean => {
  const wanted = itemsOf(base)
  let found = 0
  for (const item of itemsOf(side)) if (same(item, wanted[found])) found++
  return found >= wanted.length
}

/**
 * Whether two changes to one value conflict, whatever their results. Two increments of a number
 * look like one, and other fields may depend on what a list holds.
 */
export const overlaps = ([ours, ourBase, theirs, theirBase]: Sides): boolean =>
  typeof (ours ?? ourBase) === 'number' || !onlyAdds(ours, ourBase) || !onlyAdds(theirs, theirBase)
