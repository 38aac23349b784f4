import { configureStore } from '@reduxjs/toolkit'
import { persistStore, REHYDRATE } from 'redux-persist'
import { createStore } from 'zustand/vanilla'
import { full } from './sizes'

// One app, written for each host. `start` gives the same controls over both.

const withoutActions = (state) =>
  Object.fromEntries(Object.entries(state).filter(([, value]) => typeof value !== 'function'))

const zustand = {
  name: 'zustand',
  key: 'app',
  /** How many writes follow the load of a current record. */
  savesAfterLoad: 0,
  keyOf: (name) => name,
  record: (state, version?, carryover?) => JSON.stringify({ state, version, carryover }),
  read(text) {
    const { state, version, carryover } = JSON.parse(text)
    return { state, version, stamp: carryover }
  },
  /** The host's `migrate` option, from a function of the state and its version. */
  migrate: (migrate) => migrate,
  start(storage, { defaults, manual, name = 'app', merge, ...options }, size = full) {
    const { createJSONStorage, persist } = size.zustand
    const endings = []
    const store = createStore(
      persist(() => ({ ...defaults, act() {} }), {
        name,
        storage: storage && createJSONStorage(() => storage),
        skipHydration: manual,
        onRehydrateStorage: () => (_, error) => endings.push(error),
        ...(merge && { merge }),
        ...options,
      }),
    )
    return {
      store,
      handle: store.carryover,
      /** The error, if any, that the host's own callback got at the end of each load. */
      endings,
      state: () => withoutActions(store.getState()),
      set: (patch) => void store.setState(patch),
      load: () => void store.persist.rehydrate(),
      isOpen: () => store.persist.hasHydrated(),
      clear: async () => store.persist.clearStorage(),
    }
  },
}

const redux = {
  name: 'redux',
  key: 'persist:app',
  savesAfterLoad: 1,
  keyOf: (name) => `persist:${name}`,
  record: (state, version?, carryover?) =>
    JSON.stringify(
      Object.fromEntries(
        Object.entries({ ...state, _persist: { version, rehydrated: true, carryover } }).map(
          ([key, value]) => [key, JSON.stringify(value)],
        ),
      ),
    ),
  read(text) {
    const { _persist, ...state } = Object.fromEntries(
      Object.entries(JSON.parse(text)).map(([key, value]) => [key, JSON.parse(value)]),
    )
    return { state, version: _persist.version, stamp: _persist.carryover }
  },
  migrate: (migrate) => async (stored, version) => {
    if (!stored || stored._persist.version === version) return stored
    const { _persist, ...state } = stored
    return migrate(state, _persist.version)
  },
  start(storage, { defaults, manual, name = 'app', merge, ...options }, size = full) {
    const endings = []
    const reducer = size.redux.persistReducer(
      {
        key: name,
        storage,
        ...(merge && { stateReconciler: ({ _persist, ...stored }, _, now) => merge(stored, now) }),
        ...options,
      },
      (state = defaults, action) => (action.type === 'set' ? { ...state, ...action.patch } : state),
    )
    const watch = () => (next) => (action) => {
      const result = next(action)
      if (action.type === REHYDRATE) endings.push(action.err)
      return result
    }
    const store = configureStore({ reducer, middleware: () => [watch] })
    const persistor = persistStore(store, { manualPersist: manual })
    return {
      store,
      handle: reducer.carryover,
      endings,
      state() {
        const { _persist, ...state } = store.getState()
        return state
      },
      set: (patch) => void store.dispatch({ type: 'set', patch }),
      load: () => persistor.persist(),
      isOpen: () => persistor.getState().bootstrapped,
      clear: () => persistor.purge(),
    }
  },
}

export const hosts = [zustand, redux]
