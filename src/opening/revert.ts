import { type Fields, get, isPlain, put } from '../common/data'

/**
 * Takes the `persisted` part of a state back to its initial values, and leaves the rest. A host
 * merges a record into what is there, so without this a field that the record lacks would stay.
 */
export const revert = (state: unknown, persisted: unknown, initial: unknown): unknown => {
  if (state === persisted || !isPlain(state) || !isPlain(persisted) || !isPlain(initial))
    return initial
  const next: Fields = { ...initial, ...state }
  for (const key of Object.keys(persisted)) {
    put(next, key, revert(get(state, key), persisted[key], get(initial, key)))
    if (next[key] === undefined) delete next[key]
  }
  return next
}
