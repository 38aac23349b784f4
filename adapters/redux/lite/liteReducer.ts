import { FLUSH, PAUSE, PERSIST, PURGE, REHYDRATE } from 'redux-persist'
import { type Fields, filterFields } from '../../../src/common/data'
import { liteStore } from '../../../src/lite/liteStore'
import { engineOf } from '../../../src/lite/open'
import { checkLiteOptions } from '../../../src/lite/options'
import type { Host } from '../../../src/opening/host'
import { logThrown } from '../../../src/opening/log'
import type { LiteHandle } from '../../../src/opening/report'
import {
  type Action,
  type Config,
  done,
  filter,
  isPersisted,
  PROBE,
  type Reducer,
  realReducer,
  type Wrap,
} from '../host'
import { hasOwnState, keepNested } from '../nested'
import { diskOf } from './disk'

/** The handle of the store that each `_persist` came from. */
const handles = /* @__PURE__ */ new WeakMap<object, LiteHandle>()

const handleOf = (state?: Fields) => handles.get(state?._persist as object)

/** The states of a further store that has yet to get its `persistStore`. The host saves none of them. */
const strays = /* @__PURE__ */ new WeakSet<Fields>()

/** Makes a persisted reducer, which turns the actions that it sees into calls to a lite store. */
export const liteReducer = (config: Config, wrap: Wrap): Reducer & { carryover: LiteHandle } => {
  checkLiteOptions(config, 'redux')
  const { key } = config
  const { version } = engineOf(config)
  const real = realReducer(config, wrap, version)
  /** The latest PERSIST, which is the only way to reach the store. */
  let link: Action | undefined
  /** Those whose persistors wait for a REHYDRATE. StrictMode makes two stores at once. */
  const waiting: Action[] = []
  let latest: Fields = {}
  /** Is called when the REHYDRATE that is on its way has been through the reducer. */
  let onArrival: (() => void) | undefined
  /** Whether that one replaces memory, and so is reconciled with the defaults. */
  let isReplacing: Fields | undefined
  /** Whether the state has been loaded already, by a reducer that this one has replaced. */
  let isInherited: unknown

  const probe = (state?: Fields) => real(state, { type: '@@carryover/probe' })
  const defaults = () => filter(config, probe())

  const dispatch = ({ rehydrate }: Action, payload?: Fields, error?: Error) => {
    try {
      rehydrate?.(key, payload && { ...payload, _persist: latest._persist }, error)
    } catch (thrown) {
      if (onArrival) throw thrown
      // Once the reducer has run, the store holds the record, whatever a subscriber throws.
      logThrown(key, thrown)
    }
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
    isLoading: () => waiting.length > 0,
    async apply(loaded, error, how) {
      if (!link || (isInherited && !how)) return
      const isOwn = (part: Fields) => how || hasOwnState(handleOf(part)?.getReport())
      const payload = keepNested(loaded, latest, (part) => (isOwn(part) ? part : {})) as Fields
      const arrival = new Promise<void>((resolve) => (onArrival = resolve))
      isReplacing = how && payload
      // A persistor strikes a key off for each REHYDRATE, whether or not it was registered.
      if (!waiting.length) {
        link.register?.(key)
        waiting.push(link)
      }
      for (; waiting[0]; waiting.shift()) dispatch(waiting[0], payload, error)
      await arrival
      // A nested store that has found nothing may have got its state from this record.
      probe(latest)
    },
  }
  const { handle, load, change, flush, clear } = liteStore(
    host,
    diskOf(config, () => latest),
  )

  const onPersist = (state: Fields | undefined, action: Action) => {
    const isLoaded = link && state?._persist
    link = action
    host.isPaused = host.isDetached = false
    if (isLoaded) return
    const earlier = handleOf(state)
    const { saving, to } = earlier?.getReport() ?? {}
    isInherited = saving === 'record' && to === version
    // The handle that the app holds must keep working after a `replaceReducer`.
    if (earlier) Object.assign(earlier, handle)
    if (!state?._persist) waiting.push(action)
    load()
  }

  /** The host's `purge()` rejects, and never throws from the reducer. */
  const purge = async () => clear()

  const onAction = (action: Action, before: Fields) => {
    const { type } = action
    const names = Object.keys(filter(config, { ...before, ...latest }))
    if (type === PURGE) action.result?.(purge())
    else if (type === PAUSE) host.isPaused = true
    else if (!host.isPaused && names.some((name) => before[name] !== latest[name]))
      change(host.current())
    if (type === FLUSH) action.result?.(done().then(flush))
  }

  /** Whether a state with no `_persist` is none of this store's business. */
  const isStray = (state: Fields | undefined, type: string) =>
    state ? strays.has(state) : PROBE.test(type)

  /** Gives the next state, and makes it the latest if it is the store's. */
  const reduce: Reducer = (state, action) => {
    const { type } = action
    // The real reducer would ignore REHYDRATE for good after a PURGE, so a spare one takes that.
    let next = (type === PURGE ? realReducer(config, wrap, version) : real)(state, action)
    if (state?._persist || type === PERSIST) latest = next
    else if (link && isStray(state, type)) strays.add(Object(next))
    else if (link) {
      // A reducer further up has reset this one. An app also calls that just to get the initial
      // state, so what comes of no state is the store's only if it comes back with a later action.
      next = { ...next, _persist: latest._persist }
      if (state) latest = next
    }
    return next
  }

  const reducer: Reducer = (state, action) => {
    const before = latest
    const isArrival = action.type === REHYDRATE && action.key === key && onArrival
    const reverted = isArrival &&
      isReplacing && {
        ...filterFields(latest, (name) => !isPersisted(config, name)),
        ...defaults(),
      }
    let next = reduce(reverted || state, action)
    // A reconciler such as `hardSet` drops what is not persisted, which only a start may do.
    if (reverted) latest = next = { ...reverted, ...next }
    if (isArrival) onArrival = void onArrival?.()
    else if (action.type === PERSIST) onPersist(state, action)
    else onAction(action, before)
    if (link) handles.set(latest._persist as object, handle)
    return next
  }
  return Object.assign(reducer, { carryover: handle })
}
