// Whether a chain can take over from a store's own `version` and `migrate`, and how.
import type TS from 'typescript'
import { exportOf } from '../source/calls'
import { ts } from '../source/compiler'
import { declarationsOf } from '../source/reflection'
import { ancestorOf, bare, type FunctionNode, symbolOf } from '../source/syntax'
import { ABSENT, isValue, property, resolve, type Value } from '../source/values'
import { createMigrateIn, type Manifest, manifestOf } from './manifest'
import { idOfNode, isInside, namesIn, usesOf } from './references'
import type { StoreCall } from './storeCalls'

/** A store's options, where a chain can be put into them. */
export interface HostOptions {
  object: TS.ObjectLiteralExpression
  version?: TS.ObjectLiteralElementLike
  migrate?: TS.ObjectLiteralElementLike
  /** For redux-persist's `migrate`. */
  manifest?: Manifest
  /** The host's type of the options, where they are declared with it. It knows no `migrations`. */
  annotation?: TS.TypeReferenceNode
  /** Whether `migrate` uses a name that its file declares or imports. */
  usesNames: boolean
}

/** An option that is written in the object itself. */
export const optionIn = (object: TS.ObjectLiteralExpression, name: string) =>
  [...object.properties]
    .filter((one) => (one.name as TS.Identifier | undefined)?.text === name)
    .at(-1)

/** The code of an option's value. */
export const codeOf = (option: TS.ObjectLiteralElementLike): TS.Node => {
  if (ts.isPropertyAssignment(option)) return option.initializer
  return ts.isShorthandPropertyAssignment(option) ? option.name : option
}

const usesNames = (code: TS.Node, { checker }: Value['scope']): boolean =>
  namesIn(code).some((name) =>
    declarationsOf(symbolOf(checker, name)).some(
      (one) => isInside(one, code.getSourceFile()) && !isInside(one, code),
    ),
  )

const annotationOf = ({ node, scope }: Value): TS.TypeReferenceNode | undefined => {
  const holders: TS.Node[] = []
  for (let outer = node.parent; ; outer = outer.parent) {
    holders.push(outer)
    if (bare(outer) !== node) break
  }
  const types = holders.flatMap((one) => (one as TS.VariableDeclaration).type ?? [])
  return types.filter(ts.isTypeReferenceNode).find(({ typeName }) => {
    const { from, name = '' } = exportOf(scope.checker, typeName) ?? {}
    return from !== 'carryover' && ['PersistConfig', 'PersistOptions'].includes(name)
  })
}

const isShared = ({ call, options, found }: StoreCall, all: StoreCall[]): boolean => {
  const idsOf = (...values: ReturnType<typeof resolve>[]) =>
    values.filter(isValue).map(({ node }) => idOfNode(node))
  const own = idsOf(call, resolve(options))
  return all.some(
    (other) =>
      other.found.key !== found.key &&
      idsOf(other.call, resolve(other.options)).some((id) => own.includes(id)),
  )
}

/** Whether other code reads the options' `version` or `migrate`, or spreads them into its own. */
const isReadElsewhere = (object: TS.Node): boolean => {
  const holder = ancestorOf(object.parent, (node) => bare(node) === node)
  if (!holder || !ts.isVariableDeclaration(holder)) return false
  return usesOf(object.getSourceFile(), holder.name.getText()).some(
    ({ parent }) =>
      ts.isSpreadAssignment(parent) ||
      (ts.isPropertyAccessExpression(parent) && ['version', 'migrate'].includes(parent.name.text)),
  )
}

const obstacleIn = (store: StoreCall, options: Value, all: StoreCall[]): string | undefined => {
  const { found, call } = store
  const object = options.node as TS.ObjectLiteralExpression
  if (isShared(store, all)) {
    return 'several stores share its wrapper or its options'
  }
  const isGeneric = (wrapper: TS.Node) =>
    isInside(call.node, wrapper) && (wrapper as FunctionNode).typeParameters
  if ([...call.scope.calls.keys()].some(isGeneric)) return 'its wrapper is made for any store'
  if (isReadElsewhere(object)) return 'other code uses its options too'
  for (const name of ['version', 'migrate']) {
    const [given, own] = [property(options, name), optionIn(object, name)]
    const isOwn = own ? isValue(given) && isInside(given.node, own) : resolve(given) === ABSENT
    if (!isOwn) return `its \`${name}\` is not written among its options`
  }
  const files = [object, call.node].map((node) => node.getSourceFile())
  if (!files.every((file) => [...file.statements].some(ts.isImportDeclaration))) {
    return 'its file has no import statements'
  }
  const migrate = property(options, 'migrate')
  if (found.host !== 'zustand' && resolve(migrate) !== ABSENT && !createMigrateIn(migrate)) {
    return 'its `migrate` is not createMigrate(), so it runs at every load, and a chain would run it only for older versions'
  }
}

/** A store's options, or why no chain can safely be put into them. */
export const hostOptionsOf = (store: StoreCall, all: StoreCall[]): HostOptions | string => {
  const options = resolve(store.options)
  if (!isValue(options) || !ts.isObjectLiteralExpression(options.node)) {
    return isShared(store, all)
      ? 'several stores share its wrapper'
      : 'its options are put together at run time'
  }
  const obstacle = obstacleIn(store, options, all)
  if (obstacle) return obstacle
  const { node: object, scope } = options
  const annotation = annotationOf(options)
  if (store.found.host !== 'zustand' && (annotation?.typeArguments?.length ?? 0) > 1) {
    return "its config's type has arguments that carryover's PersistConfig lacks"
  }
  const given = optionIn(object, 'migrate')
  const migrate = given && resolve(property(options, 'migrate')) !== ABSENT ? given : undefined
  const call = migrate && createMigrateIn(property(options, 'migrate'))
  const manifest = migrate && call && manifestOf(scope.checker, codeOf(migrate), call)
  if (call && !manifest)
    return 'the manifest inside its createMigrate() has no name to import it by'
  const moving = manifest ? 'code' in manifest && manifest.code : migrate && codeOf(migrate)
  return {
    object,
    version: optionIn(object, 'version'),
    migrate,
    manifest,
    annotation,
    usesNames: !!moving && usesNames(moving, scope),
  }
}
