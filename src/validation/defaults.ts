import { clone, type Fields, get, isPlain, put } from '../common/data'

/** Whether the defaults may be used for a field, given the keys that lead to it. */
export type MayFill = (trail: string[]) => boolean

/** An action, or a group of nothing but actions, which JSON stores as `{}`. */
const isAction = (value: unknown): boolean =>
  typeof value === 'function' ||
  (isPlain(value) && Object.keys(value).length > 0 && Object.values(value).every(isAction))

/**
 * Walks the defaults beside the state, and lets `choose` pick each field's value. Only plain
 * objects are entered, so lists and `null` stay as they were stored.
 */
const beside = (
  state: unknown,
  defaults: unknown,
  choose: (stored: unknown, fallback: unknown, trail: string[]) => unknown,
  trail: string[] = [],
): unknown => {
  if (!isPlain(state) || !isPlain(defaults)) return state
  let copy: Fields | undefined
  for (const [key, fallback] of Object.entries(defaults)) {
    const keys = [...trail, key]
    const stored = get(state, key)
    const value = beside(choose(stored, fallback, keys), fallback, choose, keys)
    if (!Object.is(value, stored)) {
      copy ??= { ...state }
      if (value === undefined) delete copy[key]
      else put(copy, key, value)
    }
  }
  return copy ?? state
}

/** Gives missing fields their defaults, and leaves out actions, which no schema describes. */
export const fillDefaults = (
  state: unknown,
  defaults: unknown,
  mayFill: MayFill,
  base?: string[],
): unknown =>
  beside(
    state,
    defaults,
    (stored, fallback, trail) =>
      isAction(fallback)
        ? undefined
        : stored === undefined && mayFill(trail)
          ? clone(fallback)
          : stored,
    base,
  )

/** The keys of each default below the top level that the state lacks. */
export const absentDefaults = (state: unknown, defaults: unknown): string[][] => {
  const absent: string[][] = []
  beside(state, defaults, (stored, fallback, trail) => {
    const isAbsent = stored === undefined && fallback !== undefined && !isAction(fallback)
    if (isAbsent && trail.length > 1) absent.push(trail)
    return stored
  })
  return absent
}

export const restoreActions = (state: unknown, defaults: unknown): unknown =>
  beside(state, defaults, (stored, fallback) => (isAction(fallback) ? fallback : stored))
