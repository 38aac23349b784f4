import type TS from 'typescript'
import { messageOf } from '../../analysis/parts'
import { same } from '../../common/data'
import { callersOf, type Export, passedPersists, persistCalls } from './calls'
import { loadCompiler } from './compiler'
import { type Project, projectsOf } from './projects'
import { type FoundStore, readStore } from './readStore'
import { placeOf } from './syntax'
import type { Scope, Value } from './values'

/** A call that makes a store, of which too little can be read to check it. */
export interface Unread {
  store?: string
  place: string
  message: string
}

export interface Survey {
  stores: FoundStore[]
  unread: Unread[]
}

/** How many of the app's own functions may stand round a `persist`. */
const MAX_WRAPPERS = 5

/** Reads a call once, or once for each call of the wrapper that it takes its options from. */
export const readCall = (
  project: Project,
  node: TS.CallExpression,
  callee: Export,
  calls: Scope['calls'] = new Map(),
  onStore?: (store: FoundStore, call: Value) => void,
): (FoundStore | Unread)[] => {
  const scope: Scope = { checker: project.checker, calls, wanted: new Set(), work: { done: 0 } }
  const place = placeOf([...calls.values()].at(-1)?.call ?? node)
  const store = readStore(project, { node, scope }, callee, place)
  for (const wrapper of calls.size < MAX_WRAPPERS ? scope.wanted : []) {
    const callers = callersOf(project, wrapper)
    if (!callers.length) continue
    return callers.flatMap((call) =>
      readCall(project, node, callee, new Map(calls).set(wrapper, { call }), onStore),
    )
  }
  if (store) onStore?.(store, { node, scope })
  const option = callee.name === 'persist' ? 'name' : 'key'
  const message = `its key cannot be read. Give \`${option}\` a string, or a constant that holds one`
  return [store ?? { place, message }]
}

/** Code that defeats the compiler, or this reader, must not cost the other stores their check. */
const tryCall = (project: Project, call: TS.CallExpression, callee: Export) => {
  try {
    return readCall(project, call, callee)
  } catch (thrown) {
    const message = `reading it failed (${messageOf(thrown)}). Name it in a config`
    return [{ place: placeOf(call), message }]
  }
}

const readProject = (project: Project): (FoundStore | Unread)[] => [
  ...persistCalls(project).flatMap(([call, callee]) => tryCall(project, call, callee)),
  ...passedPersists(project).map((node) => ({
    place: placeOf(node),
    message: `${node.getText()} is passed to another function. Call it yourself, with its options`,
  })),
]

const readProjects = async (root: string, tsconfig: string): Promise<(FoundStore | Unread)[]> => {
  const compiler = await loadCompiler(root)
  try {
    return Array.from(projectsOf(compiler, tsconfig), readProject).flat()
  } finally {
    compiler.close()
  }
}

/** A store's version, as far as its source shows. */
export const versionOf = ({ migrations, version }: FoundStore): number => {
  const known = migrations ? migrations.outline?.version : version
  return typeof known === 'number' ? known : -Infinity
}

/** Of several calls with one key, the one with the highest version is the app's current one. */
const current = (namesakes: FoundStore[]): FoundStore => {
  const rank = (a: FoundStore, b: FoundStore) =>
    +!!a.type - +!!b.type || versionOf(a) - versionOf(b) || 0
  const [chosen, ...others] = [...namesakes].sort(rank).reverse() as [FoundStore, ...FoundStore[]]
  const essence = (store: FoundStore) => [
    store.type,
    store.filters,
    store.version,
    store.migrate,
    store.migrations,
  ]
  const rivals = others.filter((other) => !same(essence(other), essence(chosen)))
  return rivals.length ? { ...chosen, rivals } : chosen
}

/** Finds each persisted store in the projects of a tsconfig. None of the app's code runs. */
export const findStores = async (root: string, tsconfig: string): Promise<Survey> => {
  const byKey = new Map<string, FoundStore[]>()
  const unread = new Map<string, Unread>()
  for (const found of await readProjects(root, tsconfig)) {
    if ('key' in found) byKey.set(found.key, [...(byKey.get(found.key) ?? []), found])
    else unread.set(found.place, found)
  }
  const stores = [...byKey.values()].map(current)
  // A Zustand store and a Redux one may share a name, though not a key.
  const isShared = (store: FoundStore) =>
    stores.some((other) => other !== store && other.name === store.name)
  return {
    stores: stores
      .map((store) => (isShared(store) ? { ...store, name: store.key } : store))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
    unread: [...unread.values()],
  }
}
