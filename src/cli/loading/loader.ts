import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import type { Jiti } from 'jiti'
import { messageOf } from '../../analysis/parts'
import { shown } from '../io/output'
import { addBrowserGlobals } from './browser'
import { watchEnvironment } from './environment'

/** An expression from the app, as a module. That exports a function of the values it closes over. */
export interface Excerpt {
  file: string
  source: string
  /** Those values. `null` is an argument that was left out. */
  inputs: (Excerpt | null)[]
}

/** A module did not load. */
export class LoadFailure extends Error {
  /** @param imports The files that led to it, from the first that was asked for. */
  constructor(
    readonly imports: string[],
    readonly reason: string,
  ) {
    super(`${imports.join(' > ')} could not be loaded: ${reason}`)
  }
}

const ASSET =
  /\.(css|s[ac]ss|less|styl|pcss|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|wav|ogg|webm|pdf|txt|mdx?|html|wasm|glsl)$|\?(raw|url|inline|worker|react)\b/i

/** What a bundler would make of a style or an asset: class names, or an address. */
const stubOf = (name: string) => {
  const names = new Proxy({}, { get: (_, key) => (typeof key === 'string' ? key : undefined) })
  return { default: /\.(css|s[ac]ss|less|styl|pcss)$/.test(name) ? names : name }
}

const STUBS = new Proxy({} as Record<string, unknown>, {
  has: (_, name) => ASSET.test(String(name)),
  get: (_, name) => stubOf(String(name)),
})

/** jiti takes its `paths` from a file called tsconfig.json, and Vite's templates use another name. */
const asTsconfigJson = (tsconfig: string): string => {
  const folder = mkdtempSync(join(tmpdir(), 'carryover-'))
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ extends: tsconfig }))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
  return folder
}

const loaders = new Map<string | undefined, Jiti>()

const loaderFor = async (file: string, tsconfig?: string): Promise<Jiti> => {
  const { createJiti } = await import('jiti')
  const loader =
    loaders.get(tsconfig) ??
    createJiti(file, {
      tsconfigPaths: tsconfig ? asTsconfigJson(tsconfig) : false,
      jsx: true,
      fsCache: false,
      virtualModules: STUBS,
    })
  loaders.set(tsconfig, loader)
  return loader
}

const PATIENCE = 20_000

/** The modules that have begun to load and not ended: after a failure, the imports that led to it. */
const takeUnfinished = (): string[] => {
  const { cache } = createRequire(import.meta.url)
  const files = Object.keys(cache).filter((file) => !cache[file]?.loaded)
  for (const file of files) delete cache[file]
  return files
}

const EXCERPT = /\.carryover-\d+(?=\.\w+)/g

const load = async <T>(file: string, work: () => Promise<T>): Promise<T> => {
  let timer: NodeJS.Timeout | undefined
  const late = new Promise<never>((_, reject) => {
    const message = `it was still waiting after ${PATIENCE / 1000} seconds`
    timer = setTimeout(() => reject(new Error(message)), PATIENCE)
  })
  addBrowserGlobals()
  watchEnvironment()
  try {
    return await Promise.race([work(), late])
  } catch (thrown) {
    const imports = [file, ...takeUnfinished()].map((one) => shown(one).replace(EXCERPT, ''))
    const [reason = ''] = messageOf(thrown).replace(EXCERPT, '').split('\nRequire stack')
    throw new LoadFailure([...new Set(imports)], reason.replace(/\s*\n\s*/g, ' ').trim())
  } finally {
    clearTimeout(timer)
  }
}

/** A module's default export. */
export const loadDefault = (file: string, tsconfig?: string): Promise<unknown> =>
  load(file, async () => (await loaderFor(file, tsconfig)).import(file, { default: true }))

let excerpts = 0

const evaluate = async ({ file, source, inputs }: Excerpt, loader: Jiti): Promise<unknown> => {
  const values: unknown[] = []
  for (const input of inputs) values.push(input ? await evaluate(input, loader) : undefined)
  // Beside its file, for the imports; under a name of its own, so that it never stands in for it.
  const filename = file.replace(/\.\w+$/, `.carryover-${++excerpts}${extname(file)}`)
  const module = await loader.evalModule(source, { filename, async: true, forceTranspile: true })
  return (module as { carryoverExcerpt(...values: unknown[]): unknown }).carryoverExcerpt(...values)
}

export const loadExcerpt = (excerpt: Excerpt, tsconfig: string): Promise<unknown> =>
  load(excerpt.file, async () => evaluate(excerpt, await loaderFor(excerpt.file, tsconfig)))
