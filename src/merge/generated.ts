import { type Fields, filterFields, get, isBranch, isPlain, same } from '../common/data'
import { byIdValueOrPosition, type Identity, isNew } from './items'

/** Takes from an item the fields that a step has made. */
const stripperFor = (base: unknown[], twin: unknown[]): ((item: unknown) => Fields) => {
  const generated = new Set(
    base.flatMap((item, i) =>
      Object.keys(isPlain(item) ? item : {}).filter(
        (key) => !same(get(item, key), get(twin[i], key)),
      ),
    ),
  )
  // Items are known by what is left of them. Of a generated text or number, that is its position.
  return (item) => (isPlain(item) ? filterFields(item, (key) => !generated.has(key)) : {})
}

/** Which of the base's items each of a side's is, whatever a step has made in them. */
export const matchItems = (side: unknown[], base: unknown[], twin: unknown[]): Identity[] => {
  const stripped = stripperFor(base, twin)
  return byIdValueOrPosition(side.map(stripped), base.map(stripped))
}

const listBaseFor = (side: unknown[], base: unknown[], twin: unknown[]): unknown[] => {
  const result: unknown[] = base.map(stripperFor(base, twin))
  matchItems(side, base, twin).forEach((identity, i) => {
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
