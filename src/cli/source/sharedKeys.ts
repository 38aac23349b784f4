// Several calls may have one key. They may be one store for two platforms or two apps, or they may
// be two stores that overwrite each other.
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type TS from 'typescript'
import type { Host } from '../../analysis/typeHarms'
import { same } from '../../common/data'
import { ts } from './compiler'
import type { FoundStore } from './readStore'
import { declarationsOf } from './reflection'
import { ancestorOf, isFunction, placeOf, returnedBy, symbolOf } from './syntax'
import { ABSENT, argumentOf, isValue, type Lookup, part, resolve, type Value } from './values'

const WEB_STORAGE = /^(?:(?:window|globalThis|self)\.)?((?:local|session)Storage)$/

/** A text that is the same for two expressions only if they are the same storage. */
const storageOf = (option: Lookup, host: Host): string | undefined => {
  const value = resolve(option)
  if (!isValue(value)) return value === ABSENT && host === 'zustand' ? 'localStorage' : undefined
  const { node, scope } = value
  if (ts.isCallExpression(node) && node.expression.getText().endsWith('createJSONStorage')) {
    const getter = resolve(argumentOf(value, 0))
    const inner = isValue(getter) && isFunction(getter.node) && returnedBy(getter.node)
    return inner ? storageOf(part(getter, inner), host) : undefined
  }
  const [declaration] = ts.isIdentifier(node) ? declarationsOf(symbolOf(scope.checker, node)) : []
  const imported = ancestorOf(declaration, ts.isImportDeclaration) as TS.ImportDeclaration
  const from = (imported?.moduleSpecifier as TS.StringLiteral)?.text
  if (/^redux-persist\/\w+\/storage$/.test(from)) return 'localStorage'
  if (from) return ts.isImportClause(declaration as TS.Node) ? from : `${from} ${node.getText()}`
  // What a function makes may differ at each call.
  const isMadeOnce = !ancestorOf(node.parent, isFunction) && !ts.isIdentifier(node)
  return WEB_STORAGE.exec(node.getText())?.[1] ?? (isMadeOnce ? placeOf(node) : undefined)
}

const packageOf = (folder: string): string =>
  existsSync(join(folder, 'package.json')) || dirname(folder) === folder
    ? folder
    : packageOf(dirname(folder))

const FOR_A_PLATFORM = /\.(native|web|ios|android|macos|windows|electron|server)\.[cm]?[jt]sx?$/

const isChoice = (node: TS.Node): boolean =>
  ts.isIfStatement(node) ||
  ts.isConditionalExpression(node) ||
  ts.isSwitchStatement(node) ||
  ts.isBinaryExpression(node)

/** The app and the storage that a store is sure to be in, as a text to compare, if that can be told. */
export const homeOf = (call: Value, storage: Lookup, host: Host): string | undefined => {
  const calls = [call.node, ...[...call.scope.calls.values()].map((one) => one.call)]
  const { fileName } = (calls.at(-1) as TS.Node).getSourceFile()
  const mayBeUnused =
    FOR_A_PLATFORM.test(fileName) ||
    calls.some((node) => ancestorOf(node, isChoice)) ||
    ancestorOf(calls.at(-1), isFunction)
  const name = mayBeUnused ? undefined : storageOf(storage, host)
  return name && `${packageOf(dirname(fileName))} ${name}`
}

/** Whether two stores with one key are sure to overwrite each other with another shape. */
export const clash = (a: FoundStore, b: FoundStore): boolean =>
  !!a.home &&
  a.home === b.home &&
  a.tsconfig === b.tsconfig &&
  !a.key.includes('*') &&
  !!a.type &&
  !!b.type &&
  !same(a.type, b.type)
