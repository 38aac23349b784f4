import { KEY_PREFIX } from 'redux-persist'
import { type Fields, filterFields } from '../../src/common/data'
import { fromReduxPersist } from '../../src/common/formats'
import type { KeyValueStorage, Place } from '../../src/common/place'
import type { Host, Lifecycle } from '../../src/opening/host'
import type { SharedOptions } from '../../src/opening/options'
import type { HostConfig } from './codec'

export type Config = HostConfig & SharedOptions & { backups?: false }

/** What tells the lite entry from the full one. */
export interface Size {
  checkOptions(config: Config): void
  start(host: Host, place: Place, config: Config): Lifecycle
}

/** Any action, with the fields that those of redux-persist and redux-state-sync have. */
export interface Action {
  type: string
  key?: string
  register?(key: string): void
  rehydrate?(key: string, payload: unknown, error: unknown): void
  result?(outcome: unknown): void
  $wuid?: string
  $isSynced?: boolean
}

export type Reducer = (state: Fields | undefined, action: Action) => Fields

/** The host's `persistReducer` or `persistCombineReducers`, with the app's reducer given. */
export type Wrap = (config: HostConfig) => Reducer

export const done = async (): Promise<void> => {}

export const versionOf = (config: Config): number =>
  config.migrations?.version ?? (config.version === undefined ? -1 : config.version)

/**
 * The real reducer keeps `_persist`, registers with the persistor and reconciles. It gets no
 * storage and a read that never ends: the guard loads, and dispatches REHYDRATE when it has.
 */
export const realReducer = (config: Config, wrap: Wrap): Reducer => {
  const { key, debug, stateReconciler } = config
  return wrap({
    key,
    debug,
    version: versionOf(config),
    timeout: 0,
    whitelist: [],
    storage: { getItem: done, setItem: done, removeItem: done },
    getStoredState: () => new Promise(() => {}),
    stateReconciler:
      stateReconciler &&
      ((inbound, state, reduced) => stateReconciler(inbound, state, reduced, config as never)),
  })
}

export const isPersisted = ({ whitelist, blacklist }: Config, name: string): boolean =>
  name !== '_persist' && (!whitelist || whitelist.includes(name)) && !blacklist?.includes(name)

/** What the `whitelist` and `blacklist` leave of a state. */
export const filter = (config: Config, state: Fields): Fields =>
  filterFields(state, (name) => isPersisted(config, name))

/** The storage for the app's `getStoredState`, in which `read` answers for the store's own key. */
const readingOnce = (config: Config, read: () => Promise<unknown>): KeyValueStorage => {
  const { storage, key, keyPrefix = KEY_PREFIX } = config
  return {
    ...storage,
    getItem: (name) => (name === keyPrefix + key ? read() : storage.getItem(name)),
    setItem: (name, value) => storage.setItem(name, value),
    removeItem: (name) => storage.removeItem(name),
  }
}

/** The part of a `Host` that follows from the config alone. */
export const hostOf = (
  config: Config,
): Omit<Host, 'defaults' | 'current' | 'isLoading' | 'apply'> => ({
  options: config,
  outsideReducer: done(),
  saveDelay: config.throttle ?? 0,
  defaultTimeout: 5000,
  savesAfterLoad: true,
  isDetached: true,
  onWriteFail: (error) => config.writeFailHandler?.(error as Error),
  readOwn:
    config.getStoredState &&
    function* (read) {
      const storage = read ? readingOnce(config, read) : config.storage
      const state: unknown = yield config.getStoredState?.({ ...config, storage } as never)
      return state ? fromReduxPersist(state, (field) => field) : undefined
    },
})
