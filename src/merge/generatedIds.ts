import { type Fields, isBranch, isPlain, same } from '../common/data'
import { matchItems } from './generated'
import { isNew } from './items'

/** Notes, for each id that a step has made in `base`, the one that it has made in `side`. */
const findIds = (side: unknown, base: unknown, twin: unknown, ids: Map<unknown, unknown>): void => {
  if (!isBranch(side) || !isBranch(base) || !isBranch(twin)) return
  const keys = Object.keys(base)
  if (isPlain(base) && same(keys, Object.keys(twin))) {
    if (typeof base.id === 'string' && base.id !== twin.id) ids.set(base.id, side.id)
    for (const key of keys) findIds(side[key], base[key], twin[key], ids)
  } else if (!same(base, twin)) {
    const [own = [], first = [], second = []] = [side, base, twin].map(Object.values)
    const ownKeys = Object.keys(side)
    matchItems(own, first, second).forEach((at, i) => {
      if (isNew(at)) return
      if (isPlain(base) && !(`${keys[at]}` in twin)) ids.set(keys[at], ownKeys[i])
      findIds(own[i], first[at], second[at], ids)
    })
  }
}

const renamed = (value: unknown, ids: Map<unknown, unknown>): unknown => {
  if (Array.isArray(value)) return value.map((item) => renamed(item, ids))
  if (!isPlain(value)) return ids.get(value) ?? value
  return Object.fromEntries(
    Object.entries(value as Fields).map((entry) => renamed(entry, ids) as [string, unknown]),
  )
}

/** Their state and the two bases, with our ids wherever one that a step has made is used. */
export const withOurIds = (
  ours: unknown,
  theirs: unknown,
  bases: [unknown, unknown],
): [unknown, unknown, unknown] => {
  const [inOurs, ...inOthers] = [ours, theirs, ...bases].map((side) => {
    const ids = new Map<unknown, unknown>()
    findIds(side, ...bases, ids)
    return ids
  })
  const ids = new Map<unknown, unknown>()
  for (const [id, own] of inOthers.flatMap((each) => [...each])) {
    if (own) ids.set(own, inOurs?.get(id) ?? id)
  }
  const rename = (state: unknown) => (ids.size ? renamed(state, ids) : state)
  return [rename(theirs), rename(bases[0]), rename(bases[1])]
}
