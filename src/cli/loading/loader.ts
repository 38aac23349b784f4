// The one door through which the app's code is run.
import { dirname } from 'node:path'
import type { Jiti } from 'jiti'
import type { Fields } from '../../common/data'
import { ASSETS } from './assets'
import { addBrowserGlobals } from './browser'
import { watchEnvironment } from './environment'
import { whileLoading } from './failures'
import { evaluate, failureOf, type Importer, importFile, within } from './modules'
import { blockNetwork, withoutProcesses } from './network'
import { tsconfigFor } from './resolve'

/** An expression from the app, as a module. That exports a function of the values it closes over. */
export interface Excerpt {
  file: string
  source: string
  /** Those values. `null` is an argument that was left out. */
  inputs: (Excerpt | null)[]
}

let jiti: Jiti | undefined

const start = async (file: string): Promise<Jiti> => {
  const { createJiti } = await import('jiti')
  const created = createJiti(file, { jsx: true, fsCache: false, virtualModules: ASSETS })
  // Babel looks at its surroundings as it loads, and must not take them for a browser.
  created.transform({ source: '' })
  // A step's own line may lie below many of a library's.
  Error.stackTraceLimit = 100
  blockNetwork()
  addBrowserGlobals()
  watchEnvironment()
  return created
}

/** Whatever goes wrong in it is a `LoadFailure`. */
const load = async <T>(file: string, work: (jiti: Jiti) => Promise<T>): Promise<T> => {
  jiti ??= await start(file)
  const ready = jiti
  try {
    return await whileLoading(() => withoutProcesses(() => within(300, work(ready))))
  } catch (thrown) {
    throw failureOf(thrown, [file])
  }
}

/** A module's default export. */
export const loadDefault = (file: string): Promise<unknown> =>
  load(file, async (jiti) => {
    const importer = { jiti, tsconfig: tsconfigFor(dirname(file)), trail: [] }
    const exports = (await importFile(file, importer)) as Fields
    return exports.default ?? exports
  })

const valueOfExcerpt = async (
  { file, source, inputs }: Excerpt,
  from: Importer,
): Promise<unknown> => {
  const values: unknown[] = []
  for (const input of inputs) values.push(input ? await valueOfExcerpt(input, from) : undefined)
  const exports = await evaluate(source, { ...from, trail: [file] })
  return (exports as { carryoverExcerpt(...values: unknown[]): unknown }).carryoverExcerpt(
    ...values,
  )
}

/** The value of an excerpt. */
export const loadExcerpt = (excerpt: Excerpt, tsconfig: string): Promise<unknown> =>
  load(excerpt.file, (jiti) => valueOfExcerpt(excerpt, { jiti, tsconfig, trail: [] }))
