import AsyncStorage from '@react-native-async-storage/async-storage'
import { defineMigrations } from 'carryover'
import * as fullRedux from 'carryover/redux'
import * as liteRedux from 'carryover/redux/lite'
import * as fullZustand from 'carryover/zustand'
import * as liteZustand from 'carryover/zustand/lite'
import { legacy_createStore } from 'redux'
import { persistStore } from 'redux-persist'
import { createStore } from 'zustand/vanilla'

const migrations = defineMigrations().step('count-from-one', (draft) => {
  draft.count += 1
})

const onRedux = ({ persistReducer }) => ({
  stored: ['persist:counter', JSON.stringify({ count: '4' })],
  start() {
    const config = { key: 'counter', storage: AsyncStorage, migrations }
    const reducer = persistReducer(config, (state = { count: 1 }) => state)
    const store = legacy_createStore(reducer)
    persistStore(store)
    return { store, handle: reducer.carryover }
  },
})

const onZustand = ({ createJSONStorage, persist }) => ({
  stored: ['counter', JSON.stringify({ state: { count: 4 }, version: 0 })],
  start() {
    const options = { name: 'counter', storage: createJSONStorage(() => AsyncStorage), migrations }
    const store = createStore(persist(() => ({ count: 1 }), options))
    return { store, handle: store.carryover }
  },
})

/** One app on each entry, with what its first release stored. */
export const apps = {
  redux: onRedux(fullRedux),
  'redux/lite': onRedux(liteRedux),
  zustand: onZustand(fullZustand),
  'zustand/lite': onZustand(liteZustand),
}
