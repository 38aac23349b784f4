import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { broken, v1, v2 } from './contract'
import { ignoresKey, oddIn, refusesOtherKeys } from './oddStorages'
import { finish, timedBothSizes } from './timed'

const checked = {
  ...v2,
  migrations: v2.migrations.validate(z.object({ user: z.string(), size: z.number() })),
}

const ways = {
  'with backups: false': (w) => (options) => w.start({ ...options, backups: false }),
  'on a storage that ignores its key': (w) => (options) => w.start(options, oddIn(w, ignoresKey)),
  'on a storage that refuses other keys': (w) => (options) =>
    w.start(options, oddIn(w, refusesOtherKeys)),
}

timedBothSizes((world, host, fullTest) => {
  describe.each(Object.entries(ways))('%s', (_, starterIn) => {
    test.each([
      ['an upgrade', { name: 'ann', size: 1 }, 1],
      ['a repair', { user: 'ann', size: 'big' }, 2],
      ['a stripped field', { user: 'ann', size: 1, legacy: true }, 2],
    ])('K12 %s leaves saving on', async (_, ...record) => {
      const w = world()
      const start = starterIn(w)
      w.seed(...record)
      const app = await start(checked)
      await app.edit({ size: 2 })
      expect([app.report().saving, [...w.storage.data.keys()]]).toEqual(['record', [w.key]])
      expect((await start(checked)).state()).toEqual({ user: 'ann', size: 2 })
    })

    test.each([
      ['a step fails on', broken, (w) => w.seed({ name: 'ann', size: 1 }, 1)],
      ['is newer', v1, (w) => w.seed({ user: 'ann', size: 1 }, 2)],
      ['is corrupt', v2, (w) => w.put('{"user":"ann')],
    ])('K12 a record that %s turns saving off, until a reset', async (_, options, seed) => {
      const w = world()
      const record = seed(w)
      const app = await starterIn(w)(options)
      await app.edit({ size: 2 })
      expect([app.report().saving, [...w.storage.data]]).toEqual(['off', [[w.key, record]]])
      await finish(app.handle.reset())
      await app.edit({ size: 3 })
      expect([app.report().saving, w.stored().state.size]).toEqual(['record', 3])
    })

    test('K12 an invalidated record leaves saving on', async () => {
      const w = world()
      const start = starterIn(w)
      await (await start({ ...v2, invalidate: { tag: 'a' } })).edit({ user: 'ann' })
      await (await start({ ...v2, invalidate: { tag: 'b' } })).edit({ size: 2 })
      expect(w.stored().state).toEqual({ user: '', size: 2 })
    })

    if (host.name !== 'zustand') return

    fullTest('K12 a record that a new version discards leaves saving on', async () => {
      const w = world()
      w.seed({ user: 'ann', size: 1 }, 1)
      await (await starterIn(w)({ defaults: v2.defaults, version: 2 })).edit({ size: 2 })
      expect(w.stored()).toMatchObject({ version: 2, state: { user: '', size: 2 } })
    })
  })

  test('K12 a failed read of a key that proves to be empty leaves saving on', async () => {
    const w = world()
    const heal = w.storage.fail({ operation: 'getItem' })
    const app = await w.start({ ...v2, backups: false })
    heal()
    await app.edit({ size: 2 })
    expect([app.report().saving, w.stored().state.size]).toEqual(['record', 2])
  })

  test('K12 a failed read of a key that holds a record does not cost that record', async () => {
    const w = world()
    w.seed({ user: 'ann', size: 10 }, 2)
    const heal = w.storage.fail({ operation: 'getItem' })
    const app = await w.start({ ...v2, backups: false })
    await app.edit({ size: 2 })
    heal()
    await app.edit({ size: 3 })
    expect(w.stored().state.user).toBe('ann')
  })
})
