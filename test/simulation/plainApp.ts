import { legacy_createStore } from 'redux'
import { persistReducer, persistStore } from 'redux-persist'
import { createJSONStorage, persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { defaultsOf, migrateOf } from './releases'

// The same app on the hosts alone. They report nothing, so they acknowledge nothing, and answer
// only for what has reached the storage.

const zustand = (_, release, storage) => {
  const { version } = release
  const store = createStore(
    persist(() => defaultsOf(version), {
      name: 'app',
      version,
      migrate: migrateOf(release),
      storage: createJSONStorage(() => storage),
    }),
  )
  const set = async (...args) => store.setState(...args)
  return {
    state: store.getState,
    set: (patch) => set(patch).catch(() => {}),
    flush: async () => {},
    retry: async () => store.persist.rehydrate(),
    async clear() {
      set(defaultsOf(version), true).catch(() => {})
      store.persist.clearStorage()
    },
  }
}

const redux = ({ host, setup }, release, storage) => {
  const { version } = release
  const config = {
    key: 'app',
    version,
    migrate: host.migrate(migrateOf(release)),
    timeout: 100,
    throttle: setup.saveEvery ? 50 : 0,
    writeFailHandler() {},
    // redux-persist needs promises; its own wrapper of localStorage adds them in this way.
    storage: {
      getItem: async (key) => storage.getItem(key),
      setItem: async (key, text) => storage.setItem(key, text),
      removeItem: async (key) => storage.removeItem(key),
    },
  }
  const reducer = (state = defaultsOf(version), { type, patch }) =>
    type === 'set' ? { ...state, ...patch } : type === 'logout' ? defaultsOf(version) : state
  const store = legacy_createStore(persistReducer(config, reducer))
  const persistor = persistStore(store)
  return {
    state: store.getState,
    set: (patch) => store.dispatch({ type: 'set', patch }),
    flush: async () => void (await persistor.flush()),
    retry: async () => {},
    clear() {
      store.dispatch({ type: 'logout' })
      return persistor.purge()
    },
  }
}

/** Starts a release of the app without carryover. */
export const startPlain = (world, { release, storage }) => {
  let removal: unknown
  // Zustand drops this promise, and a logout counts only if the removal has worked.
  const removeItem = (key) => {
    removal = (async () => storage.removeItem(key))()
    removal.catch(() => {})
    return removal
  }
  const app = { zustand, redux }[world.host.name](world, release, { ...storage, removeItem })
  return {
    ...app,
    getReport() {},
    listBackups: async () => [],
    async reset() {
      try {
        await Promise.all([app.clear(), removal])
        return {}
      } catch (error) {
        return { error }
      }
    },
  }
}
