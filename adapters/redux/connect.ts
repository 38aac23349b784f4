import { FLUSH, KEY_PREFIX, PAUSE, PERSIST, PURGE, REHYDRATE } from 'redux-persist'
import { type Fields, get, same } from '../../src/common/data'
import { run } from '../../src/common/task'
import { clear } from '../../src/storage/clear'
import { createGuard, sideOf } from '../../src/storage/createGuard'
import { load } from '../../src/storage/load'
import { withDefaults } from '../../src/storage/open'
import { revert } from '../../src/storage/revert'
import { change, flush } from '../../src/storage/save'
import type { Applying, Guard, Host } from '../../src/storage/types'
import { decode, encoder } from './codec'
import {
  type Action,
  type Config,
  done,
  filter,
  hostOf,
  type Reducer,
  realReducer,
  versionOf,
  type Wrap,
} from './host'
import { keepNested } from './nested'

/** A guard, joined to the reducer that sees its store's actions. */
export interface Connection {
  config: Config
  guard: Guard
  reduce: Reducer
  /** Goes on with another reducer and config, for the same record. */
  rewire(config: Config, wrap: Wrap): void
}

/** A PERSIST action, which is the only way to reach a store. */
interface Link extends Action {
  /** Whether its persistor is waiting for a REHYDRATE. */
  isRegistered: boolean
}

const connections = /* @__PURE__ */ new WeakMap<object, Connection>()

/** The connection that a state's `_persist` came from. */
export const connectionOf = (state?: Fields): Connection | undefined =>
  connections.get(state?._persist as object)

/** Redux, its DevTools and carryover also call a reducer just to see what it returns. */
const PROBE = /^@@(redux\/|init|carryover\/)/i

export const connect = (given: Config, firstWrap: Wrap): Connection => {
  const config = { ...given }
  const { key, keyPrefix = KEY_PREFIX, storage } = config
  let wrap = firstWrap
  let real = realReducer(config, wrap)
  /** More than one where stores were made at the same time, as StrictMode does. */
  let links: Link[] = []
  /** The load whose REHYDRATE is on its way to this reducer. */
  let arriving: { state: unknown; how?: Applying } | undefined
  /** A further store that has been created, and not yet given to `persistStore`. */
  let unlinked: Fields | undefined
  let last: Fields = {}
  let saved: Fields = {}

  const probe = (state?: Fields) => real(state, { type: '@@carryover/probe' })

  const rehydrate = (link: Link, loaded: unknown, error?: Error, how?: Applying) => {
    const ownOf = (part: Fields, child = connectionOf(part)): Fields =>
      how
        ? part
        : child && !/loading|fresh/.test(child.guard.report.status)
          ? filter(child.config, part)
          : {}
    const state = keepNested(loaded, last, ownOf) as Fields | undefined
    // The persistor strikes a key off for each REHYDRATE, whether or not it was registered.
    if (!link.isRegistered) link.register?.(key)
    link.isRegistered = true
    arriving = { state, how }
    try {
      const _persist = { version: versionOf(config), rehydrated: true }
      link.rehydrate?.(key, state && { ...state, _persist }, error)
    } catch (thrown) {
      // Once the reducer has run, the store holds the record, whatever a subscriber throws.
      if (arriving) throw thrown
      console.error(thrown)
    }
    link.isRegistered = false
    if (arriving) throw new Error('REHYDRATE did not reach the reducer.')
  }

  const host: Host = {
    ...hostOf(config),
    defaults: () => filter(config, probe()),
    // `combineReducers` drops a slice that it does not know, but only at the next action.
    current: (known) => filter(config, known ? probe(last) : last),
    apply(...args) {
      for (const link of links) rehydrate(link, ...args)
    },
  }
  const guard = createGuard(host, {
    key: keyPrefix + key,
    storage,
    side: sideOf(config, storage),
    decode: (raw) => decode(raw, config),
    encode: encoder(config, () => last),
  })

  const notice = (state: Fields | undefined, next: Fields) => {
    const now = filter(config, next)
    const before = host.detached ? filter(config, state ?? next) : saved
    if (Object.keys({ ...now, ...before }).every((name) => now[name] === before[name])) return
    saved = now
    if (!host.detached) change(guard, now)
    // `persistStore` usually comes in this same tick, and then there is nothing to warn of.
    else done().then(() => guard.life.phase === 'idle' && change(guard, now))
  }

  const reduce: Reducer = (state, action) => {
    const { type } = action
    const own = type === REHYDRATE && action.key === key ? arriving : undefined
    const input =
      own?.how && own.state && state
        ? (keepNested(
            revert(state, filter(config, state), probe()),
            state,
            (part) => part,
          ) as Fields)
        : state
    // The real reducer would ignore REHYDRATE for good after a PURGE, so a spare one takes that.
    let next = (type === PURGE ? realReducer(config, wrap) : real)(input, action)
    // A reconciler such as `hardSet` drops what is not persisted, which only a start may do.
    if (input !== state) next = { ...input, ...next }

    if (!state?._persist && type !== PERSIST) {
      const isOther =
        !host.detached && (state ? state === unlinked : type.startsWith('@@redux/INIT'))
      if (isOther) unlinked = next
      if (isOther || PROBE.test(type)) return next
      // A reducer further up has reset this state.
      if (!host.detached)
        next = { ...next, _persist: { ...(last._persist as Fields), ...(next._persist as Fields) } }
    }
    last = next
    if (next._persist && !host.detached) connections.set(next._persist, connection)

    if (type === PERSIST) {
      host.paused = host.detached = false
      if (!state?._persist || links.every((link) => link.rehydrate !== action.rehydrate)) {
        // The real reducer has registered, unless the state came with its `_persist`.
        const link = { ...action, isRegistered: !state?._persist }
        links = guard.life.phase === 'loading' ? [...links, link] : [link]
        saved = filter(config, next)
        run(load(guard))
        // A preloaded state, and what has happened so far, are changes too.
        if (!same(saved, host.defaults())) change(guard, saved)
      }
    } else if (type === PURGE) action.result?.(run(clear(guard)))
    else if (type === FLUSH) action.result?.(done().then(() => flush(guard)))
    else if (type === PAUSE) host.paused = true
    else if (own) {
      arriving = undefined
      saved = filter(config, next)
      // Reducers may answer REHYDRATE with changes of their own. For another tab's, that would echo.
      if (
        own.how !== 'follow' &&
        !same(saved, withDefaults(filter(config, input ?? next), own.state))
      )
        change(guard, saved)
    } else if (next !== state && !host.paused) {
      // A store that has not had its REHYDRATE holds only defaults.
      if (get(next._persist, 'rehydrated') || !('place' in guard.life)) notice(state, next)
    }
    return next
  }

  const connection: Connection = {
    config,
    guard,
    reduce,
    rewire(next, nextWrap) {
      for (const name in config) delete config[name as keyof Config]
      wrap = nextWrap
      real = realReducer(Object.assign(config, next), wrap)
    },
  }
  return connection
}
