import { type Fields, get, isPlain, put } from '../common/data'

/**
 * Puts a newer release's fields back into a state that is about to be saved. A field is unknown if
 * `stored` has it and neither `state` nor `base`, the store's state at the last load or save, does.
 */
export const keepUnknown = (state: unknown, stored: unknown, base: unknown): unknown => {
  if (Array.isArray(state) && Array.isArray(stored)) {
    const before: unknown[] = Array.isArray(base) ? base : []
    const identify = (item: unknown): unknown => get(item, 'id') ?? item
    const finderOf = (list: unknown[]) => {
      const index = new Map(list.map((item, i) => [identify(item), i]))
      // Of items that share an `id`, the one that has not moved is meant.
      return (id: unknown, i: number) => (identify(list[i]) === id ? i : index.get(id))
    }
    const [inState, inStored, inBase] = [finderOf(state), finderOf(stored), finderOf(before)]
    return state.map((item, i) => {
      const id = identify(item)
      // An item with no `id` that was edited is known by its position alone.
      const was =
        inBase(id, i) ?? (id === item && inState(identify(before[i]), i) === undefined ? i : -1)
      const at = inStored(id, i) ?? (id === item && stored.length === before.length ? was : -1)
      return keepUnknown(item, stored[at], before[was])
    })
  }
  if (!isPlain(state) || !isPlain(stored)) return state
  const copy: Fields = { ...state }
  for (const [key, value] of Object.entries(stored)) {
    const own = get(state, key)
    if (own !== undefined) put(copy, key, keepUnknown(own, value, get(base, key)))
    else if (get(base, key) === undefined) put(copy, key, value)
  }
  return copy
}
