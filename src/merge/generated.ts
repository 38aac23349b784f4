import { type Fields, filterFields, get, isBranch, isPlain, same } from '../common/data'
import { byIdValueOrPosition, isNew } from './items'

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

/**
 * The shared state as one side has seen it. `base` and `twin` are two upgrades of that state, so
 * what differs between them, such as ids and times, was made by a step. There, whatever the side
 * holds counts as unchanged. `onUnmatched` hears that the side has changed a dictionary with
 * generated keys, or a list of generated ids: those ids may stand anywhere, and are not the other side's.
 */
export const baseFor = (
  side: unknown,
  base: unknown,
  twin: unknown,
  onUnmatched?: () => void,
): unknown => {
  if (same(base, twin)) return base
  if (!isBranch(base) || !isBranch(twin)) return side
  if (!isBranch(side)) return base
  const keys = Object.keys(base)
  if (isPlain(base) && same(keys, Object.keys(twin))) {
    return Object.fromEntries(
      keys.map((key) => [key, baseFor(get(side, key), base[key], twin[key], onUnmatched)]),
    )
  }
  const [items = [], first = [], second = []] = [side, base, twin].map(Object.values)
  const stripped = stripperFor(first, second)
  const seen: unknown[] = first.map(stripped)
  // Which of the base's items each of the side's is, whatever a step has made in them.
  byIdValueOrPosition(items.map(stripped), first.map(stripped)).forEach((at, i) => {
    if (!isNew(at)) seen[at] = baseFor(items[i], first[at], second[at], onUnmatched)
  })
  if (same(items, seen)) return side
  if (Array.isArray(base) && isPlain(first[0])) return seen
  onUnmatched?.()
  return null
}
