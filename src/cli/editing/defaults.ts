// Reads from the source which defaults a store has. None of the app's code runs.
import type TS from 'typescript'
import { ts } from '../source/compiler'
import { isFunction, returnedBy } from '../source/syntax'
import {
  ABSENT,
  argumentOf,
  isValue,
  type Lookup,
  literal,
  part,
  property,
  resolve,
  type Value,
} from '../source/values'

/** The state that a slice, a reducer or a store starts with, as far as its source shows it. */
type State = Lookup | { slices(key: string): State }

const nameOfCall = ({ node }: Value): string =>
  ts.isCallExpression(node) ? node.expression.getText().replace(/^.*\./s, '') : ''

const returned = (found: Lookup): Lookup => {
  const value = resolve(found)
  if (!isValue(value) || !isFunction(value.node)) return value
  const node = returnedBy(value.node)
  return node && part(value, node)
}

const MIDDLEWARE = ['immer', 'devtools', 'subscribeWithSelector']

const zustandState = (creator: Lookup): State => {
  const value = resolve(creator)
  if (!isValue(value) || isFunction(value.node)) return returned(value)
  const name = nameOfCall(value)
  if (name === 'combine') return argumentOf(value, 0)
  return MIDDLEWARE.includes(name) ? zustandState(argumentOf(value, 0)) : undefined
}

const sliceState = (slice: Lookup): State => {
  const value = resolve(slice)
  if (!isValue(value) || nameOfCall(value) !== 'createSlice') return undefined
  return returned(property(argumentOf(value, 0), 'initialState'))
}

const sliceNamed = (call: Value, key: string): State => {
  const slices = (call.node as TS.CallExpression).arguments.map((node) => resolve(part(call, node)))
  const own = slices.find(
    (one) =>
      isValue(one) && nameOfCall(one) && literal(property(argumentOf(one, 0), 'name')) === key,
  )
  return sliceState(own)
}

const combined = (reducers: Lookup): State => ({
  slices: (key) => reduxState(property(reducers, key)),
})

const reduxState = (reducer: Lookup): State => {
  const value = resolve(reducer)
  if (!isValue(value)) return value
  const { node } = value
  if (isFunction(node)) {
    const initial = node.parameters[0]?.initializer
    return initial && part(value, initial)
  }
  if (ts.isPropertyAccessExpression(node)) return sliceState(part(value, node.expression))
  const name = nameOfCall(value)
  if (name === 'combineReducers') return combined(argumentOf(value, 0))
  if (name === 'combineSlices') return { slices: (key) => sliceNamed(value, key) }
  return name === 'createReducer' ? returned(argumentOf(value, 0)) : undefined
}

const mayHaveIn = (state: State, [key, ...rest]: string[]): boolean => {
  if (typeof state === 'object' && 'slices' in state) {
    return key === undefined || key === '*' || mayHaveIn(state.slices(key), rest)
  }
  const value = resolve(state)
  if (!isValue(value) || key === undefined) return value !== ABSENT
  const { node } = value
  const isObject = ts.isObjectLiteralExpression(node)
  if (isObject)
    return key === '*' ? node.properties.length > 0 : mayHaveIn(property(value, key), rest)
  const { NullKeyword, TrueKeyword, FalseKeyword } = ts.SyntaxKind
  const isSimple = [NullKeyword, TrueKeyword, FalseKeyword].includes(node.kind)
  return !isSimple && !ts.isArrayLiteralExpression(node) && literal(value) === undefined
}

/** Tells whether a store's defaults may have a value at a path. Where the source does not show it, they may. */
export const defaultsOf = (call: Value, callee: string): ((path: string[]) => boolean) => {
  const state =
    callee === 'persist'
      ? zustandState(argumentOf(call, 0))
      : (callee === 'persistReducer' ? reduxState : combined)(argumentOf(call, 1))
  return (path) => mayHaveIn(state, path)
}
