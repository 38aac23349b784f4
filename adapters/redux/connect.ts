import { FLUSH, PAUSE, PERSIST, PURGE, REHYDRATE } from 'redux-persist'
import { type Fields, filterFields, get } from '../../src/common/data'
import type { Applying, Host, Lifecycle } from '../../src/opening/host'
import { logThrown } from '../../src/opening/log'
import type { LiteHandle } from '../../src/opening/report'
import {
  type Action,
  type Config,
  done,
  filter,
  isPersisted,
  PROBE,
  probe,
  type Reducer,
} from './host'
import { hasOwnState, keepNested } from './nested'

/** The handle of the store that each `_persist` came from. */
const handles = /* @__PURE__ */ new WeakMap<object, LiteHandle>()

export const handleOf = (state?: Fields): LiteHandle | undefined =>
  handles.get(state?._persist as object)

/** The states of a further store that has yet to get its `persistStore`. The host saves none of them. */
const strays = /* @__PURE__ */ new WeakSet<Fields>()

/** Whether a state with no `_persist` is none of this store's business. */
const isStray = (state: Fields | undefined, type: string) =>
  state ? strays.has(state) : PROBE.test(type)

/** A REHYDRATE on its way, which a middleware may make long. */
type Arrival = [resolve: () => void, isReplacing: unknown]

/** Starts the lifecycle of the lite entry, or of the full one. `live` gives the store's whole state. */
export type Start = (host: Host, live: () => Fields) => Lifecycle

export type Connected = Reducer & { carryover: LiteHandle }

/** Joins a lifecycle to the host's `real` reducer. The result turns the actions that it sees into calls. */
export const connect = (config: Config, real: Reducer, start: Start): Connected => {
  const { key } = config
  /** A PERSIST is the only way to reach a store. StrictMode makes two stores at once. */
  let links: Action[] = []
  /** Those whose persistors wait for a REHYDRATE. */
  const waiting = new Set<Action>()
  const arrivals: Arrival[] = []
  let latest: Fields = {}
  /** A change made during a pause is saved with the next change of any field, as on the host. */
  let isHeldBack: boolean | undefined

  const defaults = () => filter(config, probe(real))

  const dispatch = (link: Action, payload?: Fields, error?: Error, how?: Applying) => {
    const earlier = arrivals.length
    const arriving = new Promise<void>((resolve) => arrivals.push([resolve, how && payload]))
    // A persistor strikes a key off for each REHYDRATE, whether or not it was registered.
    if (!waiting.has(link)) link.register?.(key)
    waiting.add(link)
    try {
      link.rehydrate?.(key, payload && { ...payload, _persist: latest._persist }, error)
    } catch (thrown) {
      if (arrivals.splice(earlier).length) throw thrown
      // Once the reducer has run, the store holds the record, whatever a subscriber throws.
      logThrown(key, thrown)
    }
    waiting.delete(link)
    return arrivals[0] && arriving
  }

  const host: Host = {
    options: config,
    isDetached: true,
    savesAfterLoad: true,
    outsideReducer: done(),
    saveDelay: config.throttle ?? 0,
    onWriteFail: config.writeFailHandler,
    defaults,
    current: () => filter(config, latest),
    isLoading: () => waiting.size > arrivals.length,
    apply(loaded, error, how) {
      // A nested store's state is its own to reset, and may be newer than its parent's copy.
      const payload = keepNested(
        loaded,
        latest,
        (part) => how || hasOwnState(handleOf(part)?.getReport()),
      ) as Fields
      return links.map((link) => dispatch(link, payload, error, how)).pop()
    },
  }
  const { handle, load, change, flush, clear } = start(host, () => latest)

  /** Gives the next state, and makes it the latest if it is the store's. */
  const reduce: Reducer = (state, action) => {
    let next = real(state, action)
    if (state?._persist || action.type === PERSIST) latest = next
    else if (links[0] && isStray(state, action.type)) strays.add(Object(next))
    else if (links[0]) {
      // A reducer further up has reset this one. An app also calls that just to get the initial
      // state, so what comes of no state is the store's only if it comes back with a later action.
      next = { ...next, _persist: latest._persist }
      if (state) latest = next
    }
    return next
  }

  const onArrival: Reducer = (state, action) => {
    const [resolve, isReplacing] = arrivals[0] as Arrival
    // What replaces memory is reconciled with the defaults, not with what was there.
    const reverted = isReplacing
      ? { ...filterFields(latest, (name) => !isPersisted(config, name)), ...defaults() }
      : undefined
    // A reconciler such as `hardSet` drops what is not persisted, which only a start may do.
    latest = { ...reverted, ...reduce(reverted ?? state, action) }
    // A nested store that has found nothing may have got its state from this record.
    probe(real, latest)
    arrivals.shift()
    resolve()
    return latest
  }

  const onPersist = (state: Fields | undefined, action: Action) => {
    host.isPaused = host.isDetached = false
    if (state?._persist && links.some(({ rehydrate }) => rehydrate === action.rehydrate)) return
    links = [...waiting, action]
    // The real reducer has registered, unless the state came with its `_persist`.
    if (!state?._persist) waiting.add(action)
    load()
  }

  /** The host's `purge()` rejects, and never throws from the reducer. */
  const purge = async () => clear()

  const saveIfChanged = (before: Fields) => {
    const isChanged = Object.keys({ ...before, ...latest }).some(
      (name) => before[name] !== latest[name] && (isHeldBack || isPersisted(config, name)),
    )
    // A state from before the REHYDRATE, as DevTools can bring back, holds only defaults.
    if (!isChanged || !(waiting.size || get(latest._persist, 'rehydrated'))) return
    isHeldBack = host.isPaused
    if (!isHeldBack) change(host.current())
  }

  const onAction: Reducer = (state, action) => {
    const { type } = action
    const before = latest
    const next = reduce(state, action)
    if (type === PERSIST) onPersist(state, action)
    else if (type === PURGE) action.result?.(purge())
    else if (type === PAUSE) host.isPaused = true
    else saveIfChanged(before)
    if (type === FLUSH) action.result?.(done().then(flush))
    return next
  }

  const reducer: Reducer = (state, action) => {
    // redux-state-sync marks the actions that come from another tab.
    const isArrival =
      arrivals[0] && action.type === REHYDRATE && action.key === key && !action.$isSynced
    const next = (isArrival ? onArrival : onAction)(state, action)
    if (links[0]) handles.set(latest._persist as object, handle)
    return next
  }
  return Object.assign(reducer, { carryover: handle })
}
