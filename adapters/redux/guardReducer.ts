import { FLUSH, KEY_PREFIX, PAUSE, PERSIST, PURGE, REHYDRATE } from 'redux-persist'
import { type Fields, isPlain, same } from '../../src/common/data'
import { run } from '../../src/common/task'
import type { CarryoverOptions, Handle } from '../../src/storage/api'
import { clear } from '../../src/storage/clear'
import { createGuard, handleOf, sideOf } from '../../src/storage/createGuard'
import { fromReduxPersist } from '../../src/storage/formats'
import { checkOptions, hostEngine } from '../../src/storage/hostEngine'
import { load } from '../../src/storage/load'
import { withDefaults } from '../../src/storage/open'
import { revert } from '../../src/storage/revert'
import { change, flush } from '../../src/storage/save'
import type { Host } from '../../src/storage/types'
import { decode, encoder, type HostConfig } from './codec'

export type Config = HostConfig & CarryoverOptions

/** Any action, with the fields that redux-persist's own have. */
interface Action {
  type: string
  key?: string
  register?(key: string): void
  rehydrate?(key: string, payload: unknown, error: unknown): void
  result?(outcome: unknown): void
}

export type Reducer = (state: Fields | undefined, action: Action) => Fields

const done = async (): Promise<void> => {}

/**
 * The real reducer keeps `_persist`, registers with the persistor and reconciles. It gets no
 * storage and a read that never ends: the guard loads, and dispatches REHYDRATE when it has.
 */
export const guardReducer = (
  config: Config,
  wrap: (config: HostConfig) => Reducer,
): Reducer & { carryover: Handle } => {
  checkOptions(config)
  const {
    key,
    keyPrefix = KEY_PREFIX,
    storage,
    whitelist,
    blacklist,
    migrate,
    getStoredState,
    stateReconciler,
  } = config
  const version = config.migrations?.version ?? config.version ?? -1
  const real = () =>
    wrap({
      key,
      version,
      debug: config.debug,
      timeout: 0,
      whitelist: [],
      storage: { getItem: done, setItem: done, removeItem: done },
      getStoredState: () => new Promise(() => {}),
      stateReconciler:
        stateReconciler &&
        ((...args) => stateReconciler(args[0], args[1], args[2], config as never)),
    })
  const reducer = real()

  /** The PERSIST action, which is the only way to reach the store. */
  let link: Action | undefined
  let isRegistered = false
  /** The load whose REHYDRATE is on its way to this reducer. */
  let arriving: { state: unknown; replace?: boolean } | undefined
  /** A store that has been created, and not yet given to `persistStore`. */
  let unlinked: Fields | undefined
  let last: Fields = {}
  let saved: Fields = {}

  const persisted = (state: Fields): Fields =>
    Object.fromEntries(
      Object.entries(state).filter(
        ([name]) =>
          name !== '_persist' &&
          (!whitelist || whitelist.includes(name)) &&
          !blacklist?.includes(name),
      ),
    )
  const initial = () => reducer(undefined, { type: '@@carryover/defaults' })
  const defaults = () => persisted(initial())
  const withPersist = (state: unknown, _persist: unknown) => ({ ...(state as Fields), _persist })

  const engine = hostEngine(version, function* (record) {
    if (!migrate) return record?.state
    // An imported record has a version, and no `_persist` of its own.
    const stored = record?.version ?? -1
    const persist =
      record?.persist ?? (stored === -1 ? undefined : { version: stored, rehydrated: true })
    const given = record && { ...(record.state as Fields), ...(persist && { _persist: persist }) }
    const migrated: unknown = yield migrate(given as never, version)
    if (!isPlain(migrated)) return migrated
    const { _persist, ...state } = migrated
    return state
  })
  const host: Host = {
    format: 'redux-persist',
    options: config,
    ready: done(),
    delay: config.throttle ?? 0,
    timeout: 5000,
    onWriteFail: config.writeFailHandler,
    engine: () => engine,
    defaults,
    current: () => persisted(last),
    read:
      getStoredState &&
      function* () {
        const state: unknown = yield getStoredState(config as never)
        return state ? fromReduxPersist(state, (field) => field) : undefined
      },
    apply(state, error, replace) {
      if (!link) return
      // The persistor strikes a key off for each REHYDRATE, whether or not it was registered.
      if (!isRegistered) link.register?.(key)
      isRegistered = true
      arriving = { state, replace }
      link.rehydrate?.(key, state && withPersist(state, { version, rehydrated: true }), error)
      isRegistered = false
      if (arriving) throw new Error('REHYDRATE did not reach the reducer.')
    },
  }
  const guard = createGuard(host, {
    key: keyPrefix + key,
    storage,
    side: sideOf(config, storage),
    decode: (raw) => decode(raw, config),
    encode: encoder(config),
  })

  const guarded: Reducer = (state, action) => {
    const { type } = action
    const own = type === REHYDRATE && action.key === key ? arriving : undefined
    const input =
      own?.replace && own.state && state ? revert(state, persisted(state), initial()) : state
    // The real reducer would ignore REHYDRATE for good after a PURGE, so a spare one takes that.
    let next = (type === PURGE ? real() : reducer)(input as Fields, action)

    if (!state?._persist && type !== PERSIST) {
      const isOther = link && (state ? state === unlinked : type.startsWith('@@redux/INIT'))
      if (isOther) unlinked = next
      // Redux also calls a reducer just to see what it returns.
      if (isOther || type.startsWith('@@')) return next
      // A reducer further up has reset this state.
      if (link)
        next = withPersist(next, { ...(last._persist as Fields), ...(next._persist as Fields) })
    }
    last = next

    if (type === PERSIST) {
      host.paused = false
      if (!state?._persist || link?.rehydrate !== action.rehydrate) {
        // The real reducer has registered, unless the state came with its `_persist`.
        isRegistered = !state?._persist
        link = action
        saved = persisted(next)
        run(load(guard))
      }
    } else if (type === PURGE) action.result?.(run(clear(guard)))
    else if (type === FLUSH) action.result?.(done().then(() => flush(guard)))
    else if (type === PAUSE) host.paused = true
    else if (own) {
      arriving = undefined
      saved = persisted(next)
      // Reducers may answer REHYDRATE with changes of their own.
      if (!same(saved, withDefaults(defaults(), own.state))) change(guard, saved)
    } else if (next !== state && !host.paused) {
      const now = persisted(next)
      const before = link ? saved : persisted(state ?? next)
      if (Object.keys({ ...now, ...before }).some((name) => now[name] !== before[name])) {
        saved = now
        // `persistStore` usually comes in this same tick, and then nothing is held back.
        if (link) change(guard, now)
        else done().then(() => link ?? change(guard, now))
      }
    }
    return next
  }
  return Object.assign(guarded, { carryover: handleOf(guard) })
}
