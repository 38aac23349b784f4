// What a store's filters keep of its state.
import type TS from 'typescript'
import { objectShape, type Shape, shapeAt } from '../../analysis/shapes/shape'
import { ts } from './compiler'
import type { Project } from './projects'
import { firstReadable, returnTypeOf, typeOf } from './stateType'
import { bare, declarationOf, descendants, isFunction, returnedBy } from './syntax'
import { part, resolve, texts, type Value } from './values'

export const keepFields = (shape: Shape, keeps: (name: string) => boolean): Shape => {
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

export const partialized = (project: Project, given: Value, state?: Shape): Shape | undefined => {
  const partialize = resolve(given) as Value
  const { node: owner } = partialize
  const body = isFunction(owner) ? returnedBy(owner) : undefined
  // What is returned says more than an annotation such as Partial<State>.
  const returned = body && part(partialize, bare(body))
  const filter = returned && (keyFilter(returned) ?? restFilter(returned, owner))
  if (filter && state) return keepFields(state, filter)
  const shape = firstReadable(project, [
    () => returned && typeOf(returned),
    () => returnTypeOf(typeOf(given)),
    () => returnTypeOf(typeOf(partialize)),
  ])
  // A dictionary that was made of a state's fields has lost their names.
  if (shape?.type === 'object' && !shape.fields && state?.fields) return undefined
  return shape && returned && state ? withCopies(shape, returned, owner, state) : shape
}
