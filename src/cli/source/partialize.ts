// What the types say that `partialize` keeps of a state.
import type TS from 'typescript'
import { keepFields, objectShape, type Shape, shapeAt } from '../../analysis/shapes/shape'
import { ts } from './compiler'
import type { Project } from './projects'
import { firstReadable, returnTypeOf, typeOf } from './stateType'
import { bare, declarationOf, isFunction, returnedBy } from './syntax'
import { part, resolve, type Value } from './values'

/** The keys that lead from `partialize`'s parameter to what a name or an expression holds. */
const pathOf = (checker: TS.TypeChecker, given: TS.Node, owner: TS.Node): string[] | undefined => {
  const node = bare(given)
  const below = (outer: TS.Node | undefined, name: TS.Node) => {
    const path = outer && pathOf(checker, outer, owner)
    return path && [...path, name.getText()]
  }
  if (ts.isParameter(node)) return node.parent === owner ? [] : undefined
  if (ts.isPropertyAccessExpression(node)) return below(node.expression, node.name)
  if (ts.isBindingElement(node) && !node.dotDotDotToken && !node.initializer) {
    return below(node.parent.parent, node.propertyName ?? node.name)
  }
  const next = ts.isIdentifier(node)
    ? declarationOf(checker, node)
    : ts.isVariableDeclaration(node) && node.initializer
  const isEarlier =
    next && next.pos >= owner.pos && next.end <= (ts.isIdentifier(node) ? node.pos : node.end)
  return next && isEarlier ? pathOf(checker, next, owner) : undefined
}

/** The fields that `({ a, b, ...rest }) => rest` keeps. */
const restFilter = ({ node, scope: { checker } }: Value, owner: TS.Node) => {
  const rest = ts.isIdentifier(node) ? declarationOf(checker, node) : undefined
  if (!rest || !ts.isBindingElement(rest) || !rest.dotDotDotToken) return undefined
  if (pathOf(checker, rest.parent.parent, owner)?.length !== 0) return undefined
  const taken = (rest.parent as TS.ObjectBindingPattern).elements
    .filter((other) => other !== rest)
    .map((other) => (other.propertyName ?? other.name).getText())
  return (name: string) => !taken.includes(name)
}

/** A field that is copied has the state's type, also where the parameter is `any` or is inferred. */
const withCopies = (shape: Shape, { node, scope }: Value, owner: TS.Node, state: Shape): Shape => {
  if (!shape.fields || !ts.isObjectLiteralExpression(node)) return shape
  const fields = new Map(Object.entries(shape.fields))
  const optional = new Set(shape.optional)
  for (const field of node.properties) {
    const name = field.name?.getText() ?? ''
    const value = ts.isPropertyAssignment(field) ? field.initializer : field.name
    const path = value && fields.has(name) && pathOf(scope.checker, value, owner)
    const copied = path && path.length === 1 && shapeAt(state, path)
    if (!copied) continue
    fields.set(name, copied)
    if (state.optional?.includes(`${path[0]}`)) optional.add(name)
  }
  return objectShape([...fields], [...optional])
}

/** A dictionary that was made of a state's fields has lost their names, and so has a `Partial`. */
const isVague = ({ type, fields, optional = [] }: Shape, state: Shape): boolean =>
  type === 'object' &&
  (!fields || Object.keys(state.fields ?? {}).every((name) => optional.includes(name)))

export const partialized = (project: Project, given: Value, state?: Shape): Shape | undefined => {
  const partialize = resolve(given) as Value
  const { node: owner } = partialize
  const body = isFunction(owner) ? returnedBy(owner) : undefined
  // What is returned says more than an annotation such as Partial<State>.
  const returned = body && part(partialize, bare(body))
  const filter = returned && restFilter(returned, owner)
  if (filter && state) return keepFields(state, filter)
  const declared = () =>
    [given, partialize].map((one) => () => returnTypeOf(project.checker, typeOf(one)))
  const shape = firstReadable(project, returned ? [() => typeOf(returned)] : declared())
  if (shape && state?.fields && isVague(shape, state)) return undefined
  return shape && returned && state ? withCopies(shape, returned, owner, state) : shape
}
