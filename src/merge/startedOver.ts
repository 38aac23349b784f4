import { get, isBlank, isPlain, same } from '../common/data'
import { byIdOrValue } from './items'

/** A name, an id or a token is empty by default. A value with a default of its own is a setting. */
const isName = (value: unknown, fallback: unknown, key: string): boolean =>
  !fallback &&
  (typeof value === 'string' ||
    (typeof value === 'number' && (fallback === null || /(^|_)id$|I[dD]$/.test(key))))

/** What has become of each item, and of each value that was not its default: `'kept'`, or the kind that is gone. */
const fatesOf = (side: unknown, base: unknown, fallback: unknown, name = ''): string[] => {
  if (same(base, fallback)) return []
  if (isPlain(base)) {
    const keys = Object.keys(base)
    // A dictionary that starts empty is a list by another name.
    if (same(fallback, {}))
      return keys.map((key) => (get(side, key) === undefined ? 'item' : 'kept item'))
    return keys.flatMap((key) => fatesOf(get(side, key), base[key], get(fallback, key), key))
  }
  const kind = isName(base, fallback, name) ? 'name' : 'setting'
  if (!Array.isArray(base)) return [same(side, base) ? 'kept' : kind]
  const left = new Set(byIdOrValue(Array.isArray(side) ? side : [], base))
  return base.map((_, i) => (left.has(i) ? 'kept item' : 'item'))
}

/**
 * Whether a side has let go of what the user had, as a logout does: of a name, of every item, and of
 * most other values, since a theme or a language may outlive it. What the side holds now may be
 * another account's. If it is known to have gone through the defaults, another name is enough.
 */
export const hasStartedOver = (
  side: unknown,
  base: unknown,
  defaults: unknown,
  wasCleared?: boolean,
): boolean => {
  const fates = fatesOf(side, base, defaults)
  const kept = fates.filter((fate) => fate === 'kept').length
  const hasLetGo =
    fates.includes('item') && !fates.includes('kept item') && kept * 3 <= fates.length
  const hasOtherName = wasCleared && fatesOf(base, side, defaults).includes('name')
  return fates.includes('name') && (hasLetGo || !!hasOtherName)
}

/** Whether a change looks like a logout. One that leaves only defaults needs no item to let go of. */
export const isLogout = (
  state: unknown,
  base: unknown,
  defaults: unknown,
  wasCleared?: boolean,
): boolean =>
  isBlank(defaults, state)
    ? fatesOf(state, base, defaults).includes('name')
    : hasStartedOver(state, base, defaults, wasCleared)

/** Whether two states have different names, or tokens, in one place. */
export const hasTwoNames = (one: unknown, other: unknown, fallback: unknown, name = ''): boolean =>
  isPlain(one)
    ? Object.keys(one).some((key) =>
        hasTwoNames(one[key], get(other, key), get(fallback, key), key),
      )
    : one !== other && [one, other].every((value) => value && isName(value, fallback, name))

/** Whether both sides began logged out, have since been given different names, and hold items to mix. */
export const areTwoLogins = (
  one: unknown,
  other: unknown,
  base: unknown,
  defaults: unknown,
): boolean => {
  const holds = (state: unknown, kind: string) => fatesOf(undefined, state, defaults).includes(kind)
  const wasLoggedOut = !holds(base, 'name') && !holds(base, 'item')
  return (
    wasLoggedOut &&
    hasTwoNames(one, other, defaults) &&
    (holds(one, 'item') || holds(other, 'item'))
  )
}
