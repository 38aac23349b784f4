import AsyncStorage from '@react-native-async-storage/async-storage'
import { defineMigrations } from 'carryover'
import { persistReducer } from 'carryover/redux'
import { legacy_createStore } from 'redux'
import { persistStore } from 'redux-persist'

const migrations = defineMigrations().step('count-from-one', (draft) => {
  draft.count += 1
})

export const start = () => {
  const config = { key: 'counter', storage: AsyncStorage, migrations }
  const reducer = persistReducer(config, (state = { count: 1 }) => state)
  const store = legacy_createStore(reducer)
  persistStore(store)
  return { store, handle: reducer.carryover }
}
