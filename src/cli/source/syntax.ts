import type TS from 'typescript'
import { shown } from '../io/output'
import { ts } from './compiler'
import { declarationsOf, valueDeclarationOf } from './reflection'

export type FunctionNode = TS.FunctionLikeDeclaration

export const isFunction = (node: TS.Node): node is FunctionNode =>
  ts.isFunctionLike(node) && !!(node as FunctionNode).body

/** An expression without the brackets and casts round it. */
export const bare = (node: TS.Node): TS.Node =>
  ts.isParenthesizedExpression(node) ||
  ts.isAsExpression(node) ||
  ts.isSatisfiesExpression(node) ||
  ts.isNonNullExpression(node) ||
  ts.isTypeAssertionExpression(node)
    ? bare(node.expression)
    : node

/** The nearest node that passes a test, from this one outwards. */
export const ancestorOf = (
  node: TS.Node | undefined,
  test: (node: TS.Node) => boolean,
): TS.Node | undefined => (!node || test(node) ? node : ancestorOf(node.parent, test))

/** The nodes below `root` that pass `test`. Nothing inside a node that fails `enter` is seen. */
export const descendants = <Node extends TS.Node>(
  root: TS.Node,
  test: (node: TS.Node) => node is Node,
  enter: (node: TS.Node) => boolean = () => true,
): Node[] => {
  const found: Node[] = []
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (test(node)) found.push(node)
    if (node === root || enter(node)) node.forEachChild((child) => void pending.push(child))
  }
  return found.sort((a, b) => a.pos - b.pos)
}

/** What a function returns, if it does so in one place. */
export const returnedBy = ({ body }: FunctionNode): TS.Node | undefined => {
  if (!body || !ts.isBlock(body)) return body
  const [only, other] = descendants(body, ts.isReturnStatement, (node) => !isFunction(node))
  return other ? undefined : only?.expression
}

/** The symbol that a name stands for as a value, also in `{ name }`. */
export const symbolOf = (checker: TS.TypeChecker, name: TS.Node): TS.Symbol | undefined =>
  ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name)

export const isAlias = (symbol: TS.Symbol): boolean => !!(symbol.flags & ts.SymbolFlags.Alias)

/** Where a name is declared, past all imports and exports. */
export const declarationOf = (checker: TS.TypeChecker, name: TS.Node): TS.Node | undefined => {
  const own = symbolOf(checker, name)
  const symbol = own && isAlias(own) ? checker.getAliasedSymbol(own) : own
  return declarationsOf(symbol).find(isFunction) ?? valueDeclarationOf(symbol)
}

/** `src/store.ts:12` */
export const placeOf = (node: TS.Node): string => {
  const file = node.getSourceFile()
  return `${shown(file.fileName)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`
}
