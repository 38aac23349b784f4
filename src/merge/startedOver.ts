import { get, isPlain, same } from '../common/data'
import { byIdOrValue, isNew } from './items'

/** What has become of each value that was not its default: `'kept'`, or the kind that is gone. */
const fatesOf = (side: unknown, base: unknown, fallback: unknown): string[] => {
  if (same(base, fallback)) return []
  if (isPlain(base)) {
    return Object.keys(base).flatMap((key) =>
      fatesOf(get(side, key), base[key], get(fallback, key)),
    )
  }
  if (!Array.isArray(base)) return [same(side, base) ? 'kept' : typeof base]
  return base.length
    ? [Array.isArray(side) && !byIdOrValue(side, base).every(isNew) ? 'kept' : 'list']
    : []
}

/**
 * Whether a side has let go of all that the user had, as a logout does: of every item and every
 * value, a text among them. What it holds now may be another account's.
 */
export const hasStartedOver = (side: unknown, base: unknown, defaults: unknown): boolean => {
  const fates = fatesOf(side, base, defaults)
  return fates.includes('list') && fates.includes('string') && !fates.includes('kept')
}
