import { get, isPlain } from '../common/data'
import { asJson } from '../common/text'

/** Which item this is: its position in the base list or, for a new item, a key of its own. */
export type Identity = number | string

/** Gives the identity of each item of a list, given the list that it was made from. */
export type Identify = (items: unknown[], base: unknown[]) => Identity[]

export const isNew = (identity: Identity): identity is string => typeof identity === 'string'

export const idOf = (item: unknown): unknown => get(item, 'id') ?? undefined

const inKeyOrder = (_: string, value: unknown): unknown =>
  isPlain(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : asJson(value)

/** Each item's `id` or else its value, and how many such items came before it. */
const keysOf = (items: unknown[]): string[] => {
  const counts = new Map<string, number>()
  return items.map((item) => {
    const id = idOf(item)
    const key = (id === undefined ? '=' : '#') + JSON.stringify(id ?? item, inKeyOrder)
    const count = counts.get(key) ?? 0
    counts.set(key, count + 1)
    return count + key
  })
}

export const byIdOrValue: Identify = (items, base) => {
  const positions = new Map(keysOf(base).map((key, i) => [key, i]))
  return keysOf(items).map((key) => positions.get(key) ?? key)
}

/** Also takes an object with no `id` for an edit of the one whose position it has taken. */
export const byIdValueOrPosition: Identify = (items, base) => {
  const identities = byIdOrValue(items, base)
  const found = new Set(identities)
  return identities.map((identity, i) =>
    isNew(identity) && !found.has(i) && isPlain(base[i]) && idOf(items[i]) === undefined
      ? i
      : identity,
  )
}

export const hasRepeatedIds = (items: unknown[]): boolean => {
  const ids = items.map(idOf).filter((id) => id !== undefined)
  return new Set(ids).size < ids.length
}

/**
 * Puts all the items of a base list and two sides in order. The base's items follow a side that
 * has moved them, and a new item follows the base's item that it came after on its own side.
 */
export const arrange = (baseLength: number, sides: Identity[][]): Identity[] => {
  const positions = Array.from({ length: baseLength }, (_, i) => i)
  let order: Identity[] = positions
  const followers = new Map<Identity, Identity[]>()
  for (const side of sides) {
    const kept = side.filter((identity) => !isNew(identity)) as number[]
    if (kept.some((position, i) => position < (kept[i - 1] as number))) {
      const taken = new Set(kept)
      let next = 0
      order = positions.map((position) => (taken.has(position) ? kept[next++] : position) as number)
    }
    let leader = -1
    for (const identity of side) {
      if (!isNew(identity)) leader = identity
      else if (!followers.get(leader)?.push(identity)) followers.set(leader, [identity])
    }
  }
  const all = [-1, ...order].flatMap((leader) => [leader, ...(followers.get(leader) ?? [])])
  // What both sides have added is there once.
  return [...new Set(all)].slice(1)
}
