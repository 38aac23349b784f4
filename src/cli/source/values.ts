// Works out what an expression holds without running it: through constants, imports, spreads and
// the app's own functions.
import type TS from 'typescript'
import { ts } from './compiler'
import { has, indexOf, literalOf, membersOf } from './reflection'
import {
  ancestorOf,
  bare,
  declarationOf,
  type FunctionNode,
  isFunction,
  returnedBy,
} from './syntax'

export interface Scope {
  checker: TS.TypeChecker
  /** For each function that has been entered, its call. A call has this scope unless it says so. */
  calls: ReadonlyMap<TS.Node, { call: TS.CallExpression; scope?: Scope }>
  /** Gains each function whose parameter was asked for, and whose call is not known. */
  wanted: Set<FunctionNode>
  /** How many values have been followed. It bounds code that refers to itself. */
  work: { done: number }
}

export interface Value {
  node: TS.Node
  scope: Scope
}

/** A field or an argument that is known not to be there. `undefined` is one that cannot be told. */
export const ABSENT = 'absent'
export type Lookup = Value | typeof ABSENT | undefined

const MAX_DEPTH = 60
const MAX_WORK = 200_000

export const isValue = (found: Lookup): found is Value => typeof found === 'object'

/** A part of the same expression. */
export const part = ({ scope }: Value, node: TS.Node): Value => ({ node, scope })

export const argumentOf = (value: Value, index: number): Lookup => {
  const args = (value.node as TS.CallExpression).arguments
  if (args.slice(0, index + 1).some(ts.isSpreadElement)) return undefined
  return args[index] ? part(value, args[index]) : ABSENT
}

const orDefault = (found: Lookup, { initializer }: { initializer?: TS.Node }, scope: Scope) =>
  initializer && resolve(found) === ABSENT ? { node: initializer, scope } : found

const passedFor = (parameter: TS.ParameterDeclaration, scope: Scope): Lookup => {
  const owner = parameter.parent as FunctionNode
  const entered = scope.calls.get(owner)
  if (!entered) scope.wanted.add(owner)
  if (parameter.dotDotDotToken) return undefined
  const call = entered && { node: entered.call, scope: entered.scope ?? scope }
  const passed = call ? argumentOf(call, owner.parameters.indexOf(parameter)) : ABSENT
  return entered || parameter.initializer ? orDefault(passed, parameter, scope) : undefined
}

const isReassigned = (variable: TS.VariableDeclaration): boolean => {
  if (variable.parent.flags & ts.NodeFlags.Const) return false
  const name = variable.name.getText().replace(/\W/g, '\\$&')
  const writes = new RegExp(`(?<![\\w.])${name}\\s*([-+?|&]*=(?![=>])|\\+\\+)`, 'g')
  return (variable.getSourceFile().text.match(writes)?.length ?? 0) > (variable.type ? 0 : 1)
}

/** What a declaration gives its name. */
export const declared = (node: TS.Node, scope: Scope): Lookup => {
  if (isFunction(node)) return { node, scope }
  if (ts.isParameter(node)) return passedFor(node, scope)
  if (ts.isExportAssignment(node)) return { node: node.expression, scope }
  if (ts.isBindingElement(node)) {
    const whole = declared(node.parent.parent, scope)
    if (!ts.isObjectBindingPattern(node.parent)) return undefined
    // The rest is taken for the whole: an option that was taken out is nearly always put back.
    if (node.dotDotDotToken) return whole
    return orDefault(property(whole, nameOf(node.propertyName ?? node.name, scope)), node, scope)
  }
  const isFixed = ts.isVariableDeclaration(node)
    ? !isReassigned(node)
    : ts.isEnumMember(node) ||
      ts.isPropertyDeclaration(node) ||
      node.getSourceFile().fileName.endsWith('.json')
  const { initializer } = node as TS.VariableDeclaration
  return isFixed && initializer ? { node: initializer, scope } : undefined
}

const nameOf = (name: TS.Node, scope: Scope): string | undefined => {
  if (!ts.isComputedPropertyName(name)) return (name as TS.Identifier).text
  return literal({ node: name.expression, scope })?.toString()
}

const member = (value: Value, node: TS.PropertyAccessExpression | TS.ElementAccessExpression) => {
  const name = ts.isPropertyAccessExpression(node)
    ? node.name.text
    : literal(part(value, node.argumentExpression))?.toString()
  const found = property(part(value, node.expression), name)
  if (found) return found
  // A member of a namespace, an enum, a class or a JSON file.
  const declaration = declarationOf(value.scope.checker, node)
  return declaration && declared(declaration, value.scope)
}

const called = (value: Value, call: TS.CallExpression): Lookup => {
  if (call.expression.getText() === 'Object.freeze') return argumentOf(value, 0)
  const callee = resolve(part(value, call.expression))
  if (!isValue(callee) || !isFunction(callee.node)) return undefined
  const node = returnedBy(callee.node)
  const calls = new Map(callee.scope.calls).set(callee.node, { call, scope: value.scope })
  return node && { node, scope: { ...callee.scope, calls } }
}

const fallback = (value: Value, { left, operatorToken, right }: TS.BinaryExpression): Lookup => {
  const { QuestionQuestionToken, BarBarToken } = ts.SyntaxKind
  if (![QuestionQuestionToken, BarBarToken].includes(operatorToken.kind)) return undefined
  const first = resolve(part(value, left))
  return first === ABSENT ? part(value, right) : first
}

/** One step from an expression towards where its value is written. */
export const follow = (value: Value): Lookup => {
  const node = bare(value.node)
  if (++value.scope.work.done > MAX_WORK) return undefined
  if (ts.isIdentifier(node)) {
    if (node.text === 'undefined') return ABSENT
    const declaration = declarationOf(value.scope.checker, node)
    return declaration && declared(declaration, value.scope)
  }
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return member(value, node)
  }
  if (ts.isCallExpression(node)) return called(value, node)
  return ts.isBinaryExpression(node) ? fallback(value, node) : undefined
}

let depth = 0

/** Does a step of a recursion, unless that is too deep to be anything but a circle. */
const bounded = <T>(work: () => T): T | undefined => {
  try {
    return ++depth > MAX_DEPTH ? undefined : work()
  } finally {
    depth--
  }
}

/** Follows an expression as far as it goes. */
export const resolve = (found: Lookup): Lookup => {
  if (!isValue(found)) return found
  const here = part(found, bare(found.node))
  const isEnd = isFunction(here.node)
  return (!isEnd && bounded(() => resolve(follow(here)))) || here
}

/** An object's field, given what it is made of. The last part that has the field wins. */
const lastOf = (parts: (() => Lookup)[]): Lookup => {
  for (const lookUp of parts.reverse()) {
    const found = bounded(lookUp)
    if (found !== ABSENT) return found
  }
  return ABSENT
}

const inLiteral = (object: Value, field: TS.ObjectLiteralElementLike, name: string): Lookup => {
  if (ts.isSpreadAssignment(field)) return property(part(object, field.expression), name)
  if (nameOf(field.name, object.scope) !== name) return ABSENT
  if (ts.isPropertyAssignment(field)) return part(object, field.initializer)
  if (ts.isShorthandPropertyAssignment(field)) return part(object, field.name)
  return ts.isMethodDeclaration(field) ? part(object, field) : undefined
}

/** The condition and the values of `a ? b : c`, or of `a && b`. */
const branchesOf = (node: TS.Node): TS.Node[] | undefined => {
  if (ts.isConditionalExpression(node)) return [node.condition, node.whenTrue, node.whenFalse]
  const isAnd =
    ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken
  return isAnd ? [node.left, node.right] : undefined
}

const inBranches = (object: Value, [condition, ...values]: TS.Node[], name: string): Lookup => {
  const [a, b = ABSENT] = values.map((one) => property(part(object, one), name) ?? null)
  if (a === null || b === null) return undefined
  if (resolve(a) === ABSENT && resolve(b) === ABSENT) return ABSENT
  // `...(version !== undefined && { version })` only passes on what it is given.
  if (b === ABSENT && isValue(a) && condition?.getText().includes(a.node.getText())) return a
  return literal(a) !== undefined && literal(a) === literal(b) ? a : undefined
}

/** What an earlier statement of the same block has put there: `options.version = 2`. */
const assigned = (object: Value, name: string): Value | undefined => {
  const node = bare(object.node)
  const target = ts.isIdentifier(node) && `${node.text}.${name}`
  if (!target || !node.getSourceFile().text.includes(`${target} =`)) return undefined
  const block = ancestorOf(node, (one) => ts.isBlock(one) || ts.isSourceFile(one)) as TS.Block
  const last = [...block.statements]
    .flatMap((one) => (one.end <= node.pos && ts.isExpressionStatement(one) ? one.expression : []))
    .filter(ts.isBinaryExpression)
    .filter(
      ({ left, operatorToken }) => `${left.getText()} ${operatorToken.getText()}` === `${target} =`,
    )
    .at(-1)
  return last && part(object, last.right)
}

export const property = (found: Lookup, name: string | undefined): Lookup => {
  const object = resolve(found)
  if (name === undefined) return undefined
  if (!isValue(object)) return object
  const later = isValue(found) && assigned(found, name)
  if (later) return later
  const { node, scope } = object
  if (ts.isObjectLiteralExpression(node)) {
    return lastOf(node.properties.map((field) => () => inLiteral(object, field, name)))
  }
  if (ts.isCallExpression(node) && node.expression.getText() === 'Object.assign') {
    return lastOf(node.arguments.map((source) => () => property(part(object, source), name)))
  }
  const branches = branchesOf(node)
  if (branches) return inBranches(object, branches, name)
  // The type may still show that there is no such field.
  const type = scope.checker.getTypeAtLocation(node)
  const mayHave = (one: TS.Type) =>
    has(one, ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable) ||
    scope.checker.getPropertyOfType(one, name) ||
    (has(one, ts.TypeFlags.Object) && indexOf(scope.checker, one))
  return membersOf(type).some(mayHave) ? undefined : ABSENT
}

/** The items of a list. */
export const items = (found: Lookup): Value[] | undefined => {
  const list = resolve(found)
  if (!isValue(list) || !ts.isArrayLiteralExpression(list.node)) return undefined
  const parts = list.node.elements.map((item) =>
    ts.isSpreadElement(item) ? bounded(() => items(part(list, item.expression))) : part(list, item),
  )
  return parts.includes(undefined) ? undefined : (parts.flat() as Value[])
}

/** Stands in a text for a part that is only known at run time. */
export const WILDCARD = '*'

const computed = (value: Value, unknown?: string): string | number | undefined => {
  const { node, scope } = value
  const operand = (inner: TS.Node) => bounded(() => literal(part(value, inner), unknown)) ?? unknown
  if (ts.isStringLiteralLike(node)) return node.text
  if (ts.isNumericLiteral(node)) return +node.text
  if (ts.isTemplateExpression(node)) {
    const spans = node.templateSpans.flatMap((span) => [
      operand(span.expression),
      span.literal.text,
    ])
    return spans.includes(undefined) ? undefined : node.head.text + spans.join('')
  }
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    const [a, b] = [operand(node.left), operand(node.right)]
    if (a === undefined || b === undefined) return undefined
    return typeof a === 'number' && typeof b === 'number' ? a + b : `${a}${b}`
  }
  return literalOf(scope.checker.getTypeAtLocation(node))
}

/** A string or a number. With `unknown`, that stands for each part of a text that cannot be told. */
export const literal = (found: Lookup, unknown?: string): string | number | undefined => {
  const value = resolve(found)
  return isValue(value) ? computed(value, unknown) : undefined
}

/** A list of strings. */
export const texts = (found: Lookup): string[] | undefined => {
  const list = items(found)?.map((item) => literal(item))
  return list?.every((item) => typeof item === 'string') ? list : undefined
}
