// Brings together what the source and the config say of an app's stores.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { messageOf } from '../../analysis/parts'
import { same } from '../../common/data'
import { survey } from '../../migrations/survey'
import { shown, tell } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import { CONFIG_FORM, type Entry, findConfig, loadConfig } from '../loading/config'
import { LoadFailure } from '../loading/failures'
import { withFiltersRun } from '../loading/runFilters'
import { findStores, type Survey, type Unread } from './findStores'
import { findTsconfig } from './projects'
import type { FoundStore } from './readStore'

export interface AppFlags {
  config?: string
  project?: string
}

/** A store that the config names, that the source shows, or both. */
export interface Declared {
  name: string
  entry?: Entry
  found?: FoundStore
  /** Its folder's name, where that does not follow from its own. */
  folderName?: string
}

export interface App {
  /** Where snapshots and samples are kept. */
  folder: string
  config?: string
  stores: Declared[]
  /** The stores that the config leaves out. */
  ignored: string[]
  unread: Unread[]
  /** Whether the source was searched for stores. */
  isSurveyed: boolean
  /** Why the config's stores are missing. */
  configFailure?: LoadFailure
}

const refuse = (message: string): never => {
  throw new Stop(MISUSE, 'config', message)
}

/** The folder has no store, or nothing to find one by. */
export class NoStores extends Stop {
  constructor(message: string) {
    super(MISUSE, 'config', message)
  }
}

/** The files that the flags lead to. */
export const locate = ({ config: given, project }: AppFlags) => {
  const named = project === undefined ? undefined : findTsconfig(project)
  if (project !== undefined && !named) refuse(`${project} is no tsconfig. Correct --project.`)
  const config = findConfig(given, '.')
  const root = config ? dirname(config) : resolve('.')
  const tsconfig = named ?? findTsconfig(root)
  if (!config && !tsconfig) {
    throw new NoStores(
      `There is no carryover.config.ts in ${root}, and no tsconfig.json to find the stores by. Run this in your app's folder, pass --project, or create that config with: ${CONFIG_FORM}`,
    )
  }
  return { root, config, tsconfig }
}

const usesHost = (root: string): boolean =>
  ['zustand', 'redux-persist'].some((host) => existsSync(join(root, 'node_modules', host)))

/** With a config, there is something to check even where no types can be read. */
const surveyBesideConfig = async (root: string, tsconfig: string): Promise<Survey | undefined> => {
  try {
    return await findStores(root, tsconfig)
  } catch (thrown) {
    if (usesHost(root)) tell(`Only the config's stores are checked. ${messageOf(thrown)}`, 'yellow')
    return undefined
  }
}

const hasSameSteps = ({ migrations, version }: Entry, found: FoundStore): boolean => {
  if (!migrations) return !found.migrations && version === found.version
  const { chain } = migrations['~engine']
  const { from, steps } = survey(chain, { version: chain.version }).history
  const outline = found.migrations?.outline
  return from === outline?.from && same(steps, outline.steps)
}

/** A config's name for a store need not be its key, so its steps tell it too. */
const pair = (entries: Map<string, Entry>, found: FoundStore[]): Declared[] => {
  const free = new Set(found)
  const stores: Declared[] = [...entries].map(([name, entry]) => ({ name, entry }))
  const tests = [
    ({ name }: Declared, one: FoundStore) => name === one.name || name === one.key,
    ({ entry = {} }: Declared, one: FoundStore) => hasSameSteps(entry, one),
  ]
  for (const test of tests) {
    for (const store of stores.filter((one) => !one.found)) {
      const [match, other] = [...free].filter((one) => test(store, one))
      const hasRival =
        match && stores.some((one) => one !== store && !one.found && test(one, match))
      if (!match || other || hasRival) continue
      store.found = match
      free.delete(match)
    }
  }
  return [...stores, ...[...free].map((one) => ({ name: one.name, found: one }))]
}

export const unreadText = ({ store, place, message }: Unread): string =>
  `The store ${store === undefined ? '' : `"${store}" `}at ${place} is not checked: ${message}.`

/** A store may be named by its name or by its key. */
const without = (ignore: string[], app: App): App => {
  const isIgnored = ({ name, found }: Declared) =>
    [name, found?.key].some((one) => one && ignore.includes(one))
  const stores = app.stores.filter((store) => !isIgnored(store))
  const names = app.stores.filter(isIgnored).map(({ name }) => name)
  return { ...app, stores, ignored: [...new Set([...ignore, ...names])] }
}

/** Finds the app's stores, in its source and in its config. */
export const readApp = async (flags: AppFlags): Promise<App> => {
  const { root, config, tsconfig } = locate(flags)
  const surveyed = tsconfig
    ? await (config ? surveyBesideConfig : findStores)(root, tsconfig)
    : undefined
  const { stores = [], unread = [] } = surveyed ?? {}
  const found: FoundStore[] = []
  for (const store of stores) {
    const rivals: FoundStore[] = []
    for (const rival of store.rivals ?? []) rivals.push(await withFiltersRun(rival))
    found.push({ ...(await withFiltersRun(store)), rivals })
  }
  const app = {
    folder: join(root, 'carryover'),
    config,
    unread,
    ignored: [],
    isSurveyed: !!surveyed,
  }
  if (!config && !found.length && !unread.length) {
    throw new NoStores(
      `No call of persist, persistReducer or persistCombineReducers is in the files of ${shown(`${tsconfig}`)}. Pass --project with the tsconfig that has your stores.`,
    )
  }
  try {
    const { entries = new Map(), ignore = [] } = config ? await loadConfig(config) : {}
    if (!entries.size && !found.length && !unread.length) {
      refuse(`${shown(`${config}`)} names no store, and the source shows none.`)
    }
    return without(ignore, { ...app, stores: pair(entries, found) })
  } catch (thrown) {
    if (!(thrown instanceof LoadFailure)) throw thrown
    if (!found.length) refuse(thrown.message)
    return { ...app, stores: pair(new Map(), found), configFailure: thrown }
  }
}
