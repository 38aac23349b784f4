// `adopt` takes a redux-persist manifest itself, so it must be found behind `createMigrate`.
import type TS from 'typescript'
import { exportOf } from '../source/calls'
import { ts } from '../source/compiler'
import { ancestorOf, bare, declarationOf } from '../source/syntax'
import { isValue, type Lookup, resolve } from '../source/values'
import { isInside, usesOf } from './references'

/** Code that can stand in the chain, or a constant of another file. */
export type Manifest = { code: TS.Expression } | { constant: TS.VariableStatement; name: string }

/** The call of `createMigrate` that an option holds, if it holds one. */
export const createMigrateIn = (option: Lookup): TS.CallExpression | undefined => {
  const value = resolve(option)
  if (!isValue(value) || !ts.isCallExpression(value.node)) return undefined
  const { name } = exportOf(value.scope.checker, value.node.expression) ?? {}
  return name === 'createMigrate' ? value.node : undefined
}

/** The statement that declares a name and nothing else. */
const statementOf = (checker: TS.TypeChecker, code: TS.Node): TS.VariableStatement | undefined => {
  const name = bare(code)
  const declaration = ts.isIdentifier(name) ? declarationOf(checker, name) : undefined
  if (!declaration || !ts.isVariableDeclaration(declaration)) return undefined
  const statement = ancestorOf(declaration, ts.isVariableStatement) as
    | TS.VariableStatement
    | undefined
  return statement?.declarationList.declarations.length === 1 ? statement : undefined
}

/** Whether a statement starts with `export`. */
export const isExported = (statement: TS.Node): boolean => /^export\b/.test(statement.getText())

/** The constant that some code names, if nothing else can use it. */
export const privateConstant = (checker: TS.TypeChecker, code: TS.Node): TS.Node | undefined => {
  const [statement, file] = [statementOf(checker, code), code.getSourceFile()]
  if (!statement || !isInside(statement, file) || isExported(statement)) return undefined
  return usesOf(file, bare(code).getText()).length === 2 ? statement : undefined
}

/**
 * Nothing, where the manifest has no name and cannot be moved.
 *
 * @param option The code of the `migrate` option, which leads to `call`.
 */
export const manifestOf = (
  checker: TS.TypeChecker,
  option: TS.Node,
  call: TS.CallExpression,
): Manifest | undefined => {
  const [code] = call.arguments
  if (!code) return undefined
  const holder = privateConstant(checker, option)
  const isDirect = (node?: TS.Node) => !!node && bare(node) === call
  const given = (holder as TS.VariableStatement | undefined)?.declarationList.declarations[0]
    ?.initializer
  if (isDirect(option) || isDirect(given)) return { code }
  const constant = statementOf(checker, code)
  if (!constant || !ts.isSourceFile(constant.parent) || holder) return undefined
  const name = `${constant.declarationList.declarations[0]?.name.getText()}`
  const file = option.getSourceFile()
  if (!isInside(constant, file)) return { constant, name }
  return isInside(code, file) ? { code } : undefined
}
