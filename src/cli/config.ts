import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { createJiti } from 'jiti'
import { messageOf } from '../analysis/parts'
import { isListOf } from '../analysis/shapes/shape'
import type { Store } from '../analysis/trace'
import { get, isPlain } from '../common/data'
import { shown } from './output'
import { MISUSE, Stop } from './stop'

export interface Config {
  file: string
  /** Where snapshots and samples are kept. */
  folder: string
  stores: Map<string, Store>
}

const NAMES = ['ts', 'mts', 'js', 'mjs'].map((extension) => `carryover.config.${extension}`)
const FORM = 'export default { stores: { settings: { migrations, defaults } } }'
const OPTIONS = ['migrations', 'defaults', 'noDefaults', 'onInvalid']

const refuse = (message: string): never => {
  throw new Stop(MISUSE, 'config', message)
}

const find = (given?: string): string => {
  if (given !== undefined) {
    return existsSync(given) ? resolve(given) : refuse(`${given} does not exist. Correct --config.`)
  }
  const [file, other] = NAMES.filter((name) => existsSync(name))
  if (other) refuse(`There is both a ${file} and a ${other}. Remove one, or pass --config.`)
  return resolve(
    file ??
      refuse(
        `There is no ${NAMES[0]} in ${process.cwd()}. Pass --config, or create it with: ${FORM}`,
      ),
  )
}

/** Where jiti is to look for `paths`. It knows one file name, and Vite's templates use another. */
const tsconfigFolder = (folder: string): string => {
  const hasPaths = (name: string) =>
    existsSync(join(folder, name)) && readFileSync(join(folder, name), 'utf8').includes('"paths"')
  if (hasPaths('tsconfig.json') || !hasPaths('tsconfig.app.json')) return folder
  const proxy = mkdtempSync(join(tmpdir(), 'carryover-'))
  const content = { extends: join(folder, 'tsconfig.app.json') }
  writeFileSync(join(proxy, 'tsconfig.json'), JSON.stringify(content))
  process.once('exit', () => rmSync(proxy, { recursive: true, force: true }))
  return proxy
}

const faultOf = (name: string, entry: unknown): string | undefined => {
  if (/^\.*$/.test(name)) return 'needs a name that a folder can have'
  // The config has its own copy of carryover, so a chain is known by its fields.
  if (!isPlain(entry) || !get(get(entry.migrations, '~engine'), 'chain')) {
    return 'needs `migrations`, from defineMigrations()'
  }
  const unknown = Object.keys(entry).find((key) => !OPTIONS.includes(key))
  if (unknown) return `has an unknown option, \`${unknown}\`. The options are ${OPTIONS.join(', ')}`
  if (entry.defaults !== undefined && !isPlain(entry.defaults)) {
    return 'needs an object as `defaults`: the persisted part of its initial state'
  }
  if (
    !isListOf(entry.noDefaults ?? [], (path) => typeof path === 'string' || Array.isArray(path))
  ) {
    return 'needs a list of paths as `noDefaults`'
  }
  if (![undefined, 'repair', 'reject'].includes(entry.onInvalid as string)) {
    return "needs 'repair' or 'reject' as `onInvalid`"
  }
}

export const loadConfig = async (given?: string): Promise<Config> => {
  const file = find(given)
  let exported: unknown
  try {
    const tsconfigPaths = tsconfigFolder(dirname(file))
    const jiti = createJiti(file, { tsconfigPaths, jsx: true, fsCache: false })
    exported = await jiti.import(file, { default: true })
  } catch (thrown) {
    const [cause = ''] = messageOf(thrown).split('\nRequire stack')
    refuse(`${shown(file)} could not be loaded: ${cause.replace(/\s*\n\s*/g, ' ')}`)
  }
  const stores = (exported as { stores?: unknown } | undefined)?.stores
  const entries = isPlain(stores) ? Object.entries(stores) : []
  if (!entries.length) refuse(`${shown(file)} names no store. It should read: ${FORM}`)
  for (const [name, entry] of entries) {
    const fault = faultOf(name, entry)
    if (fault) refuse(`In ${shown(file)}, the store "${name}" ${fault}.`)
  }
  const folder = join(dirname(file), 'carryover')
  return { file, folder, stores: new Map(entries as [string, Store][]) }
}
