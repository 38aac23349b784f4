import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { isListOf } from '../../analysis/shapes/shape'
import type { Migrate } from '../../analysis/standIns'
import type { Store } from '../../analysis/trace'
import type { Host } from '../../analysis/typeHarms'
import { type Fields, get, isPlain } from '../../common/data'
import { shown } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import { loadDefault } from './loader'

/** A store of the config: one with a chain, or with its host's `version` and `migrate`. */
export interface Entry extends Partial<Store> {
  version?: number
  migrate?: Migrate
  host?: Host
}

const NAMES = ['ts', 'mts', 'js', 'mjs'].map((extension) => `carryover.config.${extension}`)
export const CONFIG_FORM = 'export default { stores: { settings: { migrations, defaults } } }'
const OPTIONS = ['migrations', 'defaults', 'noDefaults', 'onInvalid', 'version', 'migrate', 'host']

const refuse = (message: string): never => {
  throw new Stop(MISUSE, 'config', message)
}

/** The config's file, if there is one. */
export const findConfig = (given: string | undefined, folder: string): string | undefined => {
  if (given !== undefined) {
    return existsSync(given) ? resolve(given) : refuse(`${given} does not exist. Correct --config.`)
  }
  const [file, other] = NAMES.filter((name) => existsSync(join(folder, name)))
  if (other) refuse(`There is both a ${file} and a ${other}. Remove one, or pass --config.`)
  return file && resolve(folder, file)
}

/** The config has its own copy of carryover, so a chain is known by its fields. */
export const isChain = (value: unknown): boolean => !!get(get(value, '~engine'), 'chain')

const faultOfSteps = ({ migrations, version, migrate, host }: Fields): string | undefined => {
  const hasHostSteps = version !== undefined || migrate !== undefined
  if (!hasHostSteps) {
    return isChain(migrations)
      ? undefined
      : "needs `migrations`, from defineMigrations(), or the host's `version`"
  }
  if (migrations !== undefined)
    return 'has `migrations`, which leaves no job for `version` or `migrate`'
  if (!Number.isFinite(version) || (version as number) < -1) return 'needs a number as `version`'
  if (typeof (migrate ?? Function) !== 'function') {
    return 'needs a function as `migrate`. For a manifest, that is createMigrate(manifest)'
  }
  if (![undefined, 'zustand', 'redux-persist'].includes(host as string)) {
    return "needs 'zustand' or 'redux-persist' as `host`"
  }
}

const faultOf = (name: string, entry: unknown): string | undefined => {
  if (/^\.*$/.test(name)) return 'needs a name that a folder can have'
  const fault = faultOfSteps(isPlain(entry) ? entry : {})
  if (fault || !isPlain(entry)) return fault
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

export interface Config {
  /** Its stores, by name. */
  entries: Map<string, Entry>
  /** The names of the stores that are never checked. */
  ignore: string[]
}

/** A module that does not load is a `LoadFailure`. */
export const loadConfig = async (file: string): Promise<Config> => {
  const exported = await loadDefault(file)
  const { stores, ignore } = (exported ?? {}) as Fields
  const entries = isPlain(stores) ? Object.entries(stores) : []
  if (!isListOf(ignore ?? [], (name) => typeof name === 'string')) {
    refuse(`In ${shown(file)}, \`ignore\` needs a list of store names.`)
  }
  if (!entries.length && !ignore) {
    refuse(`${shown(file)} names no store. It should read: ${CONFIG_FORM}`)
  }
  for (const [name, entry] of entries) {
    const fault = faultOf(name, entry)
    if (fault) refuse(`In ${shown(file)}, the store "${name}" ${fault}.`)
  }
  return { entries: new Map(entries as [string, Entry][]), ignore: (ignore ?? []) as string[] }
}
