import { combineReducers } from '@reduxjs/toolkit'
import { add, defineMigrations } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { createMigrate, createTransform, getStoredState, REHYDRATE } from 'redux-persist'
import { encryptTransform } from 'redux-persist-transform-encrypt'
import { afterEach, expect, test, vi } from 'vitest'
import { onEachSize } from '../contract/sizes'
import { base, memory, migrations, read, record, run, starterOf } from './app'

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

onEachSize((size, fullTest) => {
  const { persistCombineReducers, persistReducer } = size.redux
  const start = starterOf(size)

  fullTest.each([{ whitelist: ['a'] }, { blacklist: ['b'] }])(
    "%o filters saves, in the host's bytes",
    async (filter) => {
      const storage = memory()
      const { edit, text, handle, store } = await start(storage, filter)
      await edit({ a: 1 })
      await edit({ b: 1 })
      expect(storage.calls.filter(({ operation }) => operation === 'setItem')).toHaveLength(1)
      expect(text()).toBe('{"a":"1","_persist":"{\\"version\\":-1,\\"rehydrated\\":true}"}')
      await handle.reset()
      expect(store.getState()).toMatchObject({ a: 0, b: 1 })
    },
  )

  fullTest(
    'S3 -1 can be current, and a version raised with no migrate keeps the state',
    async () => {
      const storage = memory(record({ a: 1, b: 1 }, -1))
      expect((await start(storage)).report.status).toBe('current')
      expect((await start(storage, { version: 2 })).text()).toBe(record({ a: 1, b: 1 }, 2))
    },
  )

  fullTest('S8 createMigrate keeps working, and migrate is called on empty storage', async () => {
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
    await (await start(storage, keyed('right'))).edit({ a: 'SECRET', b: 1 })
    const old = storage.data.get('persist:app')
    const locked = await start(storage, { ...keyed('wrong'), migrations })
    await locked.edit({ a: 'SECRET too' })
    expect([locked.report.error.code, locked.text()]).toEqual(['unreadable', old])
    const { store } = await start(storage, { ...keyed('right'), migrations })
    expect(store.getState().a).toBe('SECRET')
    // What was saved under the wrong key, the index, and in the full entry its base and the upgrade backup.
    expect(storage.data.size).toBe(size.isLite ? 3 : 5)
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
    const transforms = [
      createTransform((value) => (value === 'bad' ? value.no.field : value), null),
    ]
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
    const { store } = await start(memory(record({ a: 1 }, -1)), {
      stateReconciler,
      whitelist: ['a'],
    })
    expect(store.getState()).toEqual({
      a: 1,
      _persist: expect.objectContaining({ rehydrated: true }),
    })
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
    const exported = await handle.exportText?.()
    await edit({ a: 5 })
    expect(await getStoredState({ ...config, key: 'app', storage })).toMatchObject({ a: 5, b: 2 })
    if (size.isLite) await edit({ a: 1 })
    else await handle.importText(exported)
    expect((await start(storage, { ...config, migrations })).store.getState()).toMatchObject({
      a: 1,
      b: 2,
    })
    expect(storage.data.has('my-app')).toBe(true)
  })

  test('throttle puts a save off', async () => {
    vi.useFakeTimers()
    const { store, text } = await start(memory(), { throttle: 100 })
    const before = text()
    store.dispatch({ type: 'set', patch: { a: 1 } })
    await vi.advanceTimersByTimeAsync(99)
    expect(text()).toBe(before)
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
    const { edit } = await start(storage, { writeFailHandler })
    storage.fail({ operation: 'setItem', error })
    await edit({ a: 1 })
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

  test('persistCombineReducers merges two levels, and reset() takes both back', async () => {
    const storage = memory(record({ slice: { a: 1, extra: 1 } }, -1))
    const reducer = persistCombineReducers({ key: 'app', storage }, { slice: base })
    const { store } = run(reducer)
    await reducer.carryover.whenLoaded()
    expect(store.getState().slice).toEqual({ a: 1, b: 0, extra: 1 })
    await reducer.carryover.reset()
    expect([store.getState().slice, storage.data.size]).toEqual([{ a: 0, b: 0 }, 0])
  })

  fullTest.each([{}, { whitelist: ['one'] }])(
    "K5 a compatible release's new slice outlives a rollback (%o)",
    async (filter) => {
      const storage = memory()
      const newer = defineMigrations().step({ name: 'two', compatible: true }, add('two', {}))
      await (
        await start(storage, { migrations: newer }, combineReducers({ one: base, two: base }))
      ).edit({ a: 1 })
      vi.spyOn(console, 'error').mockImplementation(() => {})
      const app = await start(
        storage,
        { ...filter, migrations: defineMigrations() },
        combineReducers({ one: base }),
      )
      await app.edit({ a: 2 })
      expect(read(app.text()).state).toEqual({ one: { a: 2, b: 0 }, two: { a: 1, b: 0 } })
    },
  )

  test('a transform sees the slices that are not persisted', async () => {
    const transforms = [
      createTransform((value, _, state) => value + state.b, null, { whitelist: ['a'] }),
    ]
    const { edit, text } = await start(memory(), { transforms, whitelist: ['a'] })
    await edit({ a: 1, b: 10 })
    expect(read(text()).state).toEqual({ a: 11 })
  })

  test('K3 a slice that a transform cannot decode is set aside before a save drops it', async () => {
    const old = record({ a: 'ciphertext', b: 1 }, -1)
    const transforms = [createTransform(null, () => undefined, { whitelist: ['a'] })]
    const storage = memory(old)
    const { report } = await start(storage, { transforms, migrations: defineMigrations() })
    expect([report.dropped, storage.data.get('persist:app-carryover-0')]).toEqual([['a'], old])
  })

  test('S8 a migrate that rejects on empty storage does not keep the store off its key', async () => {
    const storage = memory()
    const config = { migrate: async (state) => ({ ...state, a: state.a }) }
    await (await start(storage, config)).edit({ a: 1 })
    expect((await start(storage, config)).report.status).toBe('current')
  })

  test('K10 with hardSet, reset() leaves what is not persisted', async () => {
    const { edit, handle, store } = await start(memory(), {
      whitelist: ['a'],
      stateReconciler: (inbound) => inbound,
    })
    await edit({ a: 1, b: 1 })
    await handle.reset()
    expect(store.getState()).toMatchObject({ a: 0, b: 1 })
  })

  test('the filters keep a slice out of the record', async () => {
    for (const filter of [{ whitelist: ['a'] }, { blacklist: ['b'] }]) {
      const { edit, text, handle, store } = await start(memory(), filter)
      await edit({ a: 1, b: 1 })
      expect(read(text()).state).toEqual({ a: 1 })
      await handle.reset()
      expect(store.getState()).toMatchObject({ a: 0, b: 1 })
    }
  })

  test("H2 the app's getStoredState is the only read of the record", async () => {
    const storage = memory(record({ a: 1 }, 0))
    const { store } = await start(storage, { migrations: defineMigrations(), getStoredState })
    const reads = storage.calls.filter(
      ({ operation, key }) => operation === 'getItem' && key === 'persist:app',
    )
    expect([store.getState().a, reads.length]).toEqual([1, 1])
  })

  test('K10 purge() rejects if the storage refuses, and dispatch does not throw', async () => {
    const storage = createMemoryStorage({ entries: { 'persist:app': record({ a: 1 }, 0) } })
    const { persistor } = await start(storage, { migrations })
    const error = new Error('denied')
    storage.fail({ operation: 'removeItem', error })
    await expect(persistor.purge()).rejects.toBe(error)
  })

  fullTest.each(['', 0, false])(
    'H3 with no chain, a transform may expire `_persist` too, to %o',
    async (expired) => {
      const old = record({ a: 'old-token', b: 1 }, -1)
      const storage = memory(old)
      const app = await start(storage, { transforms: [createTransform(null, () => expired)] })
      expect([app.report.error, app.store.getState().a]).toEqual([undefined, expired])
      await app.edit({ a: 'new-token' })
      const next = await start(storage)
      expect(next.store.getState().a).toBe('new-token')
      expect(await next.handle.listBackups()).toMatchObject([{ text: old }])
    },
  )

  test('K2 with a chain, such a record stays, since its steps are unknown', async () => {
    const old = record({ a: 1 }, 1)
    const { report, text } = await start(memory(old), {
      migrations,
      transforms: [createTransform(null, () => '')],
    })
    expect([report.error.code, text()]).toEqual(['unreadable', old])
  })
})
