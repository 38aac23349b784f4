// Makes a declared store ready to have records run through it.
import { messageOf } from '../../analysis/parts'
import { recordedType } from '../../analysis/snapshot'
import { hostChain, idleChain, type Migrate } from '../../analysis/standIns'
import type { Store } from '../../analysis/trace'
import type { Host } from '../../analysis/typeHarms'
import { same } from '../../common/data'
import { survey } from '../../migrations/survey'
import type { AnyMigrations } from '../../migrations/types'
import type { Folder } from '../snapshots/folder'
import { versionOf } from '../source/findStores'
import type { Declared } from '../source/readApp'
import type { FoundStore } from '../source/readStore'
import { isChain } from './config'
import { type OldStep, oldStepsOf } from './oldSteps'
import { isFunction, tryOption } from './options'
import { loadOwnMerge, type OwnMerge } from './ownMerge'

/** A store as today's code has it. */
export interface CurrentStore extends Declared {
  store: Store
  /** For a store with no chain. */
  host?: Host
  /** Whether it has a host's `migrate`. */
  hasMigrate?: boolean
  /** Whether `store` runs the app's steps. If not, it has only their names and versions. */
  runs: boolean
  whyNotRun?: string
  /** The host's `migrate`, or what the chain has adopted. */
  oldSteps: OldStep[]
  ownMerge?: OwnMerge
  unexamined: string[]
}

/** A store that cannot be checked at all. */
export interface Unusable {
  fault: string
}

interface Steps extends Pick<CurrentStore, 'host' | 'hasMigrate' | 'whyNotRun'> {
  migrations: AnyMigrations
  migrate?: Migrate
}

const chainSteps = async (found: FoundStore): Promise<Steps | Unusable> => {
  const { outline, ...option } = found.migrations ?? {}
  const idle = () => outline && idleChain(outline, outline.withdrawn)
  if (outline?.isEmpty) return { migrations: idle() as AnyMigrations }
  const { value, fault } = await tryOption<AnyMigrations>(found, option, isChain)
  if (value) return { migrations: value }
  try {
    const migrations = idle()
    if (migrations) return { migrations, whyNotRun: fault }
  } catch (thrown) {
    return { fault: `its chain is not valid: ${messageOf(thrown).replace(/\.$/, '')}` }
  }
  return { fault: `the version of its \`migrations\` cannot be told, as ${fault}` }
}

const hostSteps = async (found: FoundStore): Promise<Steps | Unusable> => {
  const { host, migrate: option } = found
  const { value: version, fault: why } =
    typeof found.version === 'number'
      ? { value: found.version, fault: undefined }
      : await tryOption<number>(found, found.version, Number.isFinite)
  if (version === undefined || version < -1) {
    return {
      fault: `its \`version\` cannot be read${why ? `, as ${why}` : ''}. Write it as a number`,
    }
  }
  const { value: migrate, fault } = option
    ? await tryOption<Migrate>(found, option, isFunction)
    : {}
  const migrations = hostChain(host, version, migrate)
  return { migrations, host, migrate, hasMigrate: !!option, whyNotRun: fault }
}

const configuredSteps = ({ entry = {}, found }: Declared): Steps => {
  const { migrations, version = 0, migrate } = entry
  if (migrations) return { migrations }
  const guess = version < 0 || /_persist/.test(`${migrate}`) ? 'redux-persist' : 'zustand'
  const host = entry.host ?? found?.host ?? guess
  return { migrations: hostChain(host, version, migrate), host, migrate, hasMigrate: !!migrate }
}

const notesOn = ({ entry, found }: Declared): string[] => {
  const version = entry && !entry.migrations ? entry.version : undefined
  const isStale = typeof found?.version === 'number' && found.version !== (version ?? found.version)
  return [
    ...(isStale
      ? [`Version ${found.version}, which the store has. The config says ${version}.`]
      : []),
    ...(found?.unexamined ?? []),
    ...(found?.typeFault ? [`Its type, as ${found.typeFault}.`] : []),
  ]
}

/** Of several calls with one key and version, the one that was recorded stays the one to check. */
const asRecorded = (declared: Declared, folder?: Folder): Declared => {
  const { found } = declared
  const snapshot = folder?.recorded[0]?.snapshot
  const all = found ? [found, ...(found.rivals ?? [])] : []
  const chosen = all.find(({ type }) => snapshot && type && same(type, recordedType(snapshot)))
  if (!chosen || chosen === found || versionOf(chosen) !== versionOf(found as FoundStore)) {
    return declared
  }
  return { ...declared, found: { ...chosen, rivals: all.filter((one) => one !== chosen) } }
}

/** @param folder What is kept of the store. Without it, only the store's steps matter. */
export const loadStore = async (
  given: Declared,
  folder?: Folder,
): Promise<CurrentStore | Unusable> => {
  const declared = asRecorded(given, folder)
  const { entry, found } = declared
  if (!entry && found?.typeFault && folder) return { fault: found.typeFault }
  const steps =
    entry || !found
      ? configuredSteps(declared)
      : await (found.migrations ? chainSteps : hostSteps)(found)
  if ('fault' in steps) return steps
  const { migrations, migrate, ...rest } = steps
  const { defaults, noDefaults, onInvalid } = entry ?? { noDefaults: found?.noDefaults }
  return {
    ...declared,
    ...rest,
    runs: !steps.whyNotRun,
    store: { migrations, defaults, noDefaults, onInvalid },
    oldSteps: oldStepsOf(migrations['~engine'].chain, migrate),
    ownMerge: folder && steps.host && found?.merge ? await loadOwnMerge(found) : undefined,
    unexamined: notesOn(declared),
  }
}

/** A store with only the names and versions of its steps, for when its schema or `ensure` cannot run. */
export const withIdleSteps = (current: CurrentStore, whyNotRun: string): CurrentStore => {
  const { chain } = current.store.migrations['~engine']
  const { history } = survey(chain, { version: chain.version })
  const store = { ...current.store, migrations: idleChain(history, [...chain.withdrawn]) }
  return { ...current, store, runs: false, whyNotRun, oldSteps: [] }
}
