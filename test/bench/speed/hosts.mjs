// The same app on each host. With `migrations` it imports carryover, and otherwise the plain host.
import * as guardedRedux from 'carryover/redux'
import * as liteRedux from 'carryover/redux/lite'
import * as guardedZustand from 'carryover/zustand'
import * as liteZustand from 'carryover/zustand/lite'
import { legacy_createStore } from 'redux'
import * as plainRedux from 'redux-persist'
import * as plainZustand from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { migrateOf } from './styles.mjs'
import { defaults, retitle } from './workload.mjs'

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]))

const zustand = {
  key: 'app',
  /** The record of version 0, from the JSON text of each field. */
  record: (fields) =>
    `{"state":{${Object.entries(fields).map(([key, text]) => `"${key}":${text}`)}},"version":0}`,
  read(text) {
    const { state, version } = JSON.parse(text)
    return { state, version }
  },
  async start(storage, { manifest, isLite, ...options }) {
    const { persist, createJSONStorage } = manifest
      ? plainZustand
      : isLite
        ? liteZustand
        : guardedZustand
    let store
    await new Promise((resolve) => {
      store = createStore(
        persist(() => defaults, {
          name: 'app',
          storage: createJSONStorage(() => storage),
          onRehydrateStorage: () => resolve,
          ...(manifest && { migrate: migrateOf(manifest) }),
          ...options,
        }),
      )
    })
    let writing
    return {
      handle: store.carryover,
      state: store.getState,
      change(number) {
        writing = store.setState((state) => retitle(state, number))
      },
      flush: () => (manifest ? writing : store.carryover.flush()),
    }
  },
}

const reducer = (state = defaults, action) =>
  action.type === 'retitle' ? { ...state, ...retitle(state, action.number) } : state

const redux = {
  key: 'persist:app',
  record: (fields) => JSON.stringify({ ...fields, _persist: '{"version":0,"rehydrated":true}' }),
  read(text) {
    const { _persist, ...state } = mapValues(JSON.parse(text), JSON.parse)
    return { state, version: _persist.version }
  },
  async start(storage, { manifest, isLite, ...options }) {
    const { persistReducer } = manifest ? plainRedux : isLite ? liteRedux : guardedRedux
    const migrate = manifest && plainRedux.createMigrate(manifest)
    // A timer that is left running would keep each store, and its state, in memory.
    const config = { key: 'app', storage, migrate, timeout: 0, ...options }
    const persisted = persistReducer(config, reducer)
    const store = legacy_createStore(persisted)
    let persistor
    await new Promise((resolve) => {
      persistor = plainRedux.persistStore(store, null, resolve)
    })
    return {
      handle: persisted.carryover,
      state() {
        const { _persist, ...state } = store.getState()
        return state
      },
      change: (number) => store.dispatch({ type: 'retitle', number }),
      flush: persistor.flush,
    }
  },
}

export const hosts = { zustand, redux }

export const recordOf = (host, state) => host.record(mapValues(state, JSON.stringify))
