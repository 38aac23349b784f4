import { acrossTabs } from 'carryover'
import { expect, test } from 'vitest'
import { v1, v2 } from './contract'
import { delay, finish, idle, timedContract } from './timed'

// Work that goes on apart from the call that began it: a late read, a timer, another tab's news.
// A later load, reset or restore calls it off too.

const ann = { user: 'ann', size: 1 }
const synced = () => ({ ...v2, sync: acrossTabs() })

/** The world's storage. After `hold(key)`, the next read of that key is made, but not yet answered. */
const withLateAnswers = ({ storage }) => {
  let held
  return {
    ...storage,
    async getItem(key) {
      const waiting = held?.key === key && held.promise
      if (waiting) held = undefined
      const answer = await storage.getItem(key)
      await waiting
      return answer
    },
    hold(key) {
      let release
      const promise = new Promise((resolve) => {
        release = resolve
      })
      held = { key, promise }
      return release
    },
  }
}

timedContract(
  (world, host) => {
    test.each([
      ['a retry', (app) => app.handle.retry()],
      ["the host's load", (app) => app.load()],
    ])('K10 a reset calls off %s that is waiting for a save', async (_, load) => {
      const w = world()
      const app = await w.start()
      const release = w.storage.lag({ operation: 'setItem', once: true })
      await app.edit(ann)
      load(app)
      app.handle.reset()
      await idle()
      const reports = app.reports.length
      release()
      await idle()
      expect(app.reports.slice(reports)).toEqual([])
      expect(w.everything()).not.toContain('ann')
    })

    test("K10 K6 a newer record that a save's check finds after a reset is not put back", async () => {
      const w = world()
      const storage = withLateAnswers(w)
      w.seed({ name: 'ann', size: 1 }, 1)
      const app = await w.start(v1, storage)
      w.seed(ann, 2)
      const release = storage.hold(w.key)
      await app.edit({ size: 2 })
      await finish(app.handle.reset())
      release()
      await idle()
      expect(w.everything()).not.toContain('ann')
    })

    test('K10 F5 a reset ends the interval of the save that it has called off', async () => {
      const w = world()
      const app = await w.start({ ...v2, saveEvery: 1000 })
      await app.edit(ann)
      await idle(700)
      await finish(app.handle.reset())
      await app.edit({ size: 2 })
      await idle(500)
      expect(w.text()).toBeUndefined()
      await idle(500)
      expect(w.stored().state).toEqual({ user: '', size: 2 })
    })

    test('K7 a change made during a restore gives way, and is not saved', async () => {
      const w = world()
      w.seed({ user: 'bob', size: 2 }, 2)
      const app = await w.start()
      const writes = w.count('setItem', w.key)
      const release = w.storage.lag({ operation: 'setItem', key: w.key, once: true })
      app.handle.importText(host.record(ann, 2))
      await idle()
      await app.edit({ size: 3 })
      release()
      await idle()
      expect([app.state(), w.stored().state]).toEqual([ann, ann])
      expect(w.count('setItem', w.key)).toBe(writes + 1)
    })

    test("K10 F4 another tab's change that is read before a reset does not arrive after it", async () => {
      const w = world()
      const storage = withLateAnswers(w)
      w.seed({ user: '', size: 1 }, 2)
      const [app, other] = [await w.start(synced(), storage), await w.start(synced())]
      const release = storage.hold(w.key)
      await other.edit(ann)
      await finish(app.handle.reset())
      release()
      await idle()
      expect(app.state()).toEqual(v2.defaults)
    })

    test("K7 F4 a restore just after another tab's reset is not called off by it", async () => {
      const w = world()
      const storage = withLateAnswers(w)
      w.seed({ user: 'bob', size: 2 }, 2)
      const [app, other] = [await w.start(synced(), storage), await w.start(synced())]
      const release = storage.hold(`${w.key}-carryover-index`)
      await finish(other.handle.reset())
      const restoring = app.handle.importText(host.record(ann, 2))
      await idle()
      release()
      expect((await finish(restoring)).error).toBeUndefined()
      expect(app.state()).toEqual(ann)
    })

    test('K1 saves are held for a load that a subscriber begins during a reset', async () => {
      const w = world()
      w.seed(ann, 2)
      const app = await w.start()
      w.storage.lag({ operation: 'getItem', key: w.key })
      const stop = app.store.subscribe(() => {
        stop()
        app.handle.retry()
      })
      app.handle.reset()
      await idle()
      await app.edit({ size: 2 })
      expect([w.text(), app.report().saving]).toEqual([undefined, 'off'])
    })

    if (host.name === 'redux')
      test('K10 K2 a migrate that ends after its timeout and a reset is not applied', async () => {
        const w = world()
        w.seed(ann, 0)
        const migrate = (state) => delay(200).then(() => state)
        const app = await w.start({ defaults: v2.defaults, version: 1, timeout: 20, migrate })
        await finish(app.handle.reset())
        await idle(300)
        expect(app.state()).toEqual(v2.defaults)
        expect(w.everything()).not.toContain('ann')
      })

    if (host.name === 'zustand')
      test('K1 a change of key calls off the load of the old one', async () => {
        const w = world()
        const storage = withLateAnswers(w)
        const record = w.seed({ name: 'ann', size: 1 }, 1)
        const release = storage.hold(w.key)
        const app = await w.start(v2, storage)
        app.store.persist.setOptions({ name: 'other' })
        release()
        await idle()
        expect(w.everything()).toBe(record)
      })
  },
  ['async'],
)
