import type TS from 'typescript'
import { isUnread, type Shape } from '../../analysis/shapes/shape'
import { ts } from './compiler'
import type { Project } from './projects'
import { aliasArgumentsOf, argumentsOf, has, partsOf } from './reflection'
import { shapeOfType } from './shapeOfType'
import { ancestorOf, bare, isFunction, returnedBy } from './syntax'
import { follow, isValue, type Lookup, part, resolve, type Value } from './values'

const signatureOf = (checker: TS.TypeChecker, type: TS.Type): TS.Signature | undefined =>
  checker.getSignaturesOfType(checker.getNonNullableType(type), ts.SignatureKind.Call)[0]

export const returnTypeOf = (checker: TS.TypeChecker, type: TS.Type): TS.Type | undefined => {
  const signature = signatureOf(checker, type)
  return signature && checker.getReturnTypeOfSignature(signature)
}

export const typeOf = ({ node, scope }: Value): TS.Type => scope.checker.getTypeAtLocation(node)

/** The state of a store, a state creator or a reducer. */
export const stateOf = (found: Lookup): TS.Type | undefined => {
  if (!isValue(found)) return undefined
  const type = typeOf(found)
  const { checker } = found.scope
  const getState = checker.getPropertyOfType(type, 'getState')
  return returnTypeOf(checker, getState ? checker.getTypeOfSymbol(getState) : type)
}

/** The state that a reducer takes. */
export const takenBy = (reducer: Lookup): TS.Type | undefined => {
  if (!isValue(reducer)) return undefined
  const { checker } = reducer.scope
  const [state] = signatureOf(checker, typeOf(reducer))?.getParameters() ?? []
  return state && checker.getNonNullableType(checker.getTypeOfSymbol(state))
}

/** Whether a type waits for a wrapper's type arguments. */
const isGeneric = (checker: TS.TypeChecker, type: TS.Type, depth = 0): boolean => {
  if (has(type, ts.TypeFlags.Instantiable)) return true
  const inner = depth < 3 ? [...partsOf(type), ...aliasArgumentsOf(type)] : []
  const given = depth < 3 ? argumentsOf(checker, type) : []
  return [...inner, ...given].some((one) => isGeneric(checker, one, depth + 1))
}

export const firstReadable = (project: Project, types: (() => TS.Type | undefined)[]) => {
  for (const get of types) {
    const type = get()
    const shape = type && !isGeneric(project.checker, type) ? shapeOfType(type, project) : undefined
    if (shape && !isUnread(shape)) return shape
  }
}

/**
 * The `create` that a call is passed to, through any middleware. It has the type that the app has
 * named, where `persist` may have inferred a narrower one from the defaults.
 */
const storeRound = (call: Value): Value[] => {
  const outer = ancestorOf(call.node.parent, (node) => bare(node) === node)
  if (!outer || !ts.isCallExpression(outer) || !outer.arguments[0]) return []
  if (bare(outer.arguments[0]) !== call.node) return []
  const value = part(call, outer)
  return call.scope.checker.getPropertyOfType(typeOf(value), 'getState')
    ? [value]
    : storeRound(value)
}

/** The type of `state` in `() => state`, where a wrapper was given that. */
const initialStateOf = (creator: Lookup): TS.Type | undefined => {
  const found = resolve(creator)
  const returned = isValue(found) && isFunction(found.node) && returnedBy(found.node)
  const passed = returned && follow(part(found, returned))
  return passed && isValue(passed) ? typeOf(passed) : undefined
}

/** A wrapper's type parameters have their values where it is called, so those calls are asked too. */
export const wholeState = (project: Project, call: Value, source: Lookup): Shape | undefined => {
  const own = firstReadable(
    project,
    [...storeRound(call), call].map((one) => () => stateOf(one)),
  )
  if (own) return own
  const wrapper = ancestorOf(call.node, (node) => isFunction(node) && isOpen(node, call))
  if (wrapper && isFunction(wrapper)) call.scope.wanted.add(wrapper)
  const outerCalls = [...call.scope.calls.values()].map(({ call: node }) => part(call, node))
  const candidates = [...outerCalls.flatMap(storeRound), ...outerCalls, source, resolve(source)]
  return firstReadable(project, [
    ...candidates.map((candidate) => () => stateOf(candidate)),
    () => initialStateOf(source),
  ])
}

/** Whether a function takes something, and its call is not known yet. */
const isOpen = (node: TS.FunctionLikeDeclaration, { scope }: Value): boolean =>
  !scope.calls.has(node) && node.parameters.length + (node.typeParameters?.length ?? 0) > 0
