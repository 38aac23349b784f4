// A test that passes on the plain hosts, with the preset as it comes, must pass after the import changes.
import { legacy_createStore } from 'redux'
import { persistStore } from 'redux-persist'
import { create } from 'zustand'

const storageOf = (text) => ({
  getItem: async () => text,
  setItem: async () => {},
  removeItem: async () => {},
})

test.each(['zustand/middleware', 'carryover/zustand'])('%s loads a record', async (name) => {
  const { createJSONStorage, persist } = require(name)
  const storage = createJSONStorage(() => storageOf('{"state":{"count":4},"version":0}'))
  const useCount = create(persist(() => ({ count: 0 }), { name: 'counter', storage }))
  await new Promise(useCount.persist.onFinishHydration)
  expect(useCount.getState()).toEqual({ count: 4 })
})

test.each(['redux-persist', 'carryover/redux'])('%s loads a record', async (name) => {
  const config = { key: 'counter', storage: storageOf('{"count":"4"}'), timeout: 0 }
  const reducer = require(name).persistReducer(config, (state = { count: 0 }) => state)
  const store = legacy_createStore(reducer)
  const persistor = await new Promise((resolve) => {
    const made = persistStore(store, null, () => resolve(made))
  })
  await persistor.flush()
  expect(store.getState().count).toBe(4)
})

test('carryover/react loads', () => {
  expect(require('carryover/react').CarryoverGate).toBeInstanceOf(Function)
})
