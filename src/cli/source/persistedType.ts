import type { Shape } from '../../analysis/shapes/shape'
import { keepFields, partialized } from './partialize'
import type { Project } from './projects'
import { firstReadable, stateOf, wholeState } from './stateType'
import { ABSENT, argumentOf, type Lookup, property, resolve, texts, type Value } from './values'

/** Why a type could not be read, and what to do about it. */
export type Unreadable = { fault: string }

export const zustandType = (project: Project, call: Value, options: Lookup): Shape | Unreadable => {
  const state = wholeState(project, call, argumentOf(call, 0))
  const partialize = property(options, 'partialize')
  if (resolve(partialize) === ABSENT) {
    return state ?? { fault: 'its state has no type. Name one: create<State>()(persist(…))' }
  }
  return (
    (partialize && partialized(project, partialize as Value, state)) || {
      fault:
        'what `partialize` keeps cannot be told. Give it a typed state, and return the fields by name: (state: State) => ({ a: state.a })',
    }
  )
}

export const reduxType = (project: Project, call: Value, options: Lookup): Shape | Unreadable => {
  const reducer = argumentOf(call, 1)
  // The reducer knows better than the call, which is often given `any` to quiet the compiler.
  const state =
    firstReadable(project, [() => stateOf(reducer), () => stateOf(resolve(reducer))]) ??
    wholeState(project, call, reducer)
  if (!state) return { fault: 'its reducer has no state type. Give it one: Reducer<State>' }
  let shape = state
  for (const name of ['whitelist', 'blacklist']) {
    const option = resolve(property(options, name))
    if (option === ABSENT) continue
    const names = texts(option)
    if (!names)
      return { fault: `its \`${name}\` is made at run time. Write it as a list of strings` }
    shape = keepFields(shape, (field) => names.includes(field) === (name === 'whitelist'))
  }
  return shape
}
