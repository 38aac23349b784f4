import { get, isPlain, same } from '../common/data'
import { byIdOrValue } from './items'

/** What has become of each item, and of each value that was not its default: `'kept'`, or the kind that is gone. */
const fatesOf = (side: unknown, base: unknown, fallback: unknown): string[] => {
  if (same(base, fallback)) return []
  if (isPlain(base)) {
    return Object.keys(base).flatMap((key) =>
      fatesOf(get(side, key), base[key], get(fallback, key)),
    )
  }
  if (!Array.isArray(base)) return [same(side, base) ? 'kept' : typeof base]
  const left = new Set(byIdOrValue(Array.isArray(side) ? side : [], base))
  return base.map((_, i) => (left.has(i) ? 'kept item' : 'item'))
}

/**
 * Whether a side has let go of what the user had, as a logout does: of every item, of a text, and of
 * most other values. A theme or a language may outlive a logout. What the side holds now may be
 * another account's.
 */
export const hasStartedOver = (side: unknown, base: unknown, defaults: unknown): boolean => {
  const fates = fatesOf(side, base, defaults)
  const kept = fates.filter((fate) => fate === 'kept').length
  return (
    fates.includes('item') &&
    fates.includes('string') &&
    !fates.includes('kept item') &&
    kept * 3 <= fates.length
  )
}
