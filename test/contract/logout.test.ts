import { describe, expect, test } from 'vitest'
import { worldOn } from './besideHost'
import { broken, v1, v2 } from './contract'
import { finish, idle, timedBothSizes } from './timed'

const annAtV1 = { name: 'secret-ann', size: 1 }

/** Each leaves a running app whose saves go to an interim record. */
const detours = {
  'a broken release'(w) {
    w.seed(annAtV1, 1)
    return { options: broken, field: 'user' }
  },
  'a rollback'(w) {
    w.seed({ user: 'secret-ann', size: 1 }, 2)
    return { options: v1, field: 'name' }
  },
}

timedBothSizes((world, host, fullTest) => {
  describe.each([
    ['reset()', (app) => app.handle.reset(), v2.defaults],
    ["the host's own call", (app) => app.clear(), { user: 'secret-bob', size: 10 }],
  ])('%s', (_, logOut, inMemory) => {
    test('K10 removes the record, the interim record and each kind of backup', async () => {
      const w = world()
      w.storage.data.set('neighbour', 'kept')
      w.put('{"secret-corrupt')
      await w.start()
      w.seed(annAtV1, 1)
      await w.start()
      w.seed(annAtV1, 1)
      const app = await w.start(broken)
      await app.edit({ user: 'secret-bob' })
      await finish(logOut(app))
      await idle()
      expect([[...w.storage.data], app.state()]).toEqual([[['neighbour', 'kept']], inMemory])
    })

    fullTest('K10 calls off a save that is waiting, and saves the next change', async () => {
      const w = world()
      const app = await w.start({ ...v2, saveEvery: 200 })
      await app.edit({ user: 'secret-bob' })
      await finish(logOut(app))
      await idle(300)
      expect(w.everything()).toBe('')
      app.set({ size: 2 })
      await idle(300)
      expect(w.stored().state).toEqual({ ...inMemory, size: 2 })
    })

    test('K10 calls off a load that waits for a step', async () => {
      const w = world()
      w.seed(annAtV1, 1)
      let endStep
      const slow = new Promise((resolve) => {
        endStep = resolve
      })
      const app = await w.start({ ...v1, migrations: v1.migrations.step('slow', () => slow) })
      const loggingOut = logOut(app)
      await idle()
      endStep()
      await finish(loggingOut)
      expect([app.state(), w.everything(), app.isOpen()]).toEqual([v1.defaults, '', true])
    })

    test('K10 removes a backup that another tab made since this one loaded', async () => {
      const w = world()
      w.seed(annAtV1, 1)
      const stale = await w.start(v1)
      await w.start(v2)
      await finish(logOut(stale))
      await idle()
      expect(w.everything()).toBe('')
    })
  })

  describe.each(Object.entries(detours))('a key that is removed during %s', (_, prepare) => {
    const startAndRemove = async () => {
      const w = world()
      const { options, field } = prepare(w)
      const app = await w.start(options)
      await app.edit({ [field]: 'secret-interim' })
      w.storage.data.delete(w.key)
      return { w, app, options }
    }

    test('K10 ends the interim record at the next load', async () => {
      const { w, options } = await startAndRemove()
      const next = await w.start(options)
      expect([next.state(), next.report().status]).toEqual([options.defaults, 'fresh'])
      expect(w.everything()).not.toContain('secret')
    })

    test('K10 ends it at the next save', async () => {
      const { w, app, options } = await startAndRemove()
      await app.edit({ ...options.defaults, size: 4 })
      expect(w.everything()).not.toContain('secret')
      expect((await w.start()).state()).toEqual({ user: '', size: 4 })
    })

    test("K10 leaves nothing to merge into the next account's record", async () => {
      const { w } = await startAndRemove()
      await (await w.start()).edit({ size: 4 })
      expect((await w.start()).state()).toEqual({ user: '', size: 4 })
    })
  })

  fullTest('K10 a logout that only changes the state clears no backup', async () => {
    const w = world()
    const record = w.seed(annAtV1, 1)
    const app = await w.start()
    await app.edit(v2.defaults)
    expect(await finish(app.backups())).toEqual([['upgrade', record]])
    expect((await w.start()).state()).toEqual(v2.defaults)
  })

  if (host.name !== 'redux') return

  test.each([
    ['undefined', undefined],
    ['the initial state', v2.defaults],
  ])('K10 saving goes on after a root reducer passes %s', async (_, fresh) => {
    const w = worldOn(world().size, world())
    w.seed({ user: 'secret-ann', size: 1 }, 2)
    const root = (reducer) => (state, action) =>
      reducer(action.type === 'logout' ? fresh : state, action)
    const app = await w.start({ ...v2, root })
    app.store.dispatch({ type: 'logout' })
    await app.edit({ size: 4 })
    expect((await w.start(v2)).state()).toEqual({ user: '', size: 4 })
  })
})

timedBothSizes(
  (world, host) => {
    test("K10 the host's own call fails as on the host where a sync storage refuses", async () => {
      const w = world()
      w.seed(annAtV1, 1)
      const app = await w.start()
      w.storage.fail({ operation: 'removeItem', error: new Error('denied') })
      if (host.name === 'zustand') expect(() => app.store.persist.clearStorage()).toThrow('denied')
      else await expect(app.clear()).rejects.toThrow('denied')
    })
  },
  ['sync'],
)
