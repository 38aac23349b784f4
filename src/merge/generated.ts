import { type Fields, filterFields, get, isBranch, isPlain, same } from '../common/data'
import { byIdValueOrPosition, isNew } from './items'

const listBaseFor = (side: unknown[], base: unknown[], twin: unknown[]): unknown[] => {
  const generated = new Set(
    base.flatMap((item, i) =>
      Object.keys(isPlain(item) ? item : {}).filter(
        (key) => !same(get(item, key), get(twin[i], key)),
      ),
    ),
  )
  // Items are known by what is left of them. Of a generated text or number, that is its position.
  const stripped = (item: unknown): Fields =>
    isPlain(item) ? filterFields(item, (key) => !generated.has(key)) : {}
  const result: unknown[] = base.map(stripped)
  byIdValueOrPosition(side.map(stripped), result).forEach((identity, i) => {
    if (!isNew(identity)) result[identity] = baseFor(side[i], base[identity], twin[identity])
  })
  return result
}

/**
 * The shared state as one side has seen it. `base` and `twin` are two upgrades of that state, so
 * what differs between them, such as ids and times, was made by a step. There, whatever the side
 * holds counts as unchanged.
 */
export const baseFor = (side: unknown, base: unknown, twin: unknown): unknown => {
  if (same(base, twin)) return base
  if (!isBranch(base) || !isBranch(twin)) return side
  if (!isBranch(side)) return base
  if (Array.isArray(base)) {
    return Array.isArray(side) ? listBaseFor(side, base, twin as unknown as unknown[]) : base
  }
  const keys = Object.keys(base)
  if (same(keys, Object.keys(twin))) {
    return Object.fromEntries(
      keys.map((key) => [key, baseFor(get(side, key), base[key], twin[key])]),
    )
  }
  // A dictionary whose keys were generated cannot be matched: it is unchanged, or one value.
  const values = Object.values(side)
  return same(values, listBaseFor(values, Object.values(base), Object.values(twin))) ? side : null
}
