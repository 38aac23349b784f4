import type { Shape } from '../../analysis/shapes/shape'
import type { Host } from '../../analysis/typeHarms'
import type { Excerpt } from '../loading/loader'
import { type Export, exportOf } from './calls'
import { ts } from './compiler'
import { excerptOf } from './excerpt'
import { type MergeSchema, mergeSchemasOf } from './mergeSchemas'
import { type ChainEnd, endOf, numberOr, type Outline, outlineOf } from './outline'
import { type Filter, reduxType, zustandType } from './persistedType'
import type { Project } from './projects'
import { homeOf } from './sharedKeys'
import { type StepCode, stepCodeOf } from './stepCode'
import { descendants } from './syntax'
import {
  ABSENT,
  argumentOf,
  isValue,
  items,
  type Lookup,
  literal,
  part,
  property,
  resolve,
  texts,
  type Value,
  WILDCARD,
} from './values'

/** An option that holds code. It has no excerpt where that code cannot be run on its own. */
export interface CodeOption {
  excerpt?: Excerpt
}

/** What the source says of a store. */
export interface FoundStore {
  /** Its `name` or `key` option. */
  name: string
  /** Its key in the storage. */
  key: string
  host: Host
  place: string
  tsconfig: string
  /** What it persists, or why that cannot be read. */
  type?: Shape
  typeFault?: string
  /** Those that must be run to know what is left of `type`. */
  filters?: Filter[]
  /** The host's `version`, or the code that computes it. */
  version: number | CodeOption
  migrate?: CodeOption
  migrations?: CodeOption & { outline?: Outline; end?: ChainEnd }
  /** The app's own `merge` or `stateReconciler`. */
  merge?: CodeOption & { hash?: string; schemas?: MergeSchema[] }
  /** The source of `migrations` or `migrate`. */
  stepCode?: StepCode
  /** Its state creator or reducer, where it has steps. */
  initial?: Excerpt
  /** Its app and its storage, where those are certain. */
  home?: string
  /** The other calls with its key that differ from it. */
  rivals?: FoundStore[]
  /** How many levels of the state the host's merge fills from the defaults. */
  fillDepth: number
  noDefaults: string[]
  /** Whether it is stored as plain JSON, in which a Date is a string. */
  isJson: boolean
  /** The texts in its `importFrom`, among which are its former keys. */
  imports: string[]
  unexamined: string[]
}

const RECONCILERS: Record<string, number> = { hardSet: 0, autoMergeLevel1: 1, autoMergeLevel2: 2 }

const isGiven = (found: Lookup) => resolve(found) !== ABSENT

const codeOf = (found: Lookup): CodeOption | undefined =>
  isGiven(found) ? { excerpt: excerptOf(found) } : undefined

const keyOf = (found: Lookup): string | undefined => {
  const key = literal(found) ?? literal(found, WILDCARD)
  return /[\p{L}\p{N}]/u.test(`${key ?? ''}`) ? `${key}` : undefined
}

/** Whether nothing stands between the state and `JSON.stringify`. */
const isPlainJson = (host: Host, option: (name: string) => Lookup): boolean => {
  if (isGiven(option('serialize'))) return false
  const transforms = option('transforms')
  if (host === 'redux-persist') return !isGiven(transforms) || items(transforms)?.length === 0
  const storage = resolve(option('storage'))
  if (!isValue(storage) || !ts.isCallExpression(storage.node)) return storage === ABSENT
  const { expression, arguments: args } = storage.node
  return expression.getText().endsWith('createJSONStorage') && args.length === 1
}

const mergeOf = (callee: Export, option: Lookup): Pick<FoundStore, 'fillDepth' | 'merge'> => {
  const fillDepth = callee.name === 'persistCombineReducers' ? 2 : 1
  const given = resolve(option)
  if (!isValue(given)) return { fillDepth, merge: codeOf(given) }
  const { from, name = '' } = exportOf(given.scope.checker, given.node) ?? {}
  const known = from === 'redux-persist' ? RECONCILERS[name] : undefined
  if (given.node.kind === ts.SyntaxKind.FalseKeyword) return { fillDepth: 0 }
  if (known !== undefined) return { fillDepth: known }
  const hash = stepCodeOf(option)?.hash
  return { fillDepth, merge: { ...codeOf(option), hash, schemas: mergeSchemasOf(option) } }
}

const textsIn = (found: Lookup): string[] =>
  (items(found) ?? []).flatMap((item) => {
    const source = resolve(item) as Value
    const calls = isValue(source) ? descendants(source.node, ts.isCallExpression) : []
    return calls.flatMap((call) => literal(argumentOf(part(source, call), 0))?.toString() ?? [])
  })

const pathsOf = (found: Lookup): string[] =>
  (items(found) ?? []).flatMap((path) => literal(path)?.toString() ?? texts(path)?.join('.') ?? [])

/** Nothing, for a store whose key cannot be read. */
export const readStore = (
  project: Project,
  call: Value,
  callee: Export,
  place: string,
): FoundStore | undefined => {
  const host = callee.name === 'persist' ? 'zustand' : 'redux-persist'
  const isZustand = host === 'zustand'
  const options = argumentOf(call, isZustand ? 1 : 0)
  const option = (name: string) => property(options, name)
  const ownOption = (name: string) => (callee.from === 'carryover' ? option(name) : ABSENT)
  const name = keyOf(option(isZustand ? 'name' : 'key'))
  if (name === undefined) return undefined
  const prefix = isGiven(option('keyPrefix'))
    ? (literal(option('keyPrefix')) ?? WILDCARD)
    : 'persist:'
  const type = (isZustand ? zustandType : reduxType)(project, call, options)
  const chain = ownOption('migrations')
  const steps = isGiven(chain) ? chain : option('migrate')
  const isPartial = literal(option(isZustand ? 'name' : 'key')) === undefined
  const hasTransforms = !isZustand && isGiven(option('transforms'))
  return {
    name,
    key: isZustand ? name : prefix + name,
    host,
    place,
    tsconfig: project.tsconfig,
    ...type,
    version: numberOr(option('version'), isZustand ? 0 : -1) ?? codeOf(option('version')) ?? {},
    migrate: codeOf(option('migrate')),
    migrations: isGiven(chain)
      ? { ...codeOf(chain), outline: outlineOf(chain), end: endOf(project, chain) }
      : undefined,
    ...mergeOf(callee, option(isZustand ? 'merge' : 'stateReconciler')),
    stepCode: stepCodeOf(steps),
    initial: isGiven(steps) ? excerptOf(argumentOf(call, isZustand ? 0 : 1)) : undefined,
    home: homeOf(call, option('storage'), host),
    noDefaults: pathsOf(ownOption('noDefaults')),
    isJson: isPlainJson(host, option),
    imports: textsIn(ownOption('importFrom')),
    unexamined: [
      ...(isPartial ? [`The part of its key that is made at run time, shown as ${WILDCARD}.`] : []),
      ...(hasTransforms && items(option('transforms'))?.length !== 0
        ? ['Its `transforms`. The state is judged as if it were stored as it is.']
        : []),
    ],
  }
}
