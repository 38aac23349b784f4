import { configureStore } from '@reduxjs/toolkit'
import { add, defineMigrations } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { persistStore } from 'redux-persist'
import { hosts } from '../contract/hosts'

export const { record, read } = hosts[1]
export const base = (state = { a: 0, b: 0 }, { type, patch }) =>
  type === 'set' ? { ...state, ...patch } : state
export const migrations = defineMigrations().step('b', add('b', 2))
export const memory = (text?) =>
  createMemoryStorage({ async: true, entries: text ? { 'persist:app': text } : {} })

export const run = (reducer, preloadedState?) => {
  const store = configureStore({ reducer, preloadedState, middleware: () => [] })
  const persistor = persistStore(store)
  const edit = (patch) => {
    store.dispatch({ type: 'set', patch })
    return persistor.flush()
  }
  return { store, persistor, edit }
}

export const starterOf =
  (size) =>
  async (storage, config?, reducer = base) => {
    const persisted = size.redux.persistReducer(
      { key: 'app', storage, onReport() {}, ...config },
      reducer,
    )
    const app = run(persisted)
    const report = await persisted.carryover.whenLoaded()
    return {
      ...app,
      report,
      handle: persisted.carryover,
      text: () => storage.data.get('persist:app'),
    }
  }
