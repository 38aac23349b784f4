import { acrossTabs, defineMigrations } from 'carryover'
import { combineReducers, createStore } from 'redux'
import { createTransform, persistStore } from 'redux-persist'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { createJSONStorage } from 'zustand/middleware'
import { expectAsOnHost, promising } from './besideHost'
import { skip } from './contract'
import { ignoresKey, oddIn } from './oddStorages'
import { finish, idle, raise, timedContract } from './timed'

// Apps and storages that are unusual, and still work on the plain host.

const none = defineMigrations()
const first = none.step('first', () => {})
const second = first.step('second', () => {})

/** The same storage, with each answer of `getItem` passed through `convert`. */
const reading = ({ storage, isAsync }, convert) => ({
  ...storage,
  getItem: (key) => (isAsync ? storage.getItem(key).then(convert) : convert(storage.getItem(key))),
})

const cycleOf = (count) => {
  const cycle = { count }
  cycle.self = cycle
  return cycle
}

/** A tab that was left open over a deploy. Gives what the next start holds. */
const overDeploy = async (w, { defaults, shared, inNewTab, inOldTab, owner }) => {
  const stale = await w.start({ defaults, owner, migrations: first })
  await stale.edit(shared)
  await (await w.start({ defaults, owner, migrations: second })).edit(inNewTab)
  for (const patch of inOldTab) await stale.edit(patch)
  return (await w.start({ defaults, owner, migrations: second })).state()
}

const mergeTests = (world) => {
  test("M1 an account with another id gets none of the last one's fields", async () => {
    const other = { id: 2, address: null }
    const state = await overDeploy(world(), {
      defaults: { user: null },
      shared: { user: { id: 1, address: null } },
      inNewTab: { user: { id: 1, address: 'High Street' } },
      inOldTab: [{ user: other }],
    })
    expect(state).toEqual({ user: other })
  })

  test("M4 another account gets none of the last one's entries", async () => {
    const defaults = { user: null, byId: {} }
    const state = await overDeploy(world(), {
      defaults,
      owner: (state) => state.user,
      shared: { user: 'first', byId: { a: 1 } },
      inNewTab: { byId: { a: 1, b: 2 } },
      inOldTab: [defaults, { user: 'second' }],
    })
    expect(state).toEqual({ user: 'second', byId: {} })
  })

  test('M1 a new filter and a cleared list are not taken for a logout', async () => {
    const state = await overDeploy(world(), {
      defaults: { todos: [], filter: 'all', theme: 'light' },
      shared: { todos: [{ id: 1 }], filter: 'done' },
      inNewTab: { theme: 'dark' },
      inOldTab: [{ todos: [], filter: 'open' }],
    })
    expect(state).toEqual({ todos: [], filter: 'open', theme: 'dark' })
  })

  test('M1 ids that a step makes still name their items after a merge', async () => {
    const w = world()
    let count = 0
    const migrations = first.step('normalize', (draft) => {
      draft.byId = Object.fromEntries(draft.texts.map((text) => [`id ${count++}`, { text }]))
      draft.ids = Object.keys(draft.byId)
      delete draft.texts
    })
    const next = { defaults: { ids: [], byId: {} }, migrations }
    const stale = await w.start({ defaults: { texts: [] }, migrations: first })
    await stale.edit({ texts: ['a', 'b'] })
    await w.start(next)
    await stale.edit({ texts: ['b', 'c', 'd'] })
    const { ids, byId } = (await w.start(next)).state()
    expect(ids.map((id) => byId[id]?.text)).toEqual(['b', 'c', 'd'])
  })

  test('M3 what reconcile pushes into its argument is saved', async () => {
    const w = world()
    const defaults = { notes: [] }
    await (await w.start({ defaults, migrations: second })).edit({ notes: ['old'] })
    await (await w.start({ defaults, migrations: first })).edit({ notes: ['new'] })
    const reconcile = (record, interim) => {
      record.notes.push(...interim.notes)
      return record
    }
    await w.start({ defaults, migrations: second, reconcile })
    expect(w.stored().state).toEqual({ notes: ['old', 'new'] })
  })

  test('V3 a stripped field does not pass to an account with another id', async () => {
    const w = world()
    w.seed({ user: { id: 1, card: '4242' } }, 0)
    const migrations = none.validate(z.object({ user: z.object({ id: z.number() }).nullable() }))
    await (await w.start({ defaults: { user: null }, migrations })).edit({ user: { id: 2 } })
    expect(w.stored().state).toEqual({ user: { id: 2 } })
  })

  test('F4 changes that two browser tabs make at once both survive', async () => {
    // Node's own channel has `unref`, which a browser's lacks.
    vi.stubGlobal(
      'BroadcastChannel',
      class {
        postMessage() {}
      },
    )
    const w = world()
    w.seed({ a: 0, b: 0 }, 0)
    const open = () => w.start({ defaults: { a: 0, b: 0 }, version: 0, sync: acrossTabs() })
    const tabs = [await open(), await open()]
    tabs[0].set({ a: 1 })
    await tabs[1].edit({ b: 1 })
    for (const tab of tabs) expect(tab.state()).toEqual({ a: 1, b: 1 })
  })
}

const storageTests = (world) => {
  test('K11 a store starts where the browser refuses a BroadcastChannel', async () => {
    vi.stubGlobal(
      'BroadcastChannel',
      class {
        constructor() {
          raise(new DOMException('The operation is insecure.', 'SecurityError'))
        }
      },
    )
    // A page opens its one channel for its first store.
    vi.resetModules()
    const w = world()
    const { hosts } = await import('./hosts')
    const app = hosts.find(({ key }) => key === w.key).start(w.storage, { defaults: { count: 0 } })
    await idle()
    app.set({ count: 1 })
    await idle()
    expect(w.stored().state).toEqual({ count: 1 })
  })

  test('H2 a mock that makes up a record for each key is written to under no other', async () => {
    const w = world()
    const getItem = (key) => {
      // No two calls come in the same millisecond.
      skip(1)
      w.storage.data.set(key, w.host.record({ key }, 0))
      return w.storage.getItem(key)
    }
    const app = await w.start({ defaults: { key: '' }, version: 0 }, { ...w.storage, getItem })
    expect(app.state()).toEqual({ key: w.key })
    expect(w.count('setItem')).toBe(w.count('setItem', w.key))
  })

  test('H2 a storage may answer with a Buffer', () =>
    expectAsOnHost(world, 1, async (w) => {
      const storage = reading(w, (text) => text && Buffer.from(text))
      await (await w.start({ defaults: { count: 0 } }, storage)).edit({ count: 1 })
      return (await w.start({ defaults: { count: 0 } }, storage)).state().count
    }))

  test('H2 K10 a change soon after a logout is kept by a storage that ignores its key', async () => {
    for (let ticks = 0; ticks < 12; ticks++) {
      const w = world()
      const app = await w.start({ defaults: { count: 0 } }, oddIn(w, ignoresKey))
      app.clear()
      for (let tick = 0; tick < ticks; tick++) await undefined
      await app.edit({ count: 1 })
      expect(w.text(), `after ${ticks} ticks`).toContain('count')
    }
  })

  test('H2 a load does not wait for ever for a side key', async () => {
    const w = world()
    w.seed({ count: 1 }, 0)
    const getItem = (key) => (key === w.key ? w.storage.getItem(key) : new Promise(() => {}))
    const app = await w.start({ defaults: { count: 0 }, version: 0 }, { ...w.storage, getItem })
    await idle(2500)
    expect([app.state(), app.isOpen()]).toEqual([{ count: 1 }, true])
  })
}

const zustandTests = (world) => {
  const defaults = { count: 0 }

  test('K10 the end of a load may clear the storage, and is called once', () =>
    expectAsOnHost(world, { calls: 1, text: undefined, isOpen: true }, async (w) => {
      w.seed({ count: 1 }, 0)
      let calls = 0
      const onRehydrateStorage = () => () => ++calls < 9 && app.clear()
      const app = w.create({ defaults, skipHydration: true, onRehydrateStorage })
      await finish(app.store.persist.rehydrate())
      return { calls, text: w.text(), isOpen: app.isOpen() }
    }))

  test('M1 an item that was pushed in place during a rollback is kept', () =>
    expectAsOnHost(world, ['old', 'new'], async (w) => {
      w.seed({ notes: ['old'] }, 2)
      const release = (version) => ({ defaults: { notes: [] }, version, migrate: (state) => state })
      const app = await w.start(release(1))
      app.state().notes.push('new')
      await app.edit({})
      return (await w.start(release(2))).state().notes
    }))

  test.each([undefined, null])('H3 partialize may give %o', (nothing) =>
    expectAsOnHost(world, { errors: [undefined], keys: ['app'] }, async (w) => {
      const options = { defaults, partialize: (state) => (state.count ? state : nothing) }
      await (await w.start(options)).edit({ count: 0 })
      const errors = []
      await w.start({ ...options, onRehydrateStorage: () => (_, error) => errors.push(error) })
      return { errors, keys: [...w.storage.data.keys()] }
    }),
  )

  test('H3 merge gets the null that partialize gave', () =>
    expectAsOnHost(world, { user: null }, async (w) => {
      w.seed(null, 0)
      const merge = (user) => ({ user })
      return (await w.start({ defaults: { user: 'guest' }, merge })).state()
    }))

  test('H3 on a storage of objects, a migrate that mutates runs once', () =>
    expectAsOnHost(world, 1, async (w) => {
      w.seed({ count: 1, link: 'app:home' }, 0)
      const reviver = (key, value) => (key === 'link' ? new URL(value) : value)
      const migrate = vi.fn((state) => Object.assign(state, { count: state.count * 10 }))
      const storage = createJSONStorage(() => w.storage, { reviver })
      await w.start({ defaults, storage, version: 1, migrate })
      return migrate.mock.calls.length
    }))

  test('H3 a storage that clones may hold a cycle, through an upgrade too', () =>
    expectAsOnHost(world, 2, async (w) => {
      const options = { defaults: { cycle: cycleOf(0) }, storage: reading(w, structuredClone) }
      const next = { ...options, version: 1, migrate: (state) => state }
      await (await w.start(options)).edit({ cycle: cycleOf(1) })
      const app = await w.start(next)
      await app.edit({ cycle: cycleOf(app.state().cycle.count + 1) })
      return (await w.start(next)).state().cycle.count
    }))

  test("K2 on a storage of objects, a store's own interim record is no news", async () => {
    const w = world()
    w.seed({ count: 1 }, 0)
    const storage = createJSONStorage(() => w.storage)
    const app = await w.start({ defaults, storage, version: 1, migrate: () => raise() })
    await app.edit({ at: new Date(1) })
    await app.edit({ count: 2 })
    expect(app.state()).toEqual({ count: 2, at: new Date(1) })
  })

  test("V3 a refused value that the storage's setItem trips on does not stop saving", async () => {
    const w = world()
    w.seed({ count: 1, name: null }, 0)
    const json = createJSONStorage(() => w.storage)
    const setItem = (key, record) =>
      json.setItem(key, { ...record, state: { ...record.state, name: record.state.name.trim() } })
    const migrations = none.validate(z.object({ count: z.number(), name: z.string() }))
    const options = { defaults: { count: 0, name: '' }, storage: { ...json, setItem }, migrations }
    await (await w.start(options)).edit({ count: 2 })
    expect(w.stored().state.count).toBe(2)
  })
}

const reduxTests = (world) => {
  const slice = (initial) => (state) => state ?? initial

  test('S9 a slice that moves into a persistReducer of its own keeps its state', () =>
    expectAsOnHost(world, ['secret', 'secret'], async (w) => {
      w.seed({ auth: { token: 'secret' }, ui: {} }, -1)
      const { persistReducer } = w.library.redux
      const storage = promising(w.storage)
      const start = async () => {
        const auth = persistReducer({ key: 'auth', storage }, slice({ token: null }))
        const root = combineReducers({ auth, ui: slice({}) })
        const store = createStore(
          persistReducer({ key: 'app', storage, blacklist: ['auth'] }, root),
        )
        persistStore(store)
        await idle()
        return store.getState().auth.token
      }
      return [await start(), await start()]
    }))

  test('K11 the gate opens after the timeout, though migrate never ends', () =>
    expectAsOnHost(world, true, async (w) => {
      w.seed({ count: 1 }, 0)
      const migrate = () => new Promise(() => {})
      return (await w.start({ defaults: { count: 0 }, version: 1, timeout: 20, migrate })).isOpen()
    }))

  test('H3 transforms may be null', () =>
    expectAsOnHost(world, { count: 1 }, async (w) => {
      w.seed({ count: 1 }, -1)
      return (await w.start({ defaults: { count: 0 }, transforms: null })).state()
    }))

  test('H3 a transform may revive a cycle', () =>
    expectAsOnHost(world, 1, async (w) => {
      const transform = createTransform(({ count }) => count, cycleOf, { whitelist: ['cycle'] })
      const options = () => ({ defaults: { cycle: cycleOf(0) }, transforms: [transform] })
      await (await w.start(options())).edit({ cycle: cycleOf(1) })
      return (await w.start(options())).state().cycle.count
    }))

  test('V3 a refused value that a transform trips on does not stop saving', async () => {
    const w = world()
    w.seed({ names: [null, 'a'] }, 0)
    const trimAll = (names) => names.map((name) => name.trim())
    const app = await w.start({
      defaults: { names: [] },
      transforms: [createTransform(trimAll, (names) => names, { whitelist: ['names'] })],
      migrations: none.validate(z.object({ names: z.array(z.string()) })),
    })
    await app.edit({ names: ['a', 'b'] })
    expect(w.stored().state.names).toEqual(['a', 'b'])
  })

  test('V3 a slice that the blacklist names leaves the record, though the schema strips it', async () => {
    const w = world()
    w.seed({ count: 1, token: 'secret' }, 0)
    const migrations = none.validate(z.object({ count: z.number() }))
    const options = { defaults: { count: 0, token: '' }, blacklist: ['token'], migrations }
    await (await w.start(options)).edit({ count: 2 })
    expect(w.stored().state).toEqual({ count: 2 })
  })
}

timedContract((world, host) => {
  describe('two histories', () => mergeTests(world))
  describe('storages', () => storageTests(world))
  describe('options', () => (host.name === 'zustand' ? zustandTests : reduxTests)(world))
})
