// Runs the app's own modules. One that cannot be found, and a statement that throws, matter only to
// the code that uses them: reading such a name throws the `LoadFailure`. Packages are left to jiti.
import { readFileSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { runInThisContext } from 'node:vm'
import type { Jiti } from 'jiti'
import { messageOf } from '../../analysis/parts'
import { type Fields, isObject } from '../../common/data'
import { shown } from '../io/output'
import { isAsset, stubOf } from './assets'
import { LoadFailure, unavailable } from './failures'
import { GUARD, guardStatements, type ModuleGuard } from './guardStatements'
import { withManifestsKept } from './manifests'
import { resolveImport } from './resolve'

/** A module that is being loaded. */
export interface Importer {
  jiti: Jiti
  tsconfig?: string
  /** The files that led to it, and last its own. */
  trail: string[]
}

const loaded = new Map<string, { exports: unknown } | LoadFailure>()
const files = new Set<string>()

/** Whether a file is one of the app's that has been run. */
export const isAppFile = (file: string): boolean => files.has(file)

/** Makes the next load read the app's files again, as after an edit. */
export const forgetModules = (): void => loaded.clear()

/** Anything thrown, as the failure of the last module of a trail. */
export const failureOf = (thrown: unknown, trail: string[]): LoadFailure => {
  if (thrown instanceof LoadFailure) return thrown
  const [reason = ''] = messageOf(thrown).split('\nRequire stack')
  return new LoadFailure([...new Set(trail.map(shown))], reason.replace(/\s*\n\s*/g, ' ').trim())
}

/** Gives up on work that has not ended after so many seconds. */
export const within = <T>(seconds: number, work: T | Promise<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    const late = () => reject(new Error(`it was still waiting after ${seconds} seconds`))
    const timer = setTimeout(late, seconds * 1000)
    Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer))
  })

const spoil = (owner: object, name: string, failure: LoadFailure) =>
  Reflect.defineProperty(owner, name, {
    configurable: true,
    enumerable: true,
    get() {
      throw unavailable(failure)
    },
    set: (value) => Object.defineProperty(owner, name, { value, writable: true }),
  })

/** The names that a failed `export *` would have given cannot be known, so any other may be one. */
const spoilRest = (exports: Fields, failure: LoadFailure) => {
  const get = (_: object, name: string | symbol) => {
    if (typeof name === 'symbol' || name === 'then') return undefined
    throw unavailable(failure)
  }
  Object.setPrototypeOf(exports, new Proxy({}, { get }))
}

const heldIn = (owner: object, name: string) => Object.getOwnPropertyDescriptor(owner, name)?.value

const guardOf = (scope: Fields, exports: Fields, trail: string[]): ModuleGuard => ({
  wait: (value) => within(5, value),
  fail(thrown, variables, exported) {
    const failure = failureOf(thrown, trail)
    // An object that was left half made may have been exported already.
    const objects = variables.map((name) => heldIn(scope, name)).filter(isObject)
    const holders = Object.keys(exports).filter((name) => objects.includes(heldIn(exports, name)))
    for (const name of variables) spoil(scope, name, failure)
    for (const name of [...exported, ...holders]) {
      if (name === '*') spoilRest(exports, failure)
      else spoil(exports, name, failure)
    }
  },
})

const SYNTAX_ERROR = 'exports.__JITI_ERROR__ = '

/** Lines keep their numbers, so that a stack leads to the source. */
const compile = (jiti: Jiti, source: string, filename: string) => {
  const declared = new Set<string>()
  const code = jiti.transform({
    source,
    filename,
    ts: /\.[cm]?tsx?$/.test(filename),
    jsx: true,
    async: true,
    babel: { plugins: [guardStatements(declared)] },
  })
  if (code.startsWith(SYNTAX_ERROR)) {
    const { line, message } = JSON.parse(code.slice(SYNTAX_ERROR.length))
    throw new SyntaxError(`${message.split('\n')[0].replace(`${filename}: `, '')} (line ${line})`)
  }
  const scope: Fields = Object.create(null)
  for (const name of declared) scope[name] = undefined
  return { code, scope }
}

/** Runs source text as the last file of the importer's trail, and gives its exports. */
export const evaluate = async (
  source: string,
  importer: Importer,
  module: { exports: unknown } = { exports: {} },
): Promise<unknown> => {
  const { jiti, tsconfig, trail } = importer
  const filename = trail.at(-1) as string
  const { code, scope } = compile(jiti, source, filename)
  const resolve = (id: string) => resolveImport(jiti, id, filename, tsconfig).at(-1) ?? id
  const require = (id: string) => (isAsset(id) ? stubOf(id).default : jiti(resolve(id)))
  const given = {
    module,
    exports: module.exports,
    require: Object.assign(require, { resolve: createRequire(filename).resolve }),
    __filename: filename,
    __dirname: dirname(filename),
    jitiImport: (id: string) => importModule(id, importer),
    jitiESMResolve: resolve,
    [GUARD]: guardOf(scope, module.exports as Fields, trail),
  }
  files.add(filename)
  // `with` is what lets a spoiled variable throw when it is read.
  const wrapper = `(function (${Object.keys(given)}) { with (this) return (async function () { ${code}\n}).call(exports) })`
  await runInThisContext(wrapper, { filename }).apply(scope, Object.values(given))
  return module.exports
}

/** Runs one of the app's files, once. In a circle of imports it gives the exports so far. */
export const importFile = async (file: string, from: Importer): Promise<unknown> => {
  const known = loaded.get(file)
  if (known instanceof LoadFailure) throw known
  if (known) return known.exports
  const [module, trail] = [{ exports: {} }, [...from.trail, file]]
  loaded.set(file, module)
  try {
    return await evaluate(readFileSync(file, 'utf8'), { ...from, trail }, module)
  } catch (thrown) {
    loaded.set(file, failureOf(thrown, trail))
    throw loaded.get(file)
  }
}

const importUrl = async (id: string, url: string, from: Importer): Promise<unknown> => {
  const file = url.startsWith('file:') ? fileURLToPath(url) : url
  // carryover itself may be linked from outside any node_modules.
  const isPackage = /[\\/]node_modules[\\/]/.test(file) || /^carryover(\/|$)/.test(id)
  if (!isPackage && /\.[cm]?[jt]sx?$/.test(file)) return importFile(file, from)
  try {
    return withManifestsKept(id, await within(30, from.jiti.import(file)))
  } catch (thrown) {
    throw failureOf(`${id}: ${messageOf(thrown)}`, from.trail)
  }
}

const importModule = async (id: string, from: Importer): Promise<unknown> => {
  if (isAsset(id)) return stubOf(id)
  if (isBuiltin(id)) return from.jiti.import(id)
  let failure: LoadFailure | undefined
  for (const url of resolveImport(from.jiti, id, from.trail.at(-1) as string, from.tsconfig)) {
    try {
      return await importUrl(id, url, from)
    } catch (thrown) {
      failure ??= failureOf(thrown, from.trail)
    }
  }
  throw unavailable(failure ?? failureOf(`Cannot find module '${id}'`, from.trail))
}
