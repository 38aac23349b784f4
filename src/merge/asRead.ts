import { get, isPlain, same } from '../common/data'
import { idOf } from './items'

/**
 * What an older release has `read` of a newer record, in today's shape but with no value converted
 * again. `upgraded` is the same after all of that release's steps. A field that they add is one that the older release
 * could not see, so it comes from the `record`, where that has it.
 */
export const inTodaysShape = (read: unknown, upgraded: unknown, record?: unknown): unknown => {
  if (read === undefined) return record === undefined ? upgraded : record
  // What the older release has made itself does need all of the steps.
  if (same(upgraded, record)) return record
  if (Array.isArray(read) && Array.isArray(upgraded) && read.length === upgraded.length) {
    const stored = Array.isArray(record) ? record : []
    const byId = new Map(stored.map((item) => [idOf(item), item]))
    return read.map((item, i) => {
      const id = idOf(upgraded[i])
      if (id !== undefined) return inTodaysShape(item, upgraded[i], byId.get(id))
      // With no `id`, the item in the same place is this one only if the two agree.
      const isSameItem = same(inTodaysShape(item, upgraded[i], stored[i]), stored[i])
      return isSameItem ? stored[i] : inTodaysShape(item, upgraded[i])
    })
  }
  if (!isPlain(read) || !isPlain(upgraded)) return read
  const has = (fields: unknown, key: string) => get(fields, key) !== undefined
  // The record shows best which fields there are today, since a step may have moved one twice.
  const keys = Object.keys({ ...read, ...upgraded }).filter(
    (key) => has(record, key) || (has(upgraded, key) && (has(read, key) || !isPlain(record))),
  )
  return Object.fromEntries(
    keys.map((key) => [key, inTodaysShape(get(read, key), get(upgraded, key), get(record, key))]),
  )
}
