import { FLUSH, PAUSE, PERSIST, PURGE, REHYDRATE } from 'redux-persist'
import { type Fields, get, same, withDefaults } from '../../src/common/data'
import { revert } from '../../src/opening/revert'
import { type Connection, connections, probe } from './connect'
import { type Action, done, filter, PROBE, realReducer, versionOf } from './host'
import type { Arrival } from './links'
import { keepNested } from './nested'

// Turns what a reducer sees into calls to the guard.

/**
 * States that have never been loaded, and what has come of them: a further store's before its
 * `persistStore`, or one that DevTools has reset. The host saves none of them.
 */
const strays = /* @__PURE__ */ new WeakSet<Fields>()

const noteChange = (connection: Connection, state: Fields | undefined, next: Fields): void => {
  const { config, host, guard } = connection
  const now = filter(config, next)
  const before = host.isDetached ? filter(config, state ?? next) : connection.noted
  if (Object.keys({ ...now, ...before }).every((name) => now[name] === before[name])) return
  connection.noted = now
  if (!host.isDetached) guard.change(now)
  // `persistStore` usually comes in this same tick, and then there is nothing to warn of.
  else done().then(() => guard.phase() === 'idle' && guard.change(now))
}

const onPersist = (connection: Connection, state: Fields | undefined, action: Action): void => {
  const { host, guard, links } = connection
  host.isPaused = host.isDetached = false
  if (state?._persist && links.has(action)) return
  // The real reducer has registered, unless the state came with its `_persist`.
  links.add(
    { action, isRegistered: !state?._persist },
    guard.phase() === 'loading' ? 'keep' : 'drop',
  )
  const noted = host.current() as Fields
  connection.noted = noted
  guard.load()
  // A preloaded state, and what has happened so far, are changes too.
  if (guard.phase() === 'loading' && !same(noted, host.defaults())) guard.change(noted)
}

const onArrival = (connection: Connection, input: Fields, { state, how }: Arrival): void => {
  const { config, host, guard, links, latest } = connection
  const isAnswered = !same(
    filter(config, latest),
    filter(config, withDefaults(input, state) as Fields),
  )
  // `combineReducers` drops a slice that it does not know, but only at the next action.
  if (config.migrations && Object.keys(state ?? {}).some((name) => !(name in input))) {
    connection.latest = probe(connection, latest)
  } else if (state) {
    // A nested reducer that has found nothing may have got its state from this record.
    probe(connection, latest)
  }
  connection.noted = host.current() as Fields
  links.arrive()
  // Reducers may answer REHYDRATE with changes of their own. For another tab's, that would echo.
  if (how !== 'follow' && isAnswered) guard.change(connection.noted)
}

/** A state that replaces memory is reconciled with the defaults, not with what was there. */
const reduceArrival = (
  connection: Connection,
  state: Fields,
  action: Action,
  arrival: Arrival,
): [Fields, Fields] => {
  const { config, real } = connection
  if (!arrival.how || !arrival.state) return [state, real(state, action)]
  const reverted = revert(state, filter(config, state), probe(connection))
  const input = keepNested(reverted, state, (part) => part) as Fields
  // A reconciler such as `hardSet` drops what is not persisted, which only a start may do.
  return [input, { ...input, ...real(input, action) }]
}

/** A reducer that has been injected since the load starts on what is stored for it. */
const reduceAction = (
  connection: Connection,
  state: Fields | undefined,
  action: Action,
): Fields => {
  const { config, guard, real, wrap } = connection
  // The real reducer would ignore REHYDRATE for good after a PURGE, so a spare one takes that.
  const next = (action.type === PURGE ? realReducer(config, wrap, versionOf(config)) : real)(
    state,
    action,
  )
  if (next === state || !config.migrations || !state?._persist) return next
  const claimed = Object.keys(next)
    .map((name) => [name, name in state ? undefined : guard.claim(name)])
    .filter(([, slice]) => slice !== undefined)
  return claimed.length ? real({ ...state, ...Object.fromEntries(claimed) }, action) : next
}

/** The host's `purge()` rejects, and never throws from the reducer. */
const purge = async ({ clear }: Connection['guard']): Promise<unknown> => clear()

const tellGuard = (
  connection: Connection,
  state: Fields | undefined,
  action: Action,
  previous: Fields,
): void => {
  const { host, guard, latest } = connection
  const { type } = action
  // A store that has not had its REHYDRATE holds only defaults.
  const isOpen = /idle|loading|clearing/.test(guard.phase()) || get(latest._persist, 'rehydrated')
  if (type === PERSIST) onPersist(connection, state, action)
  else if (type === PURGE) action.result?.(purge(guard))
  else if (type === PAUSE) host.isPaused = true
  else if ((type === FLUSH ? state : latest) !== previous && !host.isPaused && isOpen)
    noteChange(connection, state, latest)
  if (type === FLUSH) action.result?.(done().then(guard.flush))
}

/** Whether a state with no `_persist` is none of the guard's business. */
const isStray = (
  { host }: Connection,
  state: Fields | undefined,
  next: Fields,
  type: string,
): boolean => {
  const isUnloaded = state ? strays.has(state) : /^@@(redux\/)?INIT/.test(type)
  if (isUnloaded && !host.isDetached) strays.add(next)
  return (isUnloaded && !host.isDetached) || PROBE.test(type)
}

/** Makes `next` the store's latest state. If a reducer further up has reset it, it gets its `_persist` back. */
const adopt = (connection: Connection, next: Fields, wasReset: boolean): Fields => {
  const { host, latest } = connection
  const _persist = { ...(latest._persist as Fields), ...(next._persist as Fields) }
  connection.latest = wasReset && !host.isDetached ? { ...next, _persist } : next
  if (connection.latest._persist && !host.isDetached)
    connections.set(connection.latest._persist, connection)
  return connection.latest
}

export const reduce = (
  connection: Connection,
  state: Fields | undefined,
  action: Action,
): Fields => {
  const { config, host, links } = connection
  const { type } = action
  // redux-state-sync marks the actions that it passes between tabs.
  if (action.$wuid) host.isMirrored = true
  const isOwn = type === REHYDRATE && action.key === config.key && !action.$isSynced
  const arrival = isOwn ? links.next() : undefined
  const lacksPersist = !state?._persist && type !== PERSIST
  if (arrival) {
    const [input, reduced] = reduceArrival(connection, state ?? probe(connection), action, arrival)
    const next = adopt(connection, reduced, lacksPersist)
    onArrival(connection, input, arrival)
    return next
  }
  const reduced = reduceAction(connection, state, action)
  if (lacksPersist && isStray(connection, state, reduced, type)) return reduced
  const previous = connection.latest
  // An app also calls its root reducer with no state just to get the initial one. What that gives
  // is the store's only if it comes back as the state of a later action.
  const isTaken = state || type === PERSIST || host.isDetached
  const next = isTaken
    ? adopt(connection, reduced, lacksPersist)
    : { ...reduced, _persist: previous._persist }
  tellGuard(connection, state, action, previous)
  return next
}
