// What the source of a store's steps shows, with the app's functions that they call.
import { createHash } from 'node:crypto'
import type TS from 'typescript'
import { ts } from './compiler'
import { declarationOf, descendants, isFunction, placeOf } from './syntax'
import { isValue, type Lookup, resolve } from './values'

export interface StepCode {
  /** It changes with the code, and not with its layout, comments or types. */
  hash: string
  /** The strings and numbers that it names. */
  literals: (string | number)[]
  /** Where the code is, and where each named step is. */
  place: string
  stepPlaces: Map<string, string>
}

/** Enough for steps and their helpers, and not for the whole app. */
const MAX_DECLARATIONS = 200

const isCode = (node: TS.Node) => ts.isExpressionWithTypeArguments(node) || !ts.isTypeNode(node)

/** A function, a chain, a schema or a manifest, as opposed to data such as the defaults. */
const holdsCode = (declaration: TS.Node, name: TS.Node, checker: TS.TypeChecker): boolean => {
  if (isFunction(declaration)) return true
  const type = checker.getTypeAtLocation(name)
  return (
    checker.getSignaturesOfType(type, ts.SignatureKind.Call).length > 0 ||
    checker.getPropertiesOfType(type).some((field) => /^(\d+|~engine|~standard)$/.test(field.name))
  )
}

const isTopLevel = (node: TS.Node): boolean =>
  !/\.d\.[cm]?ts$|\/node_modules\//.test(node.getSourceFile().fileName) &&
  !!node.parent &&
  ts.isSourceFile(ts.isVariableDeclaration(node) ? node.parent.parent.parent : node.parent)

/** An option's code with the app's code that it uses, and apart from those, the data that it uses. */
export const codeBehind = (option: Lookup): { code: TS.Node[]; data: TS.Node[] } => {
  const [code, data] = [new Set<TS.Node>(), new Set<TS.Node>()]
  const value = resolve(option)
  if (!isValue(value)) return { code: [], data: [] }
  const { checker } = value.scope
  // A set's loop also visits what is added on the way.
  for (const node of code.add(value.node)) {
    for (const name of descendants(node, ts.isIdentifier, isCode)) {
      const declaration = code.size < MAX_DECLARATIONS && declarationOf(checker, name)
      if (!declaration || code.has(declaration) || data.has(declaration)) continue
      if (!isTopLevel(declaration)) continue
      if (holdsCode(declaration, name, checker)) code.add(declaration)
      else data.add(declaration)
    }
  }
  return { code: [...code], data: [...data] }
}

const literalIn = (node: TS.Node): string | number | undefined =>
  ts.isStringLiteralLike(node) ? node.text : ts.isNumericLiteral(node) ? +node.text : undefined

/** A node's names, values and operators. The numbers of syntax kinds differ between compilers. */
const wordsOf = (root: TS.Node): unknown[] =>
  descendants(root, (node): node is TS.Node => isCode(node), isCode).flatMap((node) => {
    if (ts.isPrefixUnaryExpression(node)) return node.getText().slice(0, 1)
    return node.forEachChild(() => true)
      ? []
      : (literalIn(node) ?? node.getText().replace(/\s/g, ''))
  })

const stepPlacesIn = (root: TS.Node): [string, string][] =>
  descendants(root, ts.isCallExpression).flatMap(({ expression, arguments: [first] }) => {
    const isStep = ts.isPropertyAccessExpression(expression) && expression.name.text === 'step'
    const [name] = isStep && first ? descendants(first, ts.isStringLiteralLike) : []
    return name ? [[name.text, placeOf(name)]] : []
  })

/** A short hash of plain data. */
export const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12)

/** Nothing, for an option that is absent or cannot be followed. */
export const stepCodeOf = (option: Lookup): StepCode | undefined => {
  const { code, data } = codeBehind(option)
  if (!code[0]) return undefined
  const isLiteral = (node: TS.Node): node is TS.Node => literalIn(node) !== undefined
  const literals = [...code, ...data].flatMap((node) => descendants(node, isLiteral, isCode))
  return {
    hash: hashOf(code.map(wordsOf)),
    literals: [...new Set(literals.flatMap((node) => literalIn(node) ?? []))],
    place: placeOf(code[0]),
    stepPlaces: new Map(code.flatMap(stepPlacesIn)),
  }
}
