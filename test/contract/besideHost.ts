import { applyMiddleware, compose, createStore as createReduxStore } from 'redux'
import * as plainRedux from 'redux-persist'
import { expect } from 'vitest'
import * as plainZustand from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { full } from './sizes'
import { idle, withEdit } from './timed'

// One app that differs only in where it imports from.

export const plain = { name: 'the plain host', zustand: plainZustand, redux: plainRedux }
export const guarded = full

const METHODS = ['getItem', 'setItem', 'removeItem']

/** The same storage, answering with promises. */
export const promising = (storage) =>
  Object.fromEntries(METHODS.map((name) => [name, async (...args) => storage[name](...args)]))

const openZustand = (library, storage, { defaults, creator = () => defaults, ...options }) => {
  const { persist, createJSONStorage } = library.zustand
  const store = createStore(
    persist(creator, { name: 'app', storage: createJSONStorage(() => storage), ...options }),
  )
  return {
    store,
    handle: store.carryover,
    state: store.getState,
    // The plain host hands a failed write to whoever changed the state.
    set: (patch) => void (async () => store.setState(patch))().catch(() => {}),
    isOpen: () => store.persist.hasHydrated(),
    clear: async () => store.persist.clearStorage(),
  }
}

const openRedux = (library, storage, options) => {
  const { defaults, name = 'app', middleware = [], enhancers = [], root, ...config } = options
  const reducer = library.redux.persistReducer(
    // redux-persist takes no sync storage.
    { key: name, storage: library === plain ? promising(storage) : storage, ...config },
    (state = defaults, action) => (action.type === 'set' ? { ...state, ...action.patch } : state),
  )
  const store = createReduxStore(
    root?.(reducer) ?? reducer,
    compose(applyMiddleware(...middleware), ...enhancers),
  )
  const persistor = plainRedux.persistStore(store)
  return {
    store,
    persistor,
    handle: reducer.carryover,
    state() {
      const { _persist, ...state } = store.getState()
      return state
    },
    set: (patch) => void store.dispatch({ type: 'set', patch }),
    isOpen: () => persistor.getState().bootstrapped,
    clear: () => persistor.purge(),
  }
}

export const open = (library, host, storage, options) =>
  (host.name === 'zustand' ? openZustand : openRedux)(library, storage, options)

/** A world whose `create` and `start` use `library`. Both take a storage as second argument. */
export const worldOn = (library, world) => {
  const create = (options, on = world.storage) => withEdit(open(library, world.host, on, options))
  return {
    ...world,
    library,
    create,
    async start(options, on?) {
      const app = create(options, on)
      await idle()
      return app
    },
  }
}

/** Plays a story on the plain host and then on carryover. Each must give `expected`. */
export const expectAsOnHost = async (world, expected, story) => {
  for (const library of [plain, world().size]) {
    expect(await story(worldOn(library, world())), `on ${library.name}`).toEqual(expected)
  }
}
