import { acrossTabs, add, defineMigrations } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import * as middleware from 'zustand/middleware'
import {
  devtools,
  createJSONStorage as hostJSONStorage,
  subscribeWithSelector,
} from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { createStore } from 'zustand/vanilla'
import { settled } from '../contract/contract'
import { onEachSize } from '../contract/sizes'

const record = (state, version = 0) => JSON.stringify({ state, version })

onEachSize((size, fullTest) => {
  const { createJSONStorage, persist } = size.zustand
  const slowly = size.isLite ? {} : { saveEvery: 1e6 }
  const setUp = (text?, options?, async = false) => {
    const storage = createMemoryStorage({ async, entries: text ? { app: text } : {} })
    const store = createStore(
      persist(() => ({ a: 0, b: 0 }), {
        name: 'app',
        storage: createJSONStorage(() => storage),
        onReport() {},
        ...options,
      }),
    )
    // A lite store has a chain, and so a stamp.
    const unstamped = (stored) => (size.isLite ? stored?.replace(/,"carryover":.*/, '}') : stored)
    return { storage, store, text: (key = 'app') => unstamped(storage.data.get(key)) }
  }

  afterEach(() => {
    vi.unstubAllGlobals()
    vi.restoreAllMocks()
  })

  test('S4 K6 on sync storage a store is loaded when it is created, and saved when it is set', () => {
    const { store, text } = setUp(record({ a: 1 }), {
      migrations: defineMigrations().step('b', add('b', 2)),
    })
    expect([store.getState(), store.getInitialState()]).toEqual([
      { a: 1, b: 2 },
      { a: 0, b: 0 },
    ])
    expect([store.persist.hasHydrated(), store.carryover.getReport().status]).toEqual([
      true,
      'upgraded',
    ])
    store.setState({ a: 5 })
    expect(JSON.parse(text()).state).toEqual({ a: 5, b: 2 })
  })

  test("partialize filters what is saved, in the host's bytes, and reset() leaves the rest", async () => {
    const { store, text } = setUp(undefined, { partialize: ({ a }) => ({ a }), version: 3 })
    store.setState({ a: 1, b: 1 })
    expect(text()).toBe('{"state":{"a":1},"version":3}')
    await store.carryover.reset()
    expect(store.getState()).toEqual({ a: 0, b: 1 })
  })

  test('partialize may give something other than an object', () => {
    const options = {
      partialize: ({ a }) => a,
      merge: (a, state) => ({ ...state, a: a ?? state.a }),
    }
    const { store, text } = setUp(record(5), options)
    expect(store.getState().a).toBe(5)
    store.setState({ a: 0 })
    expect(text()).toBe(record(0))
  })

  test('a change after which partialize gives nothing is saved', () => {
    const { store, text } = setUp(undefined, { partialize: ({ a }) => (a ? { a } : undefined) })
    store.setState({ a: 'token' })
    store.setState({ a: 0 })
    expect(text()).toBe('{"version":0}')
  })

  test('partialize need not cope with the initial state', () => {
    const { store } = setUp(record({ a: { id: 1 } }), {
      partialize: ({ a }) => ({ a: { id: a.id.valueOf() } }),
    })
    expect([store.carryover.getReport().status, store.getState().a]).toEqual(['current', { id: 1 }])
  })

  test('V2 merge gets undefined on empty storage, as from the host', () => {
    const merge = vi.fn((_, state) => state)
    setUp(undefined, { merge, migrations: defineMigrations() })
    expect(merge.mock.calls).toEqual([[undefined, { a: 0, b: 0 }]])
  })

  fullTest('S3 migrate runs only for another version, and may be async', async () => {
    const migrate = vi.fn(async (state, version) => ({ ...state, b: version }))
    setUp(record({ a: 1 }, 2), { version: 2, migrate })
    setUp('{"state":{"a":1}}', { version: 2, migrate })
    expect(migrate).not.toHaveBeenCalled()
    const { store, text } = setUp(record({ a: 1 }, 1), { version: 2, migrate })
    await store.carryover.whenLoaded()
    expect(text()).toBe(record({ a: 1, b: 1 }, 2))
  })

  fullTest(
    'S3 a version raised with no migrate discards the record, once it is set aside',
    async () => {
      const { store } = setUp(record({ a: 1 }), { version: 1 })
      expect(store.getState().a).toBe(0)
      expect(await store.carryover.listBackups()).toMatchObject([{ text: record({ a: 1 }) }])
    },
  )

  test.each(['{"state":null}', '{"state":[],"version":0}', '{"state":"a","version":0}'])(
    'I1 %s is corrupt',
    (text) => expect(setUp(text).store.carryover.getReport().error.code).toBe('corrupt'),
  )

  test("the host's callbacks come in the host's order, and what they set is saved", async () => {
    const events = []
    const onRehydrateStorage = (before) => {
      events.push(['start', before.a])
      return (after, error) => {
        events.push(['end', after.a, error, store.carryover.getReport().status])
        store.setState({ b: 1 })
      }
    }
    const { store, text } = setUp(
      record({ a: 1 }),
      { skipHydration: true, onRehydrateStorage },
      true,
    )
    const stop = store.persist.onHydrate(() =>
      events.push(['hydrate', store.persist.hasHydrated()]),
    )
    store.persist.onFinishHydration(() => events.push(['finish', store.persist.hasHydrated()]))
    await store.persist.rehydrate()
    expect(events).toEqual([
      ['hydrate', false],
      ['start', 0],
      ['end', 1, undefined, 'current'],
      ['finish', true],
    ])
    expect(text()).toBe(record({ a: 1, b: 1 }))
    stop()
    const again = store.persist.rehydrate()
    expect([store.persist.hasHydrated(), events.length]).toEqual([false, 5])
    await again
  })

  test('K10 the end of a failed load may reset the store', async () => {
    const onRehydrateStorage = () => (_, error) => error && store.carryover.reset()
    const { store, storage } = setUp('{cut', { skipHydration: true, onRehydrateStorage })
    await store.persist.rehydrate()
    expect([store.carryover.getReport().status, storage.data.size]).toEqual(['fresh', 0])
    expect(store.persist.hasHydrated()).toBe(true)
  })

  test('the default storage is localStorage, and without one the store has its methods', () => {
    const options = { name: 'app', onReport() {} }
    const onServer = createStore(persist(() => ({ a: 0 }), options))
    expect([onServer.persist.hasHydrated(), onServer.carryover.getReport().saving]).toEqual([
      true,
      'off',
    ])
    vi.stubGlobal('window', {
      localStorage: createMemoryStorage({ entries: { app: record({ a: 1 }) } }),
    })
    expect(createStore(persist(() => ({ a: 0 }), options)).getState().a).toBe(1)
  })

  test('S5 replacer and reviver carry Map and Date through steps, and leave the stamp alone', () => {
    const memory = createMemoryStorage({
      entries: { app: record({ map: { $map: [['k', '2020-01-01T00:00:00.000Z']] } }) },
    })
    const storage = createJSONStorage(() => memory, {
      replacer: (_, value) => (value instanceof Map ? { $map: [...value] } : value),
      reviver: (_, value) =>
        value?.$map ? new Map(value.$map) : /^\d{4}-\d\d-/.test(value) ? new Date(value) : value,
    })
    const migrations = defineMigrations().step('more', (draft) => draft.map.set('n', 1))
    const options = { name: 'app', storage, migrations, invalidate: { tag: '2026-01-01' } }
    createStore(persist(() => ({ map: new Map() }), options))
    const store = createStore(persist(() => ({ map: new Map() }), options))
    expect(store.carryover.getReport().status).toBe('current')
    expect([...store.getState().map]).toEqual([
      ['k', new Date('2020-01-01')],
      ['n', 1],
    ])
  })

  test('K2 a reviver that throws leaves the record in place', () => {
    const memory = createMemoryStorage({ entries: { app: record({ a: 1 }) } })
    const storage = createJSONStorage(() => memory, { reviver: (_, value) => value.no.field })
    expect(setUp(undefined, { storage }).store.carryover.getReport().error.code).toBe('unreadable')
  })

  test("K2 what the host's own createJSONStorage cannot parse is unreadable, and stays", () => {
    const memory = createMemoryStorage({ entries: { app: '{cut' } })
    const options = { storage: hostJSONStorage(() => memory) }
    setUp(undefined, options).store.setState({ a: 1 })
    const { store } = setUp(undefined, options)
    expect([store.carryover.getReport().error.code, store.getState().a]).toEqual(['unreadable', 1])
    expect(memory.data.get('app')).toBe('{cut')
  })

  fullTest(
    'K7 a PersistStorage that counts on the fields of the state holds backups too',
    async () => {
      const data = new Map([['app', record({ seen: [1] })]])
      const storage = {
        getItem(name) {
          const value = JSON.parse(data.get(name) ?? 'null')
          return value && { ...value, state: { ...value.state, seen: new Set(value.state.seen) } }
        },
        setItem: (name, value) =>
          data.set(
            name,
            JSON.stringify({ ...value, state: { ...value.state, seen: [...value.state.seen] } }),
          ),
        removeItem: (name) => data.delete(name),
      }
      const migrations = defineMigrations().step('two', (draft) => draft.seen.add(2))
      const store = createStore(
        persist(() => ({ seen: new Set() }), { name: 'app', storage, migrations }),
      )
      store.setState({ seen: new Set([3]) })
      const [{ id }] = await store.carryover.listBackups()
      await store.carryover.restore(id)
      expect([[...store.getState().seen], JSON.parse(data.get('app')).state.seen]).toEqual([
        [1, 2],
        [1, 2],
      ])
    },
  )

  test('a storage made by spreading createJSONStorage keeps its own setItem', () => {
    const setItem = vi.fn()
    const storage = { ...createJSONStorage(createMemoryStorage), setItem }
    setUp(undefined, { storage }).store.setState({ a: 1 })
    expect(setItem.mock.calls).toMatchObject([['app', { state: { a: 1, b: 0 }, version: 0 }]])
  })

  fullTest('K7 backups.storage may be wrapped by createJSONStorage', () => {
    const side = createMemoryStorage()
    setUp('{cut', { backups: { storage: createJSONStorage(() => side) } })
    expect([...side.data.values()]).toContain('{cut')
  })

  test.each([false, true])(
    'K1 another name flushes to the old key, and holds saves (async: %s)',
    async (async) => {
      vi.spyOn(console, 'warn').mockImplementation(() => {})
      const { store, storage, text } = setUp(undefined, slowly, async)
      storage.data.set('other', record({ a: 7, b: 7 }))
      await store.carryover.whenLoaded()
      store.setState({ a: 1 })
      store.persist.setOptions({ name: 'other' })
      store.setState({ a: 2 })
      expect((await store.carryover.flush()).status).toBe('loading')
      expect([text(), text('other')]).toEqual([record({ a: 1, b: 0 }), record({ a: 7, b: 7 })])
      await store.persist.rehydrate()
      expect([store.getState().a, store.persist.getOptions().name]).toEqual([7, 'other'])
    },
  )

  test('K1 another storage gets nothing that was meant for the old one', async () => {
    const { store, text } = setUp(undefined, slowly, true)
    const other = new Map()
    await store.carryover.whenLoaded()
    store.setState({ a: 1 })
    store.persist.setOptions({
      storage: {
        getItem: (k) => other.get(k),
        setItem: (k, v) => other.set(k, v),
        removeItem() {},
      },
    })
    await store.persist.rehydrate()
    expect([text(), other.size]).toEqual([record({ a: 1, b: 0 }), 0])
  })

  fullTest(
    'setOptions changes the other options with no new load, and takes getOptions back',
    () => {
      const { store, text } = setUp()
      store.persist.setOptions(store.persist.getOptions())
      store.persist.setOptions({ partialize: ({ b }) => ({ b }), version: 4 })
      store.setState({ b: 1 })
      expect([text(), store.persist.getOptions().version]).toEqual([record({ b: 1 }, 4), 4])
    },
  )

  test('it composes with devtools, immer and subscribeWithSelector', () => {
    const send = vi.fn()
    vi.stubGlobal('window', {
      __REDUX_DEVTOOLS_EXTENSION__: { connect: () => ({ init() {}, subscribe() {}, send }) },
    })
    const memory = createMemoryStorage({ entries: { app: record({ look: { size: 1 } }) } })
    const initializer = (set) => ({
      look: { size: 0 },
      grow: () => set((draft) => void draft.look.size++, false, 'grow'),
    })
    const options = {
      name: 'app',
      storage: createJSONStorage(() => memory),
      migrations: defineMigrations(),
    }
    const store = createStore(
      devtools(subscribeWithSelector(persist(immer(initializer), options)), { enabled: true }),
    )
    const listener = vi.fn()
    store.subscribe((state) => state.look.size, listener)
    store.getState().grow()
    expect([listener.mock.calls, send.mock.lastCall[0]]).toEqual([[[2, 1]], { type: 'grow' }])
    expect(JSON.parse(memory.data.get('app')).state).toEqual({ look: { size: 2 } })
  })

  test("K2 a storage that throws for a missing key, as in Zustand's docs, is empty and not unreadable", () => {
    const data = new Map()
    const inHash = {
      getItem: (key) => JSON.parse(data.get(key) ?? ''),
      setItem: (key, value) => data.set(key, JSON.stringify(value)),
      removeItem: (key) => data.delete(key),
    }
    const start = (storage) => setUp(undefined, { storage: createJSONStorage(() => storage) }).store
    start(inHash).setState({ a: 1 })
    expect(start(inHash).getState().a).toBe(1)
    const cutOff = { ...inHash, getItem: (key) => (key === 'app' ? JSON.parse('[') : null) }
    expect(start(cutOff).carryover.getReport().error.code).toBe('unreadable')
  })

  test.each([
    ['throws on the initial state', { partialize: ({ a }) => ({ a: { id: a.id.valueOf() } }) }],
    [
      'reshapes it',
      {
        partialize: ({ a }) => ({ auth: a || undefined }),
        merge: (stored, now) => ({ ...now, a: stored?.auth ?? now.a }),
      },
    ],
  ])('K10 reset() clears memory where partialize %s', async (_, options) => {
    const { store } = setUp(undefined, options)
    store.setState({ a: { id: 1 } })
    await store.carryover.reset()
    expect(store.getState().a).toBe(0)
  })

  fullTest(
    "K1 an account whose record does not load does not get the last account's state",
    async () => {
      const { store, storage } = setUp(record({ a: 'token' }))
      storage.data.set('other', '{cut')
      store.persist.setOptions({ name: 'other' })
      await store.persist.rehydrate()
      expect(store.getState().a).toBe(0)
    },
  )

  fullTest("F4 another tab's change runs no hydration callback, which could echo", async () => {
    vi.stubGlobal('document', {})
    onTestFinished(() => void vi.unstubAllGlobals())
    const ended = vi.fn()
    const memory = createMemoryStorage()
    const options = {
      storage: createJSONStorage(() => memory),
      sync: acrossTabs(),
      onRehydrateStorage: () => ended,
    }
    const [a, b] = [setUp(undefined, options).store, setUp(undefined, options).store]
    a.setState({ a: 1 })
    await Promise.resolve()
    expect([b.getState().a, ended.mock.calls.length]).toEqual([1, 2])
  })

  test('K11 hydration callbacks that throw do not stop the load or the saves', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    for (const onRehydrateStorage of [(state) => state.no.field, () => () => JSON.parse('')]) {
      const { store, text } = setUp(record({ a: 1 }), { onRehydrateStorage })
      await store.carryover.retry()
      store.setState({ b: 1 })
      expect(text()).toBe(record({ a: 1, b: 1 }))
    }
  })

  fullTest(
    'K2 a storage of objects can keep a BigInt, in the interim record and in backups',
    async () => {
      const data = new Map([['app', { state: { a: 1n }, version: 0 }]])
      const storage = {
        getItem: (key) => structuredClone(data.get(key)),
        setItem: (key, value) => data.set(key, structuredClone(value)),
        removeItem: (key) => data.delete(key),
      }
      setUp(undefined, { storage, version: 1, migrate: (state) => state.no.field }).store.setState({
        a: 2n,
      })
      const { store } = setUp(undefined, { storage, version: 1, migrate: (state) => state })
      expect(await store.carryover.listBackups()).toMatchObject([
        { text: expect.stringContaining('"a":"2"') },
      ])
    },
  )

  test('a set inside the initializer is no change', () => {
    const memory = createMemoryStorage()
    const initializer = (set) => {
      set({ a: 1 })
      return { a: 0 }
    }
    createStore(persist(initializer, { name: 'app', storage: createJSONStorage(() => memory) }))
    expect(memory.data.size).toBe(0)
  })

  test('a replacer does not change the stamp', () => {
    const memory = createMemoryStorage()
    const replacer = (_, value) => (typeof value === 'string' ? value.toUpperCase() : value)
    const options = {
      storage: createJSONStorage(() => memory, { replacer }),
      migrations: defineMigrations().step('first'),
    }
    setUp(undefined, options).store.setState({ a: 'a' })
    expect(setUp(undefined, options).store.getState().a).toBe('A')
  })

  test.each(['{"a":7,"version":0}', '{"a":7,"version":0,"carryover":{"format":1}}'])(
    'I1 %s has fields and no `state`, so it is reported and kept',
    (text) => {
      const { store, storage } = setUp(text)
      store.setState({ b: 1 })
      expect(store.carryover.getReport().error.code).toBe('corrupt')
      expect([...storage.data.values()]).toContain(text)
    },
  )

  test('K10 clearStorage() throws if a sync storage refuses', () => {
    const { store, storage } = setUp(record({ a: 1 }))
    storage.fail({ operation: 'removeItem', error: new Error('denied') })
    expect(() => store.persist.clearStorage()).toThrow('denied')
  })

  test.runIf(middleware.unstable_ssrSafe)(
    'H3 `ensure` runs inside unstable_ssrSafe on a server',
    () => {
      const migrations = defineMigrations().ensure((draft) => (draft.open ??= draft.pages[0]))
      const creator = persist(() => ({ pages: ['home'], open: null }), { name: 'app', migrations })
      const store = createStore(middleware.unstable_ssrSafe(creator, true))
      expect([store.getState().open, store.carryover.getReport().status]).toEqual(['home', 'fresh'])
    },
  )

  // Zustand 4 obeys these options, and Zustand 5 ignores them. The package's tests run on both.
  test.each([
    ['getStorage', (other) => ({ getStorage: () => other })],
    [
      'serialize and deserialize',
      () => ({
        serialize: (value) => btoa(JSON.stringify(value)),
        deserialize: (text) => JSON.parse(atob(text)),
      }),
    ],
    [
      'all three, async',
      (other) => ({
        getStorage: () => other,
        serialize: async (value) => btoa(JSON.stringify(value)),
        deserialize: async (text) => JSON.parse(atob(text)),
      }),
    ],
    [
      'deserialize alone',
      () => ({ deserialize: (text) => JSON.parse(text.replace('token', 'TOKEN')) }),
    ],
  ])('H3 %s do what they do on the host', async (_, optionsFor) => {
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    const outcomes = []
    for (const wrap of [middleware.persist, persist]) {
      const [local, other] = [createMemoryStorage(), createMemoryStorage()]
      vi.stubGlobal('localStorage', local)
      vi.stubGlobal('window', { localStorage: local })
      const start = async () => {
        const store = createStore(wrap(() => ({ a: '' }), { name: 'app', ...optionsFor(other) }))
        await settled()
        return store
      }
      ;(await start()).setState({ a: 'token' })
      await settled()
      const places = [local, other].map(({ data }) => data.get('app')?.includes('token'))
      outcomes.push([(await start()).getState().a, places])
    }
    expect(outcomes[1]).toEqual(outcomes[0])
    expect(outcomes[0][0]).toMatch(/token/i)
  })
})
