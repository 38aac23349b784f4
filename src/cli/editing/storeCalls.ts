import type TS from 'typescript'
import { type Export, persistCalls } from '../source/calls'
import { loadCompiler } from '../source/compiler'
import { readCall } from '../source/findStores'
import { type Project, projectsOf } from '../source/projects'
import type { FoundStore } from '../source/readStore'
import { argumentOf, type Lookup, type Value } from '../source/values'

/** The call that makes a store. A wrapper's call is one of these for each store that it makes. */
export interface StoreCall {
  found: FoundStore
  project: Project
  call: Value
  callee: Export
  options: Lookup
  /** Whether relative imports need their extension there. */
  needsExtension: boolean
}

/** The values of `module` from `node16` to `nodenext`. */
const NODE_MODULES = { first: 100, last: 199 }

const callsIn = (project: Project, { module = 0 }: TS.CompilerOptions): StoreCall[] => {
  const needsExtension = module >= NODE_MODULES.first && module <= NODE_MODULES.last
  const calls: StoreCall[] = []
  for (const [node, callee] of persistCalls(project)) {
    const note = (found: FoundStore, call: Value) => {
      const options = argumentOf(call, callee.name === 'persist' ? 1 : 0)
      calls.push({ found, project, call, callee, options, needsExtension })
    }
    try {
      readCall(project, node, callee, new Map(), note)
    } catch {
      // The check has named this store as one that cannot be read.
    }
  }
  return calls
}

/** Does some work on the app's stores while the compiler is open, since its nodes need that. */
export const withStoreCalls = async <T>(
  root: string,
  tsconfig: string | undefined,
  work: (calls: StoreCall[]) => Promise<T>,
): Promise<T> => {
  if (!tsconfig) return work([])
  const compiler = await loadCompiler(root)
  try {
    const projects = [...projectsOf(compiler, tsconfig)]
    return await work(projects.flatMap((one) => callsIn(one, compiler.parse(one.tsconfig).options)))
  } finally {
    compiler.close()
  }
}
