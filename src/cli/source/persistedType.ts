import { keepFields, type Shape, unreadPlaces } from '../../analysis/shapes/shape'
import { same } from '../../common/data'
import type { Excerpt } from '../loading/loader'
import { excerptOf } from './excerpt'
import { partialized } from './partialize'
import type { Project } from './projects'
import { firstReadable, stateOf, takenBy, wholeState } from './stateType'
import { ABSENT, argumentOf, type Lookup, property, resolve, texts, type Value } from './values'

/** An option that picks fields by code which the types do not follow. */
export interface Filter {
  option: 'partialize' | 'whitelist' | 'blacklist'
  excerpt?: Excerpt
}

/** What a store persists: `type`, less what its `filters` leave out. */
export type Persisted = { type: Shape; filters: Filter[] } | { typeFault: string }

export const zustandType = (project: Project, call: Value, options: Lookup): Persisted => {
  const state = wholeState(project, call, argumentOf(call, 0))
  const partialize = property(options, 'partialize')
  const isWhole = resolve(partialize) === ABSENT
  const type = isWhole ? state : partialize && partialized(project, partialize as Value, state)
  if (type) return { type, filters: [] }
  if (!state) return { typeFault: 'its state has no type. Name one: create<State>()(persist(…))' }
  return { type: state, filters: [{ option: 'partialize', excerpt: excerptOf(partialize) }] }
}

/** The reducer knows better than the call, which is often given `any` to quiet the compiler. */
const reducerState = (project: Project, reducer: Lookup): Shape | undefined => {
  const returned = firstReadable(project, [() => stateOf(reducer), () => stateOf(resolve(reducer))])
  if (returned && !unreadPlaces(returned).length) return returned
  const taken = firstReadable(project, [() => takenBy(reducer)])
  if (!returned || !taken) return returned ?? taken
  // A case that returns an untyped payload spoils the type of what a reducer returns.
  const namesOf = ({ fields = {} }: Shape) => Object.keys(fields)
  const isClearer = unreadPlaces(taken).length < unreadPlaces(returned).length
  return isClearer && (returned.anyOf || same(namesOf(taken), namesOf(returned))) ? taken : returned
}

export const reduxType = (project: Project, call: Value, options: Lookup): Persisted => {
  const reducer = argumentOf(call, 1)
  let type = reducerState(project, reducer) ?? wholeState(project, call, reducer)
  if (!type) return { typeFault: 'its reducer has no state type. Give it one: Reducer<State>' }
  const filters: Filter[] = []
  for (const option of ['whitelist', 'blacklist'] as const) {
    const list = property(options, option)
    const names = texts(list)
    if (names) type = keepFields(type, (name) => names.includes(name) === (option === 'whitelist'))
    else if (resolve(list) !== ABSENT) filters.push({ option, excerpt: excerptOf(list) })
  }
  return { type, filters }
}
