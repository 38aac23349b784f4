import { PURGE } from 'redux-persist'
import { type Fields, filterFields } from '../../src/common/data'
import { fromReduxPersist } from '../../src/common/formats'
import type { StoredRecord } from '../../src/common/record'
import type { SharedOptions } from '../../src/opening/options'
import type { HostConfig } from './codec'

export type Config = HostConfig & SharedOptions & { backups?: false }

/** Any action, with the fields that those of redux-persist and redux-state-sync have. */
export interface Action {
  type: string
  key?: string
  payload?: Fields
  register?(key: string): void
  rehydrate?(key: string, payload: unknown, error: unknown): void
  result?(outcome: unknown): void
  $wuid?: string
  $isSynced?: boolean
}

export type Reducer = (state: Fields | undefined, action: Action) => Fields

/** The host's `persistReducer` or `persistCombineReducers`, with the app's reducer given. */
export type Wrap = (config: HostConfig) => Reducer

/** Redux, its DevTools and carryover also call a reducer just to see what it returns. */
export const PROBE = /^@@(redux\/|init|carryover\/)/i

export const done = async (): Promise<void> => {}

export const versionOf = (config: Config): number =>
  config.migrations?.version ?? (config.version === undefined ? -1 : config.version)

/**
 * The real reducer keeps `_persist`, registers with the persistor and reconciles. It gets no
 * storage and a read that never ends: the guard loads, and dispatches REHYDRATE when it has.
 */
export const realReducer = (config: Config, wrap: Wrap, version: number): Reducer => {
  const { key, debug, stateReconciler } = config
  const make = () =>
    wrap({
      key,
      debug,
      version,
      timeout: 0,
      whitelist: [],
      storage: { getItem: done, setItem: done, removeItem: done },
      getStoredState: () => new Promise(() => {}),
      stateReconciler:
        stateReconciler &&
        ((inbound, state, reduced) => stateReconciler(inbound, state, reduced, config as never)),
    })
  const real = make()
  // It would ignore REHYDRATE for good after a PURGE, so a spare one takes that.
  return (state, action) => (action.type === PURGE ? make() : real)(state, action)
}

/** What a reducer makes of a state when nothing happens. With none, that is the initial state. */
export const probe = (reducer: Reducer, state?: Fields): Fields =>
  reducer(state, { type: '@@carryover/probe' })

export const isPersisted = ({ whitelist, blacklist }: Config, name: string): boolean =>
  name !== '_persist' && (!whitelist || whitelist.includes(name)) && !blacklist?.includes(name)

/** What the `whitelist` and `blacklist` leave of a state. */
export const filter = (config: Config, state: Fields): Fields =>
  filterFields(state ?? {}, (name) => isPersisted(config, name))

/** Runs the app's own `getStoredState`. */
export const readOwn = async (config: Config): Promise<StoredRecord | undefined> => {
  const state: unknown = await config.getStoredState?.(config as never)
  return state ? fromReduxPersist(state, (field) => field) : undefined
}
