import { type Fields, get, isObject, isPlain, put, same } from '../common/data'
import { idOf } from './items'

const shareItems = (own: unknown[], next: unknown[]): unknown[] => {
  let byId: Map<unknown, unknown> | undefined
  const items = next.map((item, i) => {
    const id = (item as Fields | undefined)?.id
    if (id === (own[i] as Fields | undefined)?.id) return share(own[i], item)
    byId ??= new Map(own.map((each) => [idOf(each), each]))
    return share(byId.get(id), item)
  })
  return own.length === items.length && items.every((item, i) => item === own[i]) ? own : items
}

const shareFields = (own: Fields, next: Fields): Fields => {
  let copy: Fields | undefined
  for (const key in next) {
    if (own[key] === next[key]) continue
    const value = share(get(own, key), next[key])
    if (Object.is(value, own[key])) continue
    copy ??= { ...own }
    put(copy, key, value)
  }
  for (const key in own) {
    if (own[key] === next[key]) continue
    // JSON has no place for these, so they have not been deleted.
    const isUnstorable = own[key] === undefined || typeof own[key] === 'function'
    if (isUnstorable || get(next, key) !== undefined) continue
    copy ??= { ...own }
    delete copy[key]
  }
  return copy ?? own
}

/** Whether `stored` is what JSON makes of a value that it cannot hold, such as a Date. */
const isStoredAs = (own: unknown, stored: unknown): boolean =>
  !(isObject(stored) && !isPlain(stored) && !Array.isArray(stored)) &&
  JSON.stringify(own) === JSON.stringify(stored)

/**
 * `next`, made of the parts of `own` wherever they are stored alike. Those parts keep their identity,
 * so React renders only what has changed, and a Date stays a Date.
 */
export const share = (own: unknown, next: unknown): unknown => {
  if (own === next || own === undefined) return next
  if (Array.isArray(own)) return Array.isArray(next) ? shareItems(own, next) : next
  if (isPlain(own)) return isPlain(next) ? shareFields(own, next) : next
  if (typeof own === 'string' || typeof own === 'bigint') return next
  return same(own, next) || isStoredAs(own, next) ? own : next
}
