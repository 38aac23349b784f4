import { combineReducers, configureStore } from '@reduxjs/toolkit'
import { add, defineMigrations } from 'carryover'
import { persistCombineReducers, persistReducer } from 'carryover/redux'
import { createMemoryStorage } from 'carryover/testing'
import {
  createMigrate,
  createTransform,
  getStoredState,
  persistStore,
  REHYDRATE,
} from 'redux-persist'
import { encryptTransform } from 'redux-persist-transform-encrypt'
import { afterEach, expect, test, vi } from 'vitest'
import { settled } from '../contract/contract'
import { hosts } from '../contract/hosts'

const { record, read } = hosts[1]
const base = (state = { a: 0, b: 0 }, { type, patch }) =>
  type === 'set' ? { ...state, ...patch } : state
const migrations = defineMigrations().step('b', add('b', 2))
const memory = (text?) =>
  createMemoryStorage({ async: true, entries: text ? { 'persist:app': text } : {} })

const run = (reducer, preloadedState?) => {
  const store = configureStore({ reducer, preloadedState, middleware: () => [] })
  const persistor = persistStore(store)
  const edit = (patch) => {
    store.dispatch({ type: 'set', patch })
    return persistor.flush()
  }
  return { store, persistor, edit }
}

const start = async (storage, config?, reducer = base) => {
  const persisted = persistReducer({ key: 'app', storage, onReport() {}, ...config }, reducer)
  const app = run(persisted)
  const report = await persisted.carryover.whenLoaded()
  return {
    ...app,
    report,
    handle: persisted.carryover,
    text: () => storage.data.get('persist:app'),
  }
}

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

test.each([{ whitelist: ['a'] }, { blacklist: ['b'] }])(
  "%o filters saves, in the host's bytes",
  async (filter) => {
    const storage = memory()
    const { edit, text, handle, store } = await start(storage, filter)
    await edit({ b: 1 })
    expect(text()).toBeUndefined()
    await edit({ a: 1 })
    expect(text()).toBe('{"a":"1","_persist":"{\\"version\\":-1,\\"rehydrated\\":true}"}')
    await handle.reset()
    expect(store.getState()).toMatchObject({ a: 0, b: 1 })
  },
)

test('S3 -1 can be current, and a version raised with no migrate keeps the state', async () => {
  const storage = memory(record({ a: 1, b: 1 }, -1))
  expect((await start(storage)).report.status).toBe('current')
  expect((await start(storage, { version: 2 })).text()).toBe(record({ a: 1, b: 1 }, 2))
})

test('S8 createMigrate keeps working, and migrate is called on empty storage', async () => {
  const migrate = createMigrate({ 2: (state) => ({ ...state, b: state._persist.version }) })
  const { text, report } = await start(memory(record({ a: 1 }, 1)), { version: 2, migrate })
  expect([text(), report.status]).toEqual([record({ a: 1, b: 1 }, 2), 'upgraded'])
  const seed = vi.fn(async () => ({ a: 7 }))
  expect((await start(memory(), { version: 2, migrate: seed })).text()).toBe(
    record({ a: 7, b: 0 }, 2),
  )
  expect(seed.mock.calls).toEqual([[undefined, 2]])
})

test('K2 I4 an encrypted record, its stamp and its backup stay so, and a wrong key costs nothing', async () => {
  const storage = memory()
  const keyed = (secretKey) => ({ transforms: [encryptTransform({ secretKey, onError() {} })] })
  await (await start(storage, keyed('right'))).edit({ a: 'SECRET' })
  const old = storage.data.get('persist:app')
  const locked = await start(storage, { ...keyed('wrong'), migrations })
  await locked.edit({ a: 'SECRET too' })
  expect([locked.report.error.code, locked.text()]).toEqual(['unreadable', old])
  const { store, handle } = await start(storage, { ...keyed('right'), migrations })
  expect([store.getState().a, (await handle.listBackups()).length]).toEqual(['SECRET', 2])
  expect([...storage.data.values()].join()).not.toMatch(/SECRET|steps/)
  expect((await start(storage, { ...keyed('right'), migrations })).report.status).toBe('current')
})

test.each([
  ['throws', (value) => value.no.field],
  ['gives null', () => null],
])('K2 a record is unreadable when a transform %s', async (_, out) => {
  const { report } = await start(memory(record({ a: 1 }, -1)), {
    transforms: [createTransform(null, out)],
  })
  expect(report).toMatchObject({ saving: 'interim', error: { code: 'unreadable' } })
})

test('K8 a transform that throws on a save is reported, and loses no later change', async () => {
  const transforms = [createTransform((value) => (value === 'bad' ? value.no.field : value), null)]
  const { edit, text, handle } = await start(memory(), { transforms })
  await edit({ a: 'bad', b: 1 })
  expect(handle.getReport().error.code).toBe('write-failed')
  await edit({ a: 2 })
  expect(read(text()).state).toEqual({ a: 2, b: 1 })
})

test.each([
  { blacklist: ['_persist'] },
  {
    transforms: [
      createTransform(
        (value, key) => (key === '_persist' ? { version: value.version } : value),
        null,
      ),
    ],
  },
])('a stamp that would not read back is a failed write (%#)', async (config) => {
  const old = record({ a: 1 }, 0)
  const { report, text } = await start(memory(old), { ...config, migrations })
  expect([report.error.code, text()]).toEqual(['write-failed', old])
  expect(report.error.message).toContain('_persist')
})

test("stateReconciler gets the app's config, and false merges nothing", async () => {
  const stateReconciler = vi.fn((inbound) => inbound)
  const { store } = await start(memory(record({ a: 1 }, -1)), { stateReconciler, whitelist: ['a'] })
  expect(store.getState()).toEqual({ a: 1, _persist: { version: -1, rehydrated: true } })
  expect(stateReconciler.mock.calls[0][3].whitelist).toEqual(['a'])
  expect(
    (await start(memory(record({ a: 1 }, -1)), { stateReconciler: false })).store.getState().a,
  ).toBe(0)
})

test.each([
  ['false', { serialize: false, deserialize: false }],
  [
    'functions',
    {
      serialize: (value) => btoa(JSON.stringify(value)),
      deserialize: (text) => JSON.parse(atob(text)),
    },
  ],
])('serialize and deserialize may be %s, with keyPrefix', async (_, codec) => {
  const storage = memory()
  const config = { ...codec, keyPrefix: 'my-' }
  await (await start(storage, config)).edit({ a: 1, b: undefined })
  const { handle, edit } = await start(storage, { ...config, migrations })
  const exported = await handle.exportText()
  await edit({ a: 5 })
  expect(await getStoredState({ ...config, key: 'app', storage })).toMatchObject({ a: 5, b: 2 })
  await handle.importText(exported)
  expect((await start(storage, { ...config, migrations })).store.getState()).toMatchObject({
    a: 1,
    b: 2,
  })
  expect(storage.data.has('my-app')).toBe(true)
})

test('throttle puts a save off', async () => {
  vi.useFakeTimers()
  const { store, text } = await start(memory(), { throttle: 100 })
  store.dispatch({ type: 'set', patch: { a: 1 } })
  await vi.advanceTimersByTimeAsync(99)
  expect(text()).toBeUndefined()
  await vi.advanceTimersByTimeAsync(1)
  expect(read(text()).state.a).toBe(1)
})

test.each([
  [undefined, 'failed'],
  [0, 'loading'],
])('K2 after five seconds with timeout %s, the status is %s', async (timeout, status) => {
  vi.useFakeTimers()
  const storage = memory()
  storage.lag()
  const reducer = persistReducer({ key: 'app', storage, timeout, onReport() {} }, base)
  run(reducer)
  await vi.advanceTimersByTimeAsync(4999)
  expect(reducer.carryover.getReport().status).toBe('loading')
  await vi.advanceTimersByTimeAsync(1)
  expect(reducer.carryover.getReport().status).toBe(status)
})

test('K8 writeFailHandler gets the error', async () => {
  const storage = memory()
  const error = new Error('no')
  const writeFailHandler = vi.fn()
  storage.fail({ operation: 'setItem', error })
  await (await start(storage, { writeFailHandler })).edit({ a: 1 })
  expect(writeFailHandler.mock.calls).toEqual([[error]])
})

test('what getStoredState finds elsewhere is upgraded and saved, and its failure is unreadable', async () => {
  const { text } = await start(memory(), { migrations, getStoredState: async () => ({ a: 1 }) })
  expect(read(text())).toMatchObject({ state: { a: 1, b: 2 }, version: 1 })
  const { report } = await start(memory(), {
    getStoredState: () => Promise.reject(new Error('no')),
  })
  expect(report.error.code).toBe('unreadable')
})

test('pause holds saves until the first change after persist', async () => {
  const { persistor, edit, text } = await start(memory())
  await edit({ a: 1 })
  persistor.pause()
  await edit({ a: 2 })
  persistor.persist()
  await persistor.flush()
  expect([read(text()).state.a, persistor.getState().bootstrapped]).toEqual([1, true])
  await edit({ b: 1 })
  expect(read(text()).state).toEqual({ a: 2, b: 1 })
})

test('K10 a load works after a purge', async () => {
  const storage = memory()
  const { persistor, handle, store } = await start(storage)
  await persistor.purge()
  storage.data.set('persist:app', record({ a: 3 }, -1))
  await handle.retry()
  expect(store.getState().a).toBe(3)
})

test('what a reducer does on REHYDRATE is saved', async () => {
  const counting = (state = { starts: 0 }, { type, payload }) =>
    type === REHYDRATE ? { starts: (payload?.starts ?? 0) + 1 } : state
  const storage = memory()
  await start(storage, {}, counting)
  expect(read((await start(storage, {}, counting)).text()).state.starts).toBe(2)
})

const nest = (storage) => {
  const [one, two] = ['one', 'two'].map((key) => persistReducer({ key, storage, migrations }, base))
  const both = combineReducers({ one, two })
  return {
    one,
    two,
    ...run((state, action) => both(action.type === 'logout' ? undefined : state, action)),
  }
}

test('S9 K11 nested reducers keep their own records, and a later load opens no gate early', async () => {
  const storage = memory()
  storage.data.set('persist:one', record({ a: 1 }, 0))
  const arrive = storage.lag({ key: 'persist:two' })
  const { one, two, persistor, store } = nest(storage)
  await one.carryover.whenLoaded()
  await one.carryover.retry()
  expect(persistor.getState().bootstrapped).toBe(false)
  arrive()
  await two.carryover.whenLoaded()
  expect(persistor.getState().bootstrapped).toBe(true)
  expect(store.getState()).toMatchObject({ one: { a: 1, b: 2 }, two: { a: 0, b: 0 } })
})

test('K10 saving goes on after a root reducer resets its state', async () => {
  const storage = memory()
  const { one, store, edit, persistor } = nest(storage)
  await settled()
  await edit({ a: 1 })
  store.dispatch({ type: 'logout' })
  await one.carryover.flush()
  expect(read(storage.data.get('persist:one')).state.a).toBe(0)
  await edit({ a: 2 })
  expect(read(storage.data.get('persist:one')).state.a).toBe(2)
  await persistor.purge()
  expect(storage.data.size).toBe(0)
})

test("neither Redux's probes nor a second store save defaults over the record", async () => {
  const storage = memory(record({ a: 1, b: 1 }, -1))
  const reducer = persistReducer({ key: 'app', storage }, base)
  run(reducer)
  await reducer.carryover.whenLoaded()
  combineReducers({ reducer })
  const second = configureStore({ reducer, middleware: () => [] })
  second.dispatch({ type: 'set', patch: { b: 5 } })
  await reducer.carryover.flush()
  expect(read(storage.data.get('persist:app')).state).toEqual({ a: 1, b: 1 })
  persistStore(second)
  await reducer.carryover.whenLoaded()
  expect(second.getState().a).toBe(1)
})

test('K1 a state that comes with its _persist, as after a hot reload, is loaded before it is saved', async () => {
  const storage = memory(record({ a: 1, b: 1 }, -1))
  const reducer = persistReducer({ key: 'app', storage }, base)
  const { store, persistor } = run(reducer, {
    a: 0,
    b: 0,
    _persist: { version: -1, rehydrated: true },
  })
  await reducer.carryover.whenLoaded()
  expect([store.getState().a, persistor.getState().bootstrapped]).toEqual([1, true])
})

test('K1 a REHYDRATE that a middleware swallows does not let defaults over the record', async () => {
  const storage = memory(record({ a: 1 }, -1))
  const reducer = persistReducer({ key: 'app', storage, onReport() {} }, base)
  const swallow = () => (next) => (action) => action.type === REHYDRATE || next(action)
  persistStore(configureStore({ reducer, middleware: () => [swallow] }))
  expect(await reducer.carryover.whenLoaded()).toMatchObject({
    status: 'failed',
    saving: 'interim',
  })
})

test('K1 actions before persistStore, in the same tick, bring no warning', async () => {
  const warn = vi.spyOn(console, 'warn')
  const storage = memory()
  const reducer = persistReducer({ key: 'app', storage }, base)
  const store = configureStore({ reducer, middleware: () => [] })
  store.dispatch({ type: 'set', patch: { a: 1 } })
  persistStore(store)
  await reducer.carryover.whenLoaded()
  expect([warn.mock.calls, read(storage.data.get('persist:app')).state.a]).toEqual([[], 1])
})

test('persistCombineReducers merges two levels, and reset() takes both back', async () => {
  const storage = memory(record({ slice: { a: 1, extra: 1 } }, -1))
  const reducer = persistCombineReducers({ key: 'app', storage }, { slice: base })
  const { store } = run(reducer)
  await reducer.carryover.whenLoaded()
  expect(store.getState().slice).toEqual({ a: 1, b: 0, extra: 1 })
  await reducer.carryover.reset()
  expect([store.getState().slice, storage.data.size]).toEqual([{ a: 0, b: 0 }, 0])
})
