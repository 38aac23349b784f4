import { type Fields, get, isPlain, put } from '../../src/common/data'
import type { Report } from '../../src/opening/report'

/**
 * Whether a nested store has read a record of its own. If it has found none, or could not read its
 * key, its parent's copy may be the only one.
 */
export const hasOwnState = (report?: Report): boolean => report?.from !== undefined

/**
 * Keeps the live state of nested persisted reducers out of the way of a parent that persists them
 * too. Each has a record of its own, and the parent's copy may be older. `isOwn` says whether
 * such a state must stay.
 */
export const keepNested = (
  state: unknown,
  live: unknown,
  isOwn: (part: Fields) => unknown,
  depth = 0,
): unknown => {
  // No reducer is nested this deep, and a transform may give a cyclic state.
  if (depth > 6 || state === live || !isPlain(state) || !isPlain(live)) return state
  let copy: Fields | undefined
  for (const [key, value] of Object.entries(state)) {
    const part = get(live, key)
    const next =
      isPlain(part) && part._persist && value !== part
        ? { ...(value as Fields), ...(isOwn(part) ? part : {}), _persist: part._persist }
        : keepNested(value, part, isOwn, depth + 1)
    if (next !== value) {
      copy ??= { ...state }
      put(copy, key, next)
    }
  }
  return copy ?? state
}
