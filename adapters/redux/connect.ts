import { KEY_PREFIX } from 'redux-persist'
import type { Fields } from '../../src/common/data'
import { type Applying, type FullLifecycle, sideStorageOf } from '../../src/opening/host'
import { guardStore, type Host } from '../../src/storage'
import { decodeFully, encoder } from './codec'
import { hostOf } from './fullHost'
import {
  type Config,
  filter,
  isPersisted,
  type Reducer,
  realReducer,
  versionOf,
  type Wrap,
} from './host'
import { createLinks, type Links } from './links'
import { hasOwnState, keepNested } from './nested'

/** A guard, joined to the reducer that sees its store's actions. */
export interface Connection {
  readonly config: Config
  readonly storageKey: string
  readonly host: Host
  readonly guard: FullLifecycle
  readonly links: Links
  /** The host's own reducer, and what makes one. */
  real: Reducer
  wrap: Wrap
  /** The store's latest state. */
  latest: Fields
  /** The persisted part of the state, as the guard last heard of it. */
  noted: Fields
}

export const connections = /* @__PURE__ */ new WeakMap<object, Connection>()

/** The connection that a state's `_persist` came from. */
export const connectionOf = (state?: Fields): Connection | undefined =>
  connections.get(state?._persist as object)

/** What the reducer makes of a state when nothing happens. With none, that is the initial state. */
export const probe = ({ real }: Connection, state?: Fields): Fields =>
  real(state, { type: '@@carryover/probe' })

/** The fields of a nested persisted reducer that its parent's record must not replace. */
const ownFields = (part: Fields, how?: Applying): Fields => {
  const child = connectionOf(part)
  if (how) return part
  return child && hasOwnState(child.guard.handle.getReport()) ? filter(child.config, part) : {}
}

export const connect = (given: Config, wrap: Wrap): Connection => {
  const config = { ...given }
  const { key, keyPrefix = KEY_PREFIX, storage } = config
  const links = createLinks(key)
  const host: Host = {
    ...hostOf(config),
    defaults: () => filter(config, probe(connection)),
    current: () => filter(config, connection.latest),
    isLoading: links.isWaiting,
    isLeftOut: (name) => !isPersisted(config, name),
    apply(loaded, error, how) {
      const state = keepNested(loaded, connection.latest, (part) => ownFields(part, how)) as
        | Fields
        | undefined
      return links.rehydrate({ state, how }, versionOf(config), error)
    },
  }
  const storageKey = keyPrefix + key
  const guard = guardStore(host, {
    key: storageKey,
    storage,
    sideStorage: sideStorageOf(config, storage),
    decode: (raw) => decodeFully(raw, config),
    encode: encoder(config, () => connection.latest),
  })
  const connection: Connection = {
    config,
    storageKey,
    host,
    guard,
    links,
    real: realReducer(config, wrap, versionOf(config)),
    wrap,
    latest: {},
    noted: {},
  }
  return connection
}

/** Goes on with another reducer and config, for the same record. */
export const rewire = (connection: Connection, next: Config, wrap: Wrap): void => {
  const { config } = connection
  for (const name in config) delete config[name as keyof Config]
  connection.wrap = wrap
  connection.real = realReducer(Object.assign(config, next), wrap, versionOf(next))
}
