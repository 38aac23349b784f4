import type TS from 'typescript'
import { isUnread, objectShape, type Shape } from '../../analysis/shapes/shape'
import { ts } from './compiler'
import type { Project } from './projects'
import { shapeOfType } from './shapeOfType'
import { bare, descendants, isFunction, returnedBy } from './syntax'
import {
  ABSENT,
  argumentOf,
  isValue,
  type Lookup,
  part,
  property,
  resolve,
  texts,
  type Value,
} from './values'

/** Why a type could not be read, and what to do about it. */
export type Unreadable = { fault: string }

const returnTypeOf = (type?: TS.Type): TS.Type | undefined =>
  type?.getNonNullableType().getCallSignatures()[0]?.getReturnType()

const typeOf = ({ node, scope }: Value): TS.Type => scope.checker.getTypeAtLocation(node)

/** The state of a store, a state creator or a reducer. */
const stateOf = (found: Lookup): TS.Type | undefined => {
  if (!isValue(found)) return undefined
  const type = typeOf(found)
  const getState = type.getProperty('getState')
  return returnTypeOf(getState ? found.scope.checker.getTypeOfSymbol(getState) : type)
}

/** Whether a type waits for a wrapper's type arguments. */
const isGeneric = (type: TS.Type): boolean =>
  !!(type.flags & ts.TypeFlags.Instantiable) ||
  (type.isUnionOrIntersection() && type.types.some(isGeneric)) ||
  !!type.aliasTypeArguments?.some(isGeneric) ||
  !!(type as TS.TypeReference).typeArguments?.some(isGeneric)

const firstReadable = (project: Project, types: (() => TS.Type | undefined)[]) => {
  for (const get of types) {
    const type = get()
    const shape = type && !isGeneric(type) ? shapeOfType(type, project) : undefined
    if (shape && !isUnread(shape)) return shape
  }
}

/** A wrapper's type parameters have their values where it is called, so those calls are asked too. */
const wholeState = (project: Project, call: Value, source: Lookup): Shape | undefined => {
  const own = firstReadable(project, [() => stateOf(call)])
  if (own) return own
  const wrapper = ts.findAncestor(call.node, (node) => isFunction(node) && isOpen(node, call))
  if (wrapper && isFunction(wrapper)) call.scope.wanted.add(wrapper)
  const outerCalls = [...call.scope.calls.values()].map(({ call: node }) => part(call, node))
  const candidates = [...outerCalls, source, resolve(source)]
  return firstReadable(
    project,
    candidates.map((candidate) => () => stateOf(candidate)),
  )
}

/** Whether a function takes something, and its call is not known yet. */
const isOpen = (node: TS.FunctionLikeDeclaration, { scope }: Value): boolean =>
  !scope.calls.has(node) && node.parameters.length + (node.typeParameters?.length ?? 0) > 0

const keepFields = (shape: Shape, keeps: (name: string) => boolean): Shape => {
  if (shape.anyOf) return { anyOf: shape.anyOf.map((branch) => keepFields(branch, keeps)) }
  if (!shape.fields) return shape
  const fields = Object.entries(shape.fields).filter(([name]) => keeps(name))
  return objectShape(fields, (shape.optional ?? []).filter(keeps))
}

/** Reads the filter of Zustand's docs: `Object.entries(state).filter(([key]) => !list.includes(key))`. */
const keyFilter = (returned: Value): ((name: string) => boolean) | undefined => {
  const code = returned.node.getText().replace(/\s/g, '')
  const filter = /^Object\.fromEntries\(Object\.entries\(\w+\)\.filter\(\(\[(\w+)[^\]]*\]\)=>/.exec(
    code,
  )
  const [, key] = filter ?? []
  const [test] = key ? descendants(returned.node, isFunction).map(returnedBy) : []
  if (!test || /\)\.(map|filter)\(/.test(code.slice(filter?.[0].length))) return undefined
  const read = (given: TS.Node): ((name: string) => boolean) | undefined => {
    const node = bare(given)
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
      const inner = read(node.operand)
      return inner && ((name) => !inner(name))
    }
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return
    const { expression: list, name: method } = node.expression
    const isOfKey = node.arguments[0] && bare(node.arguments[0]).getText() === key
    const names = method.text === 'includes' && isOfKey && texts(part(returned, list))
    return names ? (name) => names.includes(name) : undefined
  }
  return read(test)
}

/** The fields that `({ a, b, ...rest }) => rest` leaves out. */
const restFilter = ({ node, scope }: Value): ((name: string) => boolean) | undefined => {
  const element = scope.checker.getSymbolAtLocation(node)?.valueDeclaration
  if (!element || !ts.isBindingElement(element) || !element.dotDotDotToken) return undefined
  const taken = (element.parent as TS.ObjectBindingPattern).elements
    .filter((other) => other !== element)
    .map((other) => (other.propertyName ?? other.name).getText())
  return (name) => !taken.includes(name)
}

const partialized = (project: Project, given: Value, state?: Shape): Shape | undefined => {
  const partialize = resolve(given) as Value
  const body = isFunction(partialize.node) ? returnedBy(partialize.node) : undefined
  // What is returned says more than an annotation such as Partial<State>.
  const returned = body && part(partialize, bare(body))
  const byKey = returned && keyFilter(returned)
  if (byKey) return state && keepFields(state, byKey)
  const shape = firstReadable(project, [
    () => returned && typeOf(returned),
    () => returnTypeOf(typeOf(given)),
    () => returnTypeOf(typeOf(partialize)),
  ])
  // A dictionary made of a state's fields has lost their names.
  if (shape && (shape.fields || !state?.fields || shape.type !== 'object')) return shape
  const byRest = returned && restFilter(returned)
  return byRest && state && keepFields(state, byRest)
}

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
