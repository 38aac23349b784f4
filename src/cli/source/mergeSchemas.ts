// Finds the schemas that an app's own `merge` or `stateReconciler` holds the stored state to.
import type TS from 'typescript'
import type { Excerpt } from '../loading/loader'
import { ts } from './compiler'
import { excerptOf } from './excerpt'
import { codeBehind } from './stepCode'
import { ancestorOf, bare, declarationOf, descendants, isFunction } from './syntax'
import { isValue, type Lookup, resolve } from './values'

export interface MergeSchema {
  excerpt: Excerpt
  /** The fields that lead to what it is given, as far as the source shows. */
  keys: string[]
}

/** `['look']` for `stored.look`, also through a constant. */
const keysOf = (checker: TS.TypeChecker, given?: TS.Node, hops = 0): string[] => {
  const node = given && bare(given)
  if (!node || hops > 8) return []
  const outer = (inner?: TS.Node) => keysOf(checker, inner, hops + 1)
  if (ts.isPropertyAccessExpression(node)) return [...outer(node.expression), node.name.text]
  if (ts.isBinaryExpression(node)) return outer(node.left)
  const declaration = ts.isIdentifier(node) ? declarationOf(checker, node) : undefined
  if (declaration && ts.isBindingElement(declaration) && !declaration.dotDotDotToken) {
    const { initializer } = declaration.parent.parent as TS.VariableDeclaration
    return [...outer(initializer), (declaration.propertyName ?? declaration.name).getText()]
  }
  return declaration && ts.isVariableDeclaration(declaration) ? outer(declaration.initializer) : []
}

/** A schema and its input, in `schema.parse(input)`, `schema(input)` or `parse(schema, input)`. */
const usesIn = ({ expression, arguments: [first, second] }: TS.CallExpression) => {
  const callee = bare(expression)
  const owner = ts.isPropertyAccessExpression(callee) ? callee.expression : callee
  const isStandard = ts.isElementAccessExpression(owner) && /~standard/.test(owner.getText())
  return [
    [isStandard ? owner.expression : owner, first],
    [first, second],
  ]
}

export const mergeSchemasOf = (option: Lookup): MergeSchema[] => {
  const merge = resolve(option)
  if (!isValue(merge)) return []
  const { scope } = merge
  const { checker } = scope
  const isSchema = (node: TS.Node) =>
    !!checker.getPropertyOfType(checker.getTypeAtLocation(node), '~standard')
  const calls = codeBehind(merge).code.flatMap((node) => descendants(node, ts.isCallExpression))
  return [...new Set(calls)]
    .filter((call) => (call === merge.node || ancestorOf(call, isFunction)) && !isSchema(call))
    .flatMap(usesIn)
    .flatMap(([node, input]) => {
      const excerpt = node && isSchema(node) && excerptOf({ node, scope })
      return excerpt ? { excerpt, keys: keysOf(checker, input) } : []
    })
}
