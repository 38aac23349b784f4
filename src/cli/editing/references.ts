// Which names a file declares and uses, by its syntax alone. A namesake in another scope counts
// too, which at worst keeps an import or chooses a longer name.
import type TS from 'typescript'
import { ts } from '../source/compiler'
import { ancestorOf, descendants } from '../source/syntax'

const isNameOfParent = (node: TS.Node): boolean =>
  (node.parent as TS.NamedDeclaration).name?.pos === node.pos

/** Whether an identifier is the name of a field, as both are in `a.persist` and `{ persist: 1 }`. */
const isFieldName = (node: TS.Node): boolean => {
  const { parent } = node
  if (ts.isQualifiedName(parent)) return parent.right.pos === node.pos
  if (ts.isBindingElement(parent) || ts.isImportSpecifier(parent)) {
    return parent.propertyName?.pos === node.pos
  }
  const tests = [
    ts.isPropertyAccessExpression,
    ts.isPropertyAssignment,
    ts.isPropertyDeclaration,
    ts.isMethodDeclaration,
  ]
  const { PropertySignature, MethodSignature } = ts.SyntaxKind
  const isMember =
    tests.some((test) => test(parent)) || [PropertySignature, MethodSignature].includes(parent.kind)
  return isMember && isNameOfParent(node)
}

/** The identifiers in some code that name a variable, a function or a type. */
export const namesIn = (code: TS.Node): TS.Identifier[] =>
  descendants(code, ts.isIdentifier).filter((node) => !isFieldName(node))

/** Each use of a name in a file, apart from its import. */
export const usesOf = (file: TS.SourceFile, name: string): TS.Identifier[] =>
  namesIn(file).filter((node) => node.text === name && !ancestorOf(node, ts.isImportDeclaration))

/** Whether one node lies inside another. */
export const isInside = (node: TS.Node, outer: TS.Node): boolean =>
  node.getSourceFile().fileName === outer.getSourceFile().fileName &&
  node.pos >= outer.pos &&
  node.end <= outer.end

/** What tells a node from all others, also when two projects have read its file. */
export const idOfNode = (node: TS.Node): string =>
  `${node.getSourceFile().fileName}:${node.pos}-${node.end}`
