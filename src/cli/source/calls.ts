import type TS from 'typescript'
import { ts } from './compiler'
import { callsIn, callsNamed } from './names'
import type { Project } from './projects'
import { declarationsOf, filesOf, valueDeclarationOf } from './reflection'
import {
  ancestorOf,
  bare,
  declarationOf,
  type FunctionNode,
  isAlias,
  isFunction,
  returnedBy,
  symbolOf,
} from './syntax'

/** A name that a package exports. */
export interface Export {
  /** The package, with no path inside it. */
  from: string
  name: string
}

const PACKAGE = /(?:^|\/node_modules\/)(zustand|redux-persist|carryover)(?:\/(?!.*node_modules)|$)/

const specifierOf = (node: TS.Node): string | undefined => {
  const statement = ancestorOf(
    node,
    (one) => ts.isImportDeclaration(one) || ts.isExportDeclaration(one),
  )
  return ((statement as TS.ImportDeclaration)?.moduleSpecifier as TS.StringLiteral)?.text
}

const importedBy = (node: TS.Node): Export | undefined => {
  const source = specifierOf(node) ?? ''
  const from = PACKAGE.exec(source)?.[1]
  if (!from) return undefined
  const isNamed = ts.isImportSpecifier(node) || ts.isExportSpecifier(node)
  const name = isNamed ? (node.propertyName ?? node.name).text : 'default'
  // redux-persist has a module for each function.
  return { from, name: name === 'default' ? source.replace(/^.*\/|\.js$/g, '') : name }
}

/** For `const { persistReducer } = require('redux-persist')`, which has no types in TypeScript. */
const requiredBy = (node?: TS.Node): Export | undefined => {
  if (!node || !ts.isBindingElement(node)) return undefined
  const code = (node.parent.parent as TS.VariableDeclaration).initializer?.getText() ?? ''
  const [, source = ''] = /^(?:require|await import)\(['"](.*?)['"]\)/.exec(code) ?? []
  const from = PACKAGE.exec(source)?.[1]
  return from ? { from, name: (node.propertyName ?? node.name).getText() } : undefined
}

/** The expression that a declaration only gives another name to. */
const renamedBy = (node?: TS.Node): TS.Node | undefined => {
  if (node && ts.isExportAssignment(node)) return bare(node.expression)
  return node && ts.isVariableDeclaration(node) && node.initializer
    ? bare(node.initializer)
    : undefined
}

/**
 * Which export of a host, or of carryover, an expression is. It goes by the imports, so that a
 * package whose types are missing is known too.
 */
export const exportOf = (checker: TS.TypeChecker, given: TS.Node, hops = 0): Export | undefined => {
  const node = bare(given)
  if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression)) {
    const namespace = declarationsOf(symbolOf(checker, node.expression))[0]
    const from = namespace && importedBy(namespace)?.from
    const isWhole = namespace && (ts.isNamespaceImport(namespace) || ts.isImportClause(namespace))
    if (from && isWhole) return { from, name: node.name.text }
  }
  let symbol = ts.isIdentifier(node) ? symbolOf(checker, node) : undefined
  for (let step = 0; symbol && isAlias(symbol) && step < 20; step++) {
    const [imported] = declarationsOf(symbol).map(importedBy)
    if (imported) return imported
    symbol = checker.getImmediateAliasedSymbol(symbol)
  }
  // `export *` leads straight into the package.
  const from = PACKAGE.exec(filesOf(symbol)[0] ?? '')?.[1]
  if (from && symbol) return { from, name: symbol.name }
  const declaration = valueDeclarationOf(symbol)
  const original = renamedBy(declaration)
  return original && hops < 20 ? exportOf(checker, original, hops + 1) : requiredBy(declaration)
}

const PERSISTS = ['persist', 'persistReducer', 'persistCombineReducers']

const persistOf = (checker: TS.TypeChecker, node: TS.Node): Export | undefined => {
  const found = exportOf(checker, node)
  return found && PERSISTS.includes(found.name) ? found : undefined
}

/** Each call of a host's or carryover's `persist`, with what it calls. */
export const persistCalls = (project: Project): [TS.CallExpression, Export][] =>
  callsNamed(project, PERSISTS).flatMap((call) => {
    const callee = call.arguments.length > 1 && persistOf(project.checker, call.expression)
    return callee ? [[call, callee]] : []
  })

/** Each `persist` that is passed to another function, which then calls it out of sight. */
export const passedPersists = (project: Project): TS.Node[] =>
  callsIn(project)
    .flatMap((call) => [...call.arguments])
    .filter((node) => /persist/i.test((node as TS.Identifier).text ?? ''))
    .filter((node) => persistOf(project.checker, node))

/** The app's function that an expression names, or that a call of such a function returns. */
const functionOf = (checker: TS.TypeChecker, given: TS.Node, hops = 0): TS.Node | undefined => {
  const node = bare(given)
  if (isFunction(node)) return node
  if (hops > 20) return undefined
  if (ts.isCallExpression(node)) {
    const maker = functionOf(checker, node.expression, hops + 1)
    const made = maker && returnedBy(maker as FunctionNode)
    return made && functionOf(checker, made, hops + 1)
  }
  const declaration = ts.isIdentifier(node) ? declarationOf(checker, node) : undefined
  if (declaration && isFunction(declaration)) return declaration
  const original = renamedBy(declaration)
  return original && functionOf(checker, original, hops + 1)
}

/** A function's own name, and those of the declarations that it stands in. */
const namesRound = (node?: TS.Node): string[] => {
  const { name } = (node ?? {}) as TS.NamedDeclaration
  return node ? [...(name ? [name.getText()] : []), ...namesRound(node.parent)] : []
}

/** The calls of one of the app's functions. */
export const callersOf = (project: Project, callee: FunctionNode): TS.CallExpression[] => {
  const { checker } = project
  const holder = callee.name ? callee : callee.parent
  const name = (holder as TS.NamedDeclaration).name?.getText()
  return callsNamed(project, namesRound(callee)).filter(({ expression }) => {
    if (!ts.isPropertyAccessExpression(expression))
      return functionOf(checker, expression) === callee
    // Looking a member up makes the checker work, so only a namesake is.
    if (expression.name.text !== name) return false
    const member = declarationOf(checker, expression.name)
    const isShorthand = member && ts.isShorthandPropertyAssignment(member)
    return member === holder || (isShorthand && functionOf(checker, member.name) === callee)
  })
}
