import { current, isDraft } from 'immer'
import { clone, type Fields, get, isObject, isPlain } from '../common/data'

/**
 * What the app's code gave, as data that later changes may write to. Whatever is not where it was
 * in `before` is copied, since it may be a constant, a draft, or in the state twice.
 */
export const copyChanged = (given: unknown, before?: unknown): unknown => {
  if (!isObject(given) || (given === before && !Object.isFrozen(given))) return given
  const value: unknown = isDraft(given) ? current(given) : given
  if (Array.isArray(value)) {
    const earlier: unknown[] = Array.isArray(before) ? before : []
    return value.map((item, i) => copyChanged(item, earlier[i]))
  }
  if (isPlain(value)) {
    const copy = { ...value }
    for (const key in copy) {
      const field = copy[key]
      if (typeof field === 'object') copy[key] = copyChanged(field, get(before, key))
    }
    return copy
  }
  return copyInstance(value as Fields)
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
