import { combineReducers, configureStore } from '@reduxjs/toolkit'
import { acrossTabs, defineMigrations } from 'carryover'
import { persistStore, REHYDRATE } from 'redux-persist'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { settled } from '../contract/contract'
import { onEachSize } from '../contract/sizes'
import { base, memory, migrations, read, record, run, starterOf } from './app'

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

onEachSize((size, fullTest) => {
  const { persistReducer } = size.redux
  const start = starterOf(size)

  const nest = (storage) => {
    const [one, two] = ['one', 'two'].map((key) =>
      persistReducer({ key, storage, migrations }, base),
    )
    const both = combineReducers({ one, two })
    return {
      one,
      two,
      ...run((state, action) => both(/logout/i.test(action.type) ? undefined : state, action)),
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
    const { store, edit, persistor } = nest(storage)
    await settled()
    await edit({ a: 1 })
    store.dispatch({ type: 'logout' })
    await persistor.flush()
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

  fullTest(
    'K1 a REHYDRATE that a middleware swallows does not let defaults over the record',
    async () => {
      const storage = memory(record({ a: 1 }, -1))
      const reducer = persistReducer({ key: 'app', storage, timeout: 20, onReport() {} }, base)
      const swallow = () => (next) => (action) => action.type === REHYDRATE || next(action)
      const store = configureStore({ reducer, middleware: () => [swallow] })
      persistStore(store)
      expect(await reducer.carryover.whenLoaded()).toMatchObject({
        status: 'failed',
        saving: 'off',
      })
      store.dispatch({ type: 'set', patch: { b: 1 } })
      await reducer.carryover.flush()
      expect([...storage.data.values()]).toEqual([record({ a: 1 }, -1)])
    },
  )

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

  test('K10 a root reset is saved whatever its action is called', async () => {
    const storage = memory()
    const { one, store, edit } = nest(storage)
    await settled()
    await edit({ a: 1 })
    store.dispatch({ type: '@@auth/LOGOUT' })
    store.dispatch({ type: 'any' })
    await one.carryover.flush()
    expect(read(storage.data.get('persist:one')).state.a).toBe(0)
  })

  const family = (storage) => {
    const child = persistReducer({ key: 'child', storage, migrations }, base)
    const parent = persistReducer({ key: 'parent', storage }, combineReducers({ child }))
    return { child, parent, ...run(parent) }
  }

  test("S9 a parent's later load leaves a nested reducer's state alone", async () => {
    const storage = memory()
    const { parent, store, edit, persistor } = family(storage)
    await settled()
    await edit({ a: 1 })
    await parent.carryover.retry()
    await persistor.flush()
    expect([store.getState().child.a, read(storage.data.get('persist:child')).state.a]).toEqual([
      1, 1,
    ])
  })

  test("S9 a parent that loads after its child does not undo the child's upgrade", async () => {
    const storage = memory()
    storage.data.set('persist:child', record({ a: 1 }, 0))
    storage.data.set(
      'persist:parent',
      record({ child: { a: 'stale', _persist: { version: 0, rehydrated: true } } }, -1),
    )
    const arrive = storage.lag({ key: 'persist:parent' })
    const { child, parent, store } = family(storage)
    await child.carryover.whenLoaded()
    arrive()
    await parent.carryover.whenLoaded()
    expect(store.getState().child).toEqual({
      a: 1,
      b: 2,
      _persist: { version: 1, rehydrated: true },
    })
  })

  test('K11 after replaceReducer no change is undone, and both handles work', async () => {
    const storage = memory(record({ a: 1, b: 1 }, -1))
    const { store, persistor, edit, handle, text } = await start(storage, { whitelist: ['a'] })
    const next = persistReducer({ key: 'app', storage, whitelist: ['a', 'b'] }, base)
    const loaded = next.carryover.whenLoaded()
    store.replaceReducer(next)
    persistor.persist()
    await edit({ a: 2, b: 2 })
    expect([(await loaded).status, read(text()).state]).toEqual(['current', { a: 2, b: 2 }])
    expect((await handle.reset()).error).toBeUndefined()
    expect([store.getState().a, next.carryover.getReport().status]).toEqual([0, 'fresh'])
  })

  test('K1 two stores made at once from one reducer both load', async () => {
    const reducer = persistReducer({ key: 'app', storage: memory(record({ a: 1 }, -1)) }, base)
    const apps = [run(reducer), run(reducer)]
    await reducer.carryover.whenLoaded()
    expect(
      apps.map(({ store, persistor }) => [store.getState().a, persistor.getState().bootstrapped]),
    ).toEqual([
      [1, true],
      [1, true],
    ])
  })

  test('K1 retry() before a manual persist() lets no defaults over the record', async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const storage = memory(record({ a: 1 }, 0))
    const reducer = persistReducer({ key: 'app', storage, migrations }, base)
    const store = configureStore({ reducer, middleware: () => [] })
    const persistor = persistStore(store, { manualPersist: true })
    expect((await reducer.carryover.retry()).status).toBe('loading')
    store.dispatch({ type: 'set', patch: { b: 5 } })
    persistor.persist()
    await reducer.carryover.whenLoaded()
    expect(read(storage.data.get('persist:app')).state).toEqual({ a: 1, b: 2 })
  })

  test("K11 a persistStore callback that throws is not the record's failure", async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const reducer = persistReducer({ key: 'app', storage: memory(record({ a: 1 }, -1)) }, base)
    persistStore(configureStore({ reducer, middleware: () => [] }), null, () => JSON.parse(''))
    expect(await reducer.carryover.whenLoaded()).toMatchObject({
      status: 'current',
      saving: 'record',
    })
  })

  test('an upgrade is not written while the persistor is paused', async () => {
    const old = record({ a: 1 }, 0)
    const storage = memory(old)
    const reducer = persistReducer({ key: 'app', storage, migrations }, base)
    run(reducer).persistor.pause()
    await reducer.carryover.whenLoaded()
    expect(storage.data.get('persist:app')).toBe(old)
  })

  fullTest("F4 what a reducer does on another tab's REHYDRATE does not echo", async () => {
    vi.stubGlobal('document', {})
    onTestFinished(() => void vi.unstubAllGlobals())
    const storage = memory()
    const counting = (state, action) =>
      action.type === REHYDRATE
        ? { ...state, b: state.b + (action.payload?.b ?? 0) + 1 }
        : base(state, action)
    const [a, b] = [
      await start(storage, { sync: acrossTabs() }, counting),
      await start(storage, { sync: acrossTabs() }, counting),
    ]
    await settled()
    await a.edit({ a: 1 })
    await settled()
    storage.calls.length = 0
    await b.handle.flush()
    expect([b.store.getState().a, storage.calls]).toEqual([1, []])
  })

  test('K1 a state that has not been rehydrated is never saved', async () => {
    const storage = memory(record({ a: 1 }, -1))
    const { handle, store, text } = await start(storage)
    const reducer = persistReducer({ key: 'app', storage }, base)
    store.replaceReducer(reducer)
    reducer(
      { a: 0, _persist: { version: -1, rehydrated: false } },
      { type: 'set', patch: { b: 1 } },
    )
    await handle.flush()
    expect(read(text()).state.a).toBe(1)
  })

  test('a replaced reducer with a new step loads again, and runs it', async () => {
    const storage = memory(record({ a: 1 }, 0))
    const { store, persistor } = await start(storage, { migrations: defineMigrations() })
    const next = persistReducer({ key: 'app', storage, migrations }, base)
    store.replaceReducer(next)
    persistor.persist()
    expect((await next.carryover.whenLoaded()).steps).toEqual(['b'])
  })

  test('K10 a call with no state is not saved unless the store takes what it gives', async () => {
    const storage = memory()
    const [one, two] = ['one', 'two'].map((key) =>
      persistReducer({ key, storage, migrations }, base),
    )
    const both = combineReducers({ one, two })
    const { store, edit, persistor } = run((state, action) =>
      action.type === 'logout'
        ? { ...both(undefined, action), two: state.two }
        : both(state, action),
    )
    const saved = () =>
      ['one', 'two'].map((key) => read(storage.data.get(`persist:${key}`)).state.a)
    await settled()
    await edit({ a: 1 })
    both(undefined, { type: 'initial state' })
    await Promise.all([one.carryover.flush(), two.carryover.flush()])
    expect(saved()).toEqual([1, 1])
    store.dispatch({ type: 'logout' })
    await Promise.all([one.carryover.flush(), two.carryover.flush()])
    expect(saved()[1]).toBe(1)
    await persistor.flush()
    expect(saved()).toEqual([0, 1])
  })

  test.each(['persist:child', 'persist:parent'])(
    "S9 a parent's copy is used if the nested store cannot read its key (%s answers last)",
    async (key) => {
      const storage = memory()
      const copy = { child: { a: 'only copy', b: 0, _persist: { version: 1, rehydrated: true } } }
      storage.data.set('persist:parent', record(copy, 0))
      const arrive = storage.lag({ key })
      const getItem = (name) =>
        storage
          .getItem(name)
          .then((text) => (name === 'persist:child' ? JSON.parse('locked') : text))
      const child = persistReducer(
        { key: 'child', storage: { ...storage, getItem }, migrations, onReport() {} },
        base,
      )
      const parent = persistReducer(
        { key: 'parent', storage, migrations: defineMigrations() },
        combineReducers({ child }),
      )
      const { store, persistor } = run(parent)
      await settled()
      arrive()
      await Promise.all([child.carryover.whenLoaded(), parent.carryover.whenLoaded()])
      await persistor.flush()
      expect(store.getState().child.a).toBe('only copy')
      expect(storage.data.get('persist:parent')).toContain('only copy')
    },
  )

  test('a reducer may begin as null', async () => {
    const storage = memory()
    const session = (state = null, { type, patch }) => (type === 'set' ? patch : state)
    await (await start(storage, { migrations: defineMigrations() }, session)).edit({ a: 1 })
    expect(
      (await start(storage, { migrations: defineMigrations() }, session)).store.getState().a,
    ).toBe(1)
  })

  test('K10 a reset reaches both of two stores that were made at once', async () => {
    const reducer = persistReducer(
      { key: 'app', storage: memory(record({ a: 1, c: 1 }, 1)), migrations },
      base,
    )
    const apps = [run(reducer), run(reducer)]
    await reducer.carryover.whenLoaded()
    await reducer.carryover.reset()
    for (const { store } of apps)
      expect(store.getState()).toEqual({ a: 0, b: 0, _persist: expect.anything() })
  })

  test('K1 a state from before the load, as DevTools brings back, is not saved', async () => {
    const storage = memory(record({ a: 1 }, 1))
    const reducer = persistReducer({ key: 'app', storage, migrations }, base)
    const early = run(reducer).store.getState()
    await reducer.carryover.whenLoaded()
    reducer(early, { type: 'set', patch: { b: 1 } })
    await reducer.carryover.flush()
    expect(read(storage.data.get('persist:app')).state.a).toBe(1)
  })
})
