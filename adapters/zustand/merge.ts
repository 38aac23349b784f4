import { type Fields, filterFields, isPlain, same } from '../../src/common/data'
import { emptyStates } from '../../src/common/formats'
import type { Applying } from '../../src/opening/host'
import { revert } from '../../src/opening/revert'
import type { Options } from './host'

export const persistedPart = (options: Options, whole: Fields): unknown => {
  // The host calls it only on a change, so it may not be ready for the initial state.
  try {
    return options.partialize?.({ ...whole })
  } catch {}
}

/** The store's state once the app's `merge`, or the host's, has put in what was loaded. */
export const merge = (
  options: Options,
  initial: Fields,
  current: Fields,
  loaded: unknown,
  how?: Applying,
): Fields => {
  // A `merge` is used to getting no actions. The store has them already.
  const persisted = isPlain(loaded)
    ? filterFields(loaded, (_, value) => typeof value !== 'function')
    : loaded
  const isReplacing = how && persisted !== undefined
  const merged = options.merge(
    emptyStates.has(loaded as object) ? emptyStates.get(loaded as object) : persisted,
    isReplacing ? (revert(current, persistedPart(options, current), initial) as Fields) : current,
  )
  // Where `partialize` reshapes the state, there is no telling which fields it takes.
  const isLeft =
    how === 'reset' && !same(persistedPart(options, merged), persistedPart(options, initial))
  return isLeft ? initial : merged
}
