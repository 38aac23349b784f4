import { expect, test, vi } from 'vitest'
import { expectAsOnHost } from './besideHost'
import { broken, v1, v2 } from './contract'
import { finish, idle, timedContract } from './timed'

const ann = { user: 'ann', size: 1 }

timedContract((world, host) => {
  test('K6 a stale tab spares the record that another tab has just upgraded', async () => {
    const w = world()
    w.seed({ name: 'ann', size: 1 }, 1)
    const stale = await w.start(v1)
    await (await w.start(v2)).edit({ user: 'anna' })
    for (const size of [2, 3]) await stale.edit({ size })
    expect(w.stored()).toMatchObject({ version: 2, state: { user: 'anna' } })
    expect(stale.report()).toMatchObject({ error: { code: 'newer' }, saving: 'interim' })
    expect((await w.start(v2)).state()).toEqual({ user: 'anna', size: 3 })
  })

  test('K6 a tab that slept through an upgrade leaves the newer record in place', async () => {
    const w = world()
    w.seed({ name: 'ann', size: 1 }, 1)
    const stale = await w.start(v1)
    await (await w.start(v2)).edit({ user: 'anna' })
    const newer = w.text()
    vi.advanceTimersByTime(600_000)
    stale.set({ size: 2 })
    await stale.edit({ size: 3 })
    expect(w.text()).toBe(newer)
    expect((await w.start(v2)).state()).toEqual({ user: 'anna', size: 3 })
  })

  test.each([
    ['of this release', { user: 'ann', size: 10 }, 2],
    ['of an older release', { name: 'ann', size: 10 }, 1],
  ])('K6 M1 a record %s that appears is merged with the first change', async (_, ...record) => {
    const w = world()
    const app = await w.start()
    w.seed(...record)
    await app.edit({ size: 3 })
    const both = { user: 'ann', size: 3 }
    expect([app.state(), w.stored().state, w.stored().version]).toEqual([both, both, 2])
  })

  test('K6 M1 a keychain that was locked at the start costs neither side', async () => {
    const w = world()
    w.seed({ user: 'ann', size: 10 }, 2)
    const unlock = w.storage.lookEmpty()
    const app = await w.start()
    unlock()
    await app.edit({ size: 3 })
    expect((await w.start()).state()).toEqual({ user: 'ann', size: 3 })
  })

  test('K6 a store that has loaded saves although it can no longer read', () =>
    expectAsOnHost(world, [2, 3], async (w) => {
      w.seed(ann, 2)
      const app = await w.start({ defaults: v2.defaults, version: 2 })
      w.storage.fail({ operation: 'getItem' })
      const saved = []
      for (const size of [2, 3]) {
        vi.advanceTimersByTime(600_000)
        await app.edit({ size })
        saved.push(w.stored().state.size)
      }
      return saved
    }))

  test.each([new Error('disk error'), 'a string', 0, { code: 5 }])(
    'K8 a write that fails with %o is reported, until one works',
    async (error) => {
      const w = world()
      w.seed(ann, 2)
      const app = await w.start()
      const heal = w.storage.fail({ operation: 'setItem', error })
      await app.edit({ size: 2 })
      expect([app.report().error.code, w.stored().state]).toEqual(['write-failed', ann])
      heal()
      await app.edit({ user: 'anna' })
      expect(w.stored().state).toEqual({ user: 'anna', size: 2 })
      expect([app.report().error, app.reports.at(-1).error]).toEqual([undefined, undefined])
    },
  )

  test.each([
    ['could not be saved', (storage) => storage.fail({ operation: 'setItem' })],
    ['had no room for its backup', (storage) => storage.fill({ room: 500 })],
  ])('K8 a save that works ends the error of an upgrade that %s', async (_, breakStorage) => {
    const w = world()
    w.seed({ name: 'a'.repeat(2000), size: 1 }, 1)
    const heal = breakStorage(w.storage)
    const app = await w.start()
    heal()
    await app.edit({ size: 2 })
    expect([app.report().error, w.stored().version]).toEqual([undefined, 2])
  })

  test('K8 an interim save that fails is tried again at the next change', async () => {
    const w = world()
    w.seed({ name: 'ann', size: 1 }, 1)
    const app = await w.start(broken)
    const heal = w.storage.fail({ operation: 'setItem' })
    await app.edit({ size: 2 })
    heal()
    await app.edit({ user: 'bob' })
    expect(app.report().error.code).toBe('step-failed')
    expect((await w.start(broken)).state()).toEqual({ user: 'bob', size: 2 })
  })

  if (host.name !== 'zustand') return

  test('K8 a state that cannot be serialized is not blamed on the storage', async () => {
    const w = world()
    w.seed(ann, 2)
    const app = await w.start()
    await app.edit({ size: 2n })
    expect([app.report().error.code, w.stored().state]).toEqual(['write-failed', ann])
    expect(app.report().error.message).not.toMatch(/check the storage/i)
    await app.edit({ size: 2 })
    expect(app.report().error).toBeUndefined()
  })
})

timedContract(
  (world) => {
    const startWithSlowSave = async () => {
      const w = world()
      w.seed(ann, 2)
      const app = await w.start()
      const land = w.storage.lag({ operation: 'setItem', key: w.key, once: true })
      await app.edit({ size: 2 })
      return { w, app, land }
    }

    test('K6 a save does not wait for an earlier one', async () => {
      const { w, app } = await startWithSlowSave()
      await app.edit({ size: 3 })
      expect(w.stored().state.size).toBe(3)
    })

    test('K6 when an earlier save ends later, the latest state is written again', async () => {
      const { w, app, land } = await startWithSlowSave()
      for (const size of [3, 4]) await app.edit({ size })
      land()
      await idle()
      expect(w.stored().state.size).toBe(4)
    })

    test('K6 K10 a save that ends after a reset does not bring the record back', async () => {
      const { w, app, land } = await startWithSlowSave()
      const resetting = app.handle.reset()
      await vi.advanceTimersByTimeAsync(60_000)
      land()
      await finish(resetting)
      expect(w.everything()).not.toContain('ann')
    })
  },
  ['async'],
)
