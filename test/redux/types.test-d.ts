import { combineReducers, configureStore, createSlice } from '@reduxjs/toolkit'
import { acrossTabs, defineMigrations, type Handle } from 'carryover'
import { persistCombineReducers, persistReducer } from 'carryover/redux'
import {
  createMigrate,
  createTransform,
  type persistReducer as hostPersistReducer,
  type PersistConfig,
  persistStore,
} from 'redux-persist'
import autoMergeLevel2 from 'redux-persist/lib/stateReconciler/autoMergeLevel2'
import storage from 'redux-persist/lib/storage'
import { expectTypeOf, test } from 'vitest'

const look = createSlice({ name: 'look', initialState: { size: 14 }, reducers: {} })
const cart = createSlice({ name: 'cart', initialState: [] as string[], reducers: {} })
const reducers = { look: look.reducer, cart: cart.reducer }
const root = combineReducers(reducers)
type Root = ReturnType<typeof root>
const migrations = defineMigrations<{ look: { size: number } }>()
const key = 'root'

test("the reducer has its handle, and the host's state", () => {
  const reducer = persistReducer({ key, storage, migrations }, root)
  const store = configureStore({ reducer })
  persistStore(store)
  expectTypeOf(reducer.carryover).toEqualTypeOf<Handle>()
  expectTypeOf(store.getState().look).toEqualTypeOf<{ size: number }>()
  expectTypeOf(store.getState()._persist.rehydrated).toBeBoolean()
  expectTypeOf(reducer).toExtend<ReturnType<typeof hostPersistReducer<Root>>>()
  const nested = configureStore({
    reducer: { look: persistReducer({ key, storage }, look.reducer) },
  })
  expectTypeOf(nested.getState().look.size).toBeNumber()
})

test('persistCombineReducers infers the state', () => {
  const reducer = persistCombineReducers({ key, storage, migrations }, reducers)
  expectTypeOf(configureStore({ reducer }).getState().cart).toEqualTypeOf<string[]>()
})

test('a config written for the host compiles as it is', () => {
  const typed: PersistConfig<Root> = {
    key,
    storage,
    whitelist: ['look'],
    stateReconciler: autoMergeLevel2,
  }
  const loose = {
    key,
    storage,
    blacklist: ['cart'],
    migrate: createMigrate({}),
    stateReconciler: autoMergeLevel2,
    transforms: [createTransform(null, null)],
  }
  expectTypeOf(persistReducer(typed, root).carryover).toEqualTypeOf<Handle>()
  expectTypeOf(persistReducer<Root>(loose, root).carryover).toEqualTypeOf<Handle>()
  expectTypeOf(persistReducer(loose, root)(undefined, { type: '' }).cart).toEqualTypeOf<string[]>()
})

test('a chain whose last type does not fit the persisted state does not compile', () => {
  const retyped = defineMigrations<{ look: { size: string } }>()
  // @ts-expect-error `size` is a number
  persistReducer({ key, storage, migrations: retyped }, root)
  // @ts-expect-error `size` is a number
  persistCombineReducers({ key, storage, migrations: retyped }, reducers)
  persistReducer({ key, storage, migrations, whitelist: ['look'] }, root)
  // @ts-expect-error `look` is not persisted
  persistReducer({ key, storage, migrations, whitelist: ['cart'] }, root)
  // @ts-expect-error `look` is not persisted
  persistReducer({ key, storage, migrations, blacklist: ['look'] }, root)
})

test('the added options are typed by the persisted state', () => {
  persistReducer(
    {
      key,
      storage,
      whitelist: ['look'],
      reconcile: (_, interim) => ({ look: interim.look }),
      invalidate: { paths: ['look.size'] },
      sync: acrossTabs({ except: ['look.size'] }),
    },
    root,
  )
  // @ts-expect-error a misspelt path
  persistReducer({ key, storage, noDefaults: ['looks'] }, root)
})

test('a chain may be written inline', () => {
  persistReducer({ key, storage, migrations: defineMigrations() }, root)
  persistCombineReducers({ key, storage, migrations: defineMigrations({ from: 2 }) }, reducers)
  // @ts-expect-error the store has no `size`
  persistReducer({ key, storage, migrations: defineMigrations<{ size: number }>() }, root)
})
