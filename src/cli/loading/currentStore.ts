// Makes a declared store ready to have records run through it, loading as little as that takes.
import { messageOf } from '../../analysis/parts'
import { recordedType } from '../../analysis/snapshot'
import { hostChain, idleChain, type Migrate } from '../../analysis/standIns'
import type { Store } from '../../analysis/trace'
import type { Host, Loading } from '../../analysis/typeHarms'
import { type Fields, same } from '../../common/data'
import type { AnyMigrations } from '../../migrations/types'
import type { Folder } from '../snapshots/folder'
import type { Declared } from '../source/readApp'
import type { CodeOption, FoundStore } from '../source/readStore'
import { isChain } from './config'
import { LoadFailure, loadExcerpt } from './loader'

export interface CurrentStore extends Declared {
  store: Store
  /** For a store with no chain. */
  host?: Host
  /** Whether it has a host's `migrate`. */
  hasMigrate?: boolean
  /** Whether `store` runs the app's steps. If not, it has only their names and versions. */
  runs: boolean
  merge?: Loading['merge']
  unexamined: string[]
}

/** Why an option's code cannot be had. */
class Unavailable extends Error {}

const loadOption = async (found: FoundStore, { excerpt }: CodeOption): Promise<unknown> => {
  if (!excerpt) throw new Unavailable('it is put together at run time. Name it in a config')
  try {
    return await loadExcerpt(excerpt, found.tsconfig)
  } catch (thrown) {
    throw thrown instanceof LoadFailure
      ? new Unavailable(thrown.message.replace(/\.$/, ''))
      : thrown
  }
}

/** An option's value, or the reason why there is none. */
const tryOption = async <T>(
  found: FoundStore,
  option: CodeOption,
  test: (value: unknown) => boolean,
): Promise<{ value?: T; fault?: string }> => {
  try {
    const value = await loadOption(found, option)
    return test(value) ? { value: value as T } : { fault: 'it is not what the store takes' }
  } catch (thrown) {
    if (!(thrown instanceof Unavailable)) throw thrown
    return { fault: thrown.message }
  }
}

const isFunction = (value: unknown) => typeof value === 'function'

/** A store that cannot be checked at all. */
export interface Unusable {
  fault: string
}

type Steps = Pick<CurrentStore, 'host' | 'hasMigrate' | 'runs' | 'unexamined'> & {
  migrations: AnyMigrations
}

const chainSteps = async (found: FoundStore): Promise<Steps | Unusable> => {
  const { outline, ...option } = found.migrations ?? {}
  const idle = () => outline && idleChain(outline, outline.withdrawn)
  if (outline?.isEmpty) return { migrations: idle() as AnyMigrations, runs: true, unexamined: [] }
  const { value, fault } = await tryOption<AnyMigrations>(found, option, isChain)
  if (value) return { migrations: value, runs: true, unexamined: [] }
  try {
    const migrations = idle()
    const unexamined = [`Its steps and schema, which were not run: ${fault}.`]
    if (migrations) return { migrations, runs: false, unexamined }
  } catch (thrown) {
    return { fault: `its chain is not valid: ${messageOf(thrown).replace(/\.$/, '')}` }
  }
  return { fault: `the version of its \`migrations\` cannot be told, as ${fault}` }
}

/** Whether a kept record differs from today's, so that the app's code would have work to do. */
const hasPast = ({ recorded, samples }: Folder, version: number, { type }: FoundStore): boolean =>
  samples.length > 0 ||
  recorded.some(
    ({ snapshot }) => snapshot.version !== version || !same(recordedType(snapshot), type),
  )

const hostSteps = async (found: FoundStore, folder?: Folder): Promise<Steps | Unusable> => {
  const { host, migrate } = found
  const { value: version, fault: why } =
    typeof found.version === 'number'
      ? { value: found.version, fault: undefined }
      : await tryOption<number>(found, found.version, Number.isFinite)
  if (version === undefined || version < -1) {
    return {
      fault: `its \`version\` cannot be read${why ? `, as ${why}` : ''}. Write it as a number`,
    }
  }
  const isNeeded = migrate && (!folder || hasPast(folder, version, found))
  const { value, fault } = isNeeded ? await tryOption<Migrate>(found, migrate, isFunction) : {}
  return {
    migrations: hostChain(host, version, value),
    host,
    hasMigrate: !!migrate,
    runs: !fault,
    unexamined: fault ? [`Its \`migrate\`, which was not run: ${fault}.`] : [],
  }
}

/** The app's own merge. Where that cannot be run, what it would fix is let pass, and said so. */
const withMerge = async (current: CurrentStore, folder: Folder): Promise<CurrentStore> => {
  const { found, host, store } = current
  if (!host || !found?.merge || !hasPast(folder, store.migrations.version, found)) return current
  type Merge = (...args: unknown[]) => unknown
  const { value, fault } = await tryOption<Merge>(found, found.merge, isFunction)
  const option = host === 'zustand' ? 'merge' : 'stateReconciler'
  const merge = (stored: unknown, defaults: unknown) => {
    const rest = host === 'zustand' ? [] : [defaults, {}]
    try {
      if (!value) throw new Error(fault)
      return value(stored as Fields, defaults, ...rest)
    } catch (thrown) {
      const note = `Its \`${option}\`, which is taken to fill in every default, as it could not be run: ${messageOf(thrown)}.`
      if (!current.unexamined.includes(note)) current.unexamined.push(note)
      return undefined
    }
  }
  return { ...current, merge }
}

const configuredSteps = ({ entry = {}, found }: Declared): Steps => {
  const { migrations, version = 0, migrate } = entry
  if (migrations) return { migrations, runs: true, unexamined: [] }
  const guess = version < 0 || /_persist/.test(`${migrate}`) ? 'redux-persist' : 'zustand'
  const host = entry.host ?? found?.host ?? guess
  const isStale = typeof found?.version === 'number' && found.version !== version
  return {
    migrations: hostChain(host, version, migrate),
    host,
    hasMigrate: !!migrate,
    runs: true,
    unexamined: isStale
      ? [`Version ${found.version}, which the store has. The config says ${version}.`]
      : [],
  }
}

/** @param folder What is kept of the store. Without it, all of the store's steps are loaded. */
export const loadStore = async (
  declared: Declared,
  folder?: Folder,
): Promise<CurrentStore | Unusable> => {
  const { entry, found } = declared
  if (!entry && found?.typeFault && folder) return { fault: found.typeFault }
  const steps =
    entry || !found
      ? configuredSteps(declared)
      : await (found.migrations ? chainSteps(found) : hostSteps(found, folder))
  if ('fault' in steps) return steps
  const { migrations, unexamined, ...rest } = steps
  const { defaults, noDefaults, onInvalid } = entry ?? { noDefaults: found?.noDefaults }
  const current = {
    ...declared,
    ...rest,
    store: { migrations, defaults, noDefaults, onInvalid },
    unexamined: [
      ...unexamined,
      ...(found?.unexamined ?? []),
      ...(found?.typeFault ? [`Its type, as ${found.typeFault}.`] : []),
    ],
  }
  return folder ? withMerge(current, folder) : current
}
