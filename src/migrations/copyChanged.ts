import { isDraft } from 'immer'
import { clone, type Fields, get, isObject, isPlain, put } from '../common/data'
import { contentOf, takeCopy } from './draftState'

/**
 * What the app's code gave, as data that later changes may write to. Whatever is not where it was
 * in `before` is copied, since it may be a constant, a draft, or in the state twice.
 */
export const copyChanged = (given: unknown, before?: unknown): unknown => {
  if (!isObject(given)) return given
  const taken = given === before ? undefined : takeCopy(given)
  const value: unknown = taken ?? (given === before ? given : contentOf(given))
  if (value === before && !Object.isFrozen(value)) return value
  if (Array.isArray(value)) {
    const earlier: unknown[] = Array.isArray(before) ? before : []
    return value.map((item, i) => copyChanged(item, earlier[i]))
  }
  if (!isPlain(value)) return copyInstance(value as object)
  const copy = taken ? value : {}
  for (const key in value) {
    const field = value[key]
    if (typeof field === 'object') put(copy, key, copyChanged(field, get(before, key)))
    else if (!taken) put(copy, key, field)
  }
  return copy
}

const copyInstance = (value: object): unknown => {
  const items = () => copyChanged(Array.from(value as Iterable<unknown>)) as [unknown, unknown][]
  if (value.constructor === Map) return new Map(items())
  if (value.constructor === Set) return new Set(items())
  // One of the app's own cannot be copied, but it may have been given a draft: `new Doc(draft.text)`.
  for (const [key, field] of ArrayBuffer.isView(value) ? [] : Object.entries(value)) {
    if (isDraft(field)) (value as Fields)[key] = copyChanged(field)
  }
  return clone(value)
}
