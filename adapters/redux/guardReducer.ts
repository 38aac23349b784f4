import { PERSIST, REHYDRATE } from 'redux-persist'
import { type Fields, same } from '../../src/common/data'
import type { Applying, FullLifecycle, Host } from '../../src/opening/host'
import { checkOptions } from '../../src/opening/options'
import type { LiteHandle } from '../../src/opening/report'
import { guardStore } from '../../src/storage'
import { type Connected, connect, handleOf } from './connect'
import { guardFactsOf, placeOf } from './fullHost'
import {
  type Config,
  done,
  filter,
  probe,
  type Reducer,
  realReducer,
  versionOf,
  type Wrap,
} from './host'

/** Goes on with another config and reducer, if they are for the same record. Gives the reducer to call. */
type TakeOver = (config: Config, real: Reducer, guard: FullLifecycle) => Reducer | undefined

const takeOvers = /* @__PURE__ */ new WeakMap<LiteHandle, TakeOver>()

const recordOf = (config: Config, { handle }: FullLifecycle) => [
  handle.getReport().key,
  versionOf(config),
]

/** A reducer that has been injected since the load starts on what is stored for it. */
const withLateSlices = (guard: FullLifecycle, state: Fields, next: Fields): Fields | undefined => {
  const claimed = Object.keys(next)
    .map((name) => [name, name in state ? undefined : guard.claim(name)])
    .filter(([, slice]) => slice !== undefined)
  return claimed[0] && { ...state, ...Object.fromEntries(claimed) }
}

/**
 * Makes a persisted reducer on the guard. One that `replaceReducer` puts in the place of another, for
 * code splitting or a hot reload, goes on with that one's guard: loading again would undo changes, and
 * the handle that the app holds must keep working.
 */
export const guardReducer = (given: Config, wrap: Wrap): Connected => {
  checkOptions(given)
  const config = { ...given }
  let real = realReducer(given, wrap, versionOf(given))
  let host: Host
  let guard: FullLifecycle
  /** How the REHYDRATE that is on its way is applied. */
  let applying: Applying | undefined

  const onRehydrate = (state: Fields, payload: Fields | undefined, next: Fields): Fields => {
    // Reducers may answer REHYDRATE with changes of their own. For another tab's, that would echo.
    const answer = filter(config, next)
    if (applying !== 'follow' && !same(answer, filter(config, { ...state, ...payload })))
      guard.change(answer)
    // `combineReducers` drops a slice that it does not know, but only at the next action.
    return config.migrations ? probe(real, next) : next
  }

  const reduce: Reducer = (state, action) => {
    const next = real(state, action)
    // redux-state-sync marks the actions that it passes between tabs.
    if (action.$wuid) host.isMirrored = true
    if (!state?._persist || next === state) return next
    if (action.type === REHYDRATE && action.key === config.key)
      return onRehydrate(state, action.payload, next)
    const fuller = withLateSlices(guard, state, next)
    return fuller ? real(fuller, action) : next
  }

  const connected: Connected = connect(config, reduce, (shared, live) => {
    const { apply } = shared
    host = shared
    host.apply = (state, error, how) => {
      applying = how
      return apply(state, error, how)
    }
    guard = guardStore(Object.assign(host, guardFactsOf(config)), placeOf(config, live))
    takeOvers.set(guard.handle, (next, nextReal, other) => {
      if (next.storage !== config.storage || !same(recordOf(next, other), recordOf(config, guard)))
        return
      for (const name in config) delete config[name as keyof Config]
      Object.assign(config, next)
      real = nextReal
      host.onWriteFail = next.writeFailHandler
      other.handOver(guard)
      return connected
    })
    return guard
  })

  /** Takes note of what has changed the state before its load. */
  const noteEarly = (state: Fields | undefined, next: Fields, isPersist: boolean) => {
    const now = filter(config, next)
    // A preloaded state, and what has happened so far, are changes too.
    if (isPersist && guard.phase() === 'loading' && !same(now, host.defaults())) guard.change(now)
    // `persistStore` usually comes in this same tick, and then there is nothing to warn of.
    if (host.isDetached && state && !same(now, filter(config, state))) {
      done().then(() => guard.phase() === 'idle' && guard.change(now))
    }
  }

  let earlier: Reducer | undefined
  const reducer: Reducer = (state, action) => {
    if (host.isDetached)
      earlier ??= takeOvers.get(handleOf(state) as LiteHandle)?.(given, real, guard)
    const next = (earlier ?? connected)(state, action)
    if (!earlier) noteEarly(state, next, action.type === PERSIST)
    return next
  }
  return Object.assign(reducer, { carryover: connected.carryover })
}
