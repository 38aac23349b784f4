import * as guardedRedux from 'carryover/redux'
import * as guardedZustand from 'carryover/zustand'
import { legacy_createStore } from 'redux'
import * as plainRedux from 'redux-persist'
import autoMergeLevel2 from 'redux-persist/lib/stateReconciler/autoMergeLevel2'
import hardSet from 'redux-persist/lib/stateReconciler/hardSet'
import * as plainZustand from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'

// One app for each host, in which only the import differs between the plain and the guarded form.

const defaults = { count: 0, look: { dark: false, size: 10 }, list: [], draft: '' }

/** Not idempotent, so it shows how often it ran, and from which version. */
const migrated = (state, from) => ({ ...state, list: [...(state.list ?? []), `from ${from}`] })

const zustandOptions = {
  partialize: { partialize: ({ draft, ...rest }) => rest },
  merge: {
    merge: (stored, now) => ({ ...now, ...stored, look: { ...now.look, ...stored?.look } }),
  },
  skipHydration: { skipHydration: true },
  'async migrate': { migrate: async (state, from) => migrated(state, from) },
  'no migrate': { migrate: undefined },
}

const boxing = {
  replacer: (key, value) => (key === 'count' ? { boxed: value } : value),
  reviver: (key, value) => (key === 'count' ? value.boxed : value),
}

const zustand = {
  name: 'zustand',
  savesAtStart: false,
  features: [...Object.keys(zustandOptions), 'replacer', "the host's storage"],
  commands: ['rehydrate', 'clearStorage'],
  start(isGuarded, storage, features, release) {
    const { persist, createJSONStorage } = isGuarded ? guardedZustand : plainZustand
    const wrap = features.includes("the host's storage")
      ? plainZustand.createJSONStorage
      : createJSONStorage
    const options = Object.assign(
      {
        name: 'app',
        storage: wrap(() => storage, features.includes('replacer') ? boxing : undefined),
        migrate: migrated,
      },
      ...features.map((feature) => zustandOptions[feature]),
      release,
    )
    const store = createStore(persist(() => defaults, options))
    return {
      ...store.persist,
      state: store.getState,
      replace: (state) => store.setState(state, true),
      load: () => options.skipHydration && store.persist.rehydrate(),
      isOpen: store.persist.hasHydrated,
    }
  },
}

const reversed = (text) => [...text].reverse().join('')

const reduxOptions = {
  whitelist: { whitelist: ['count', 'look', 'list'] },
  blacklist: { blacklist: ['look'] },
  keyPrefix: { keyPrefix: 'other:' },
  throttle: { throttle: 20 },
  autoMergeLevel2: { stateReconciler: autoMergeLevel2 },
  hardSet: { stateReconciler: hardSet },
  transform: {
    transforms: [
      plainRedux.createTransform(
        (count) => ({ boxed: count }),
        ({ boxed }) => boxed,
        { whitelist: ['count'] },
      ),
    ],
  },
  'transform of every field': {
    transforms: [
      plainRedux.createTransform(
        (value) => (value === undefined ? value : reversed(JSON.stringify(value))),
        (text) => JSON.parse(reversed(text)),
      ),
    ],
  },
  serialize: {
    serialize: (value) => `~${JSON.stringify(value)}`,
    deserialize: (text) => JSON.parse(text.slice(1)),
  },
  'no migrate': { migrate: undefined },
}

const manifest = Object.fromEntries(
  Array.from({ length: 60 }, (_, to) => [to, (state) => migrated(state, to - 1)]),
)

const redux = {
  name: 'redux',
  savesAtStart: true,
  features: [...Object.keys(reduxOptions), 'manualPersist'],
  commands: ['pause', 'persist', 'flush', 'purge'],
  start(isGuarded, storage, features, release) {
    const { persistReducer } = isGuarded ? guardedRedux : plainRedux
    const config = Object.assign(
      {
        key: 'app',
        // redux-persist needs promises; its own wrapper of localStorage adds them in this way.
        storage: {
          getItem: async (key) => storage.getItem(key),
          setItem: async (key, text) => storage.setItem(key, text),
          removeItem: async (key) => storage.removeItem(key),
        },
        migrate: plainRedux.createMigrate(manifest),
        // With a timeout, redux-persist answers a second `persist()` with a load that times out.
        timeout: 0,
      },
      isGuarded && { storage },
      ...features.map((feature) => reduxOptions[feature]),
      release,
    )
    const reducer = (state = defaults, action) => (action.type === 'replace' ? action.state : state)
    const store = legacy_createStore(persistReducer(config, reducer))
    const manualPersist = features.includes('manualPersist')
    const persistor = plainRedux.persistStore(store, { manualPersist })
    return {
      ...persistor,
      state: store.getState,
      replace: ({ _persist, ...state }) => store.dispatch({ type: 'replace', state }),
      load: () => manualPersist && persistor.persist(),
      isOpen: () => persistor.getState().bootstrapped,
    }
  },
}

export const pairs = [zustand, redux]
