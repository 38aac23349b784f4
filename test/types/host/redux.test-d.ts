// Stores as apps write them for redux-persist. test/package compiles this file with the host's import too.
import { combineSlices, configureStore, createSlice } from '@reduxjs/toolkit'
import { type PersistConfig, persistCombineReducers, persistReducer } from 'carryover/redux'
import {
  type Action,
  combineReducers,
  legacy_createStore,
  type Reducer,
  type ReducersMapObject,
  type UnknownAction,
} from 'redux'
import {
  createMigrate,
  createTransform,
  getStoredState,
  type PersistConfig as HostConfig,
  type PersistState,
  persistStore,
  purgeStoredState,
} from 'redux-persist'
import autoMergeLevel2 from 'redux-persist/lib/stateReconciler/autoMergeLevel2'
import hardSet from 'redux-persist/lib/stateReconciler/hardSet'
import storage from 'redux-persist/lib/storage'
import { describe, expectTypeOf, test } from 'vitest'

const key = 'root'
const look = createSlice({ name: 'look', initialState: { size: 14 }, reducers: {} })
const cart = (state: string[] = [], action: { type: 'add'; item: string } | { type: 'clear' }) =>
  action.type === 'add' ? [...state, action.item] : []
const user = (state: { id: string } | null = null) => state
const root = combineReducers({ look: look.reducer, user })
type Root = ReturnType<typeof root>
type Persisting<State> = State & { _persist: PersistState }

describe('H3 persistReducer', () => {
  test('with type arguments', () => {
    persistReducer<Root>({ key, storage, stateReconciler: autoMergeLevel2 }, root)
    persistReducer<Root, UnknownAction>({ key, storage, whitelist: ['look'] }, root)
    persistReducer<ReturnType<typeof JSON.parse>, Action>({ key, storage }, root)
  })

  test('where a Reducer is expected', () => {
    const reducer: Reducer<Persisting<Root>> = persistReducer({ key, storage }, root)
    const store = legacy_createStore(reducer)
    store.replaceReducer(persistReducer({ key, storage }, root))
    const loose: Reducer = persistReducer({ key, storage }, root)
    configureStore({ reducer: loose })
    configureStore({ reducer: persistReducer({ key, storage }, root) as unknown as typeof root })
  })

  test('around a reducer with its own actions', () => {
    const store = legacy_createStore(persistReducer({ key, storage }, cart))
    store.dispatch({ type: 'add', item: 'milk' })
    // @ts-expect-error no such action
    store.dispatch({ type: 'remove' })
  })

  test('around a root reducer that resets, or takes slices later', () => {
    const resetting = (state: Root | undefined, action: UnknownAction) =>
      root(action.type === 'logout' ? undefined : state, action)
    persistStore(configureStore({ reducer: persistReducer({ key, storage }, resetting) }))
    const lazy = combineSlices(look).withLazyLoadedSlices<{ cart: string[] }>()
    const store = configureStore({ reducer: persistReducer({ key, storage }, lazy) })
    expectTypeOf(store.getState().cart).toEqualTypeOf<string[] | undefined>()
  })

  test('nested', () => {
    const inner = combineReducers({ look: persistReducer({ key, storage }, look.reducer), user })
    const reducer = persistReducer({ key, storage, blacklist: ['look'] }, inner)
    expectTypeOf(configureStore({ reducer }).getState().look._persist.version).toBeNumber()
  })

  test('in a generic wrapper', () => {
    const keeping = <S, A extends Action>(reducer: Reducer<S, A>, keys: (keyof S & string)[]) =>
      persistReducer({ key, storage, whitelist: keys }, reducer)
    const given = <S>(config: HostConfig<S>, reducer: Reducer<S>): Reducer<Persisting<S>> =>
      persistReducer(config, reducer)
    const partly = <S>(config: Partial<PersistConfig<S>>, reducer: Reducer<S>) =>
      persistReducer<S>({ key, storage, ...config }, reducer)
    const reducer = {
      a: keeping(look.reducer, ['size']),
      b: given({ key, storage }, look.reducer),
      c: partly({}, look.reducer),
    }
    expectTypeOf(configureStore({ reducer }).getState().a.size).toBeNumber()
  })
})

describe('H3 persistCombineReducers', () => {
  test('with the state inferred or named', () => {
    const reducer = persistCombineReducers({ key, storage }, { look: look.reducer })
    expectTypeOf(legacy_createStore(reducer).getState().look.size).toBeNumber()
    persistCombineReducers<Pick<Root, 'look'>>({ key, storage }, { look: look.reducer })
    const typed = persistCombineReducers({ key, storage }, { user })
    expectTypeOf(legacy_createStore(typed).getState().user).toEqualTypeOf<{ id: string } | null>()
  })

  test('with a map of reducers that has a type', () => {
    const combined = <S>(reducers: ReducersMapObject<S>) =>
      persistCombineReducers({ key, storage }, reducers)
    const reducers: ReducersMapObject<Pick<Root, 'look'>> = { look: look.reducer }
    expectTypeOf(legacy_createStore(combined(reducers)).getState().look.size).toBeNumber()
    const injected: Record<string, Reducer> = {}
    persistCombineReducers({ key, storage }, injected)
  })
})

describe('H3 a config', () => {
  test('with every option', () => {
    const sizes = createTransform<Root['look'], number>(
      ({ size }) => size,
      (size) => ({ size }),
      { whitelist: ['look'] },
    )
    persistReducer<Root>(
      {
        key,
        storage,
        keyPrefix: '',
        version: 2,
        throttle: 100,
        timeout: 0,
        debug: true,
        serialize: false,
        transforms: [sizes],
        stateReconciler: hardSet,
        migrate: createMigrate({ 2: (state) => state }),
        getStoredState: (config) => getStoredState(config) as Promise<undefined>,
        writeFailHandler: (error) => error.message,
      },
      root,
    )
  })

  test("that the host's other functions take too", () => {
    const config: HostConfig<Root> = { key, storage, whitelist: ['look'] }
    config.whitelist?.push('user')
    persistReducer(config, root)
    getStoredState(config)
    purgeStoredState(config)
  })

  test('whose lists name what the state lacks', () => {
    persistReducer({ key, storage, blacklist: ['router'], whitelist: [] }, root)
  })
})
