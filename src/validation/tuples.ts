import { get } from '../common/data'
import { quietly, type Task } from '../common/task'
import type { Positions } from './repair'
import type { Ask } from './schema'

// A Standard Schema does not say which lists are tuples, so it is asked. A tuple that is still valid
// without one of its items has an optional end, which a list that needs its first item has not.

type List = unknown[]

/** Those `lists` of a valid state that the schema still accepts with an `undefined` put in at one end. */
function* acceptingGap(ask: Ask, state: unknown, lists: List[], isAtEnd?: boolean): Task<List[]> {
  if (!lists.length) return lists
  for (const list of lists) isAtEnd ? list.push(undefined) : list.unshift(undefined)
  const { refused } = (yield* quietly(ask(state))) ?? { refused: [] }
  const blamed = new Set(refused?.map((keys) => keys.slice(0, -1).reduce(get, state)))
  for (const list of lists) isAtEnd ? list.pop() : list.shift()
  const rest = lists.filter((list) => !blamed.has(list))
  return refused
    ? yield* acceptingGap(ask, state, rest.length < lists.length ? rest : [], isAtEnd)
    : lists
}

/** Cuts each tuple off where a repair has moved its values, and says whether there was one. */
export function* cutTuples(ask: Ask, state: unknown, positions: Positions): Task<boolean> {
  const open = yield* acceptingGap(ask, state, [...positions.keys()] as List[], true)
  const loose = new Set(yield* acceptingGap(ask, state, open))
  const tuples = open.filter((list) => !loose.has(list))
  for (const list of tuples) {
    list.length = positions.get(list)?.filter((at, i) => +at === i).length as number
    positions.delete(list)
  }
  return tuples.length > 0
}
