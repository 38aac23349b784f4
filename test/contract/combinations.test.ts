import { acrossTabs, defineMigrations, storedAt } from 'carryover'
import { createMemoryStorage } from 'carryover/testing'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { broken, contract, DAY, settled, skip, v2 } from './contract'

// Where two rules meet.

const schema = z.object({ user: z.string(), size: z.number() })
const checked = { ...v2, migrations: v2.migrations.validate(schema) }
const compatible = { ...v2, migrations: v2.migrations.step({ name: 'later', compatible: true }) }
const unreadOnce = (w) => w.storage.fail({ key: w.key, operation: 'getItem', once: true })

contract((world) => {
  test('K4 K5 a compatible newer record does not swap with an old interim record', async () => {
    const w = world()
    await (await w.start(compatible)).edit({ user: 'a' })
    unreadOnce(w)
    await (await w.start()).edit({ user: 'meanwhile' })
    skip(31 * DAY)
    await w.start()
    expect(w.stored()).toMatchObject({ state: { user: 'a' }, version: 3 })
  })

  test('K4 there is no swap if the record cannot be copied', async () => {
    const w = world()
    const old = w.seed({ name: 'a' }, 1)
    await (await w.start(broken)).edit({ size: 1 })
    skip(31 * DAY)
    w.storage.fail({ operation: 'setItem', once: true })
    const app = await w.start(broken)
    expect([w.text(), app.state().size]).toEqual([old, 1])
  })

  test('K4 an interim record that has been reconciled, and not ended, never swaps', async () => {
    const w = world()
    const release = { ...v2, reconcile: (record, { size }) => ({ ...record, size }) }
    w.seed({ user: 'a', size: 1 }, 2)
    unreadOnce(w)
    await (await w.start(release)).edit({ size: 5 })
    const heal = w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-index` })
    await w.start(release)
    heal()
    skip(31 * DAY)
    expect((await w.start(release)).state()).toEqual({ user: 'a', size: 5 })
  })

  test.each([
    ['is in use', unreadOnce],
    ['is ended', () => {}],
  ])(
    'K2 V3 an interim record that needs repair is kept as it was when it %s',
    async (_, prepare) => {
      const w = world()
      w.seed({ user: 'a', size: 1 }, 2)
      unreadOnce(w)
      await (await w.start(checked)).edit({ size: 'BAD' })
      prepare(w)
      expect((await w.start(checked)).state().size).toBeTypeOf('number')
      expect(w.everything()).toContain('BAD')
    },
  )

  test('K7 K8 a backup in another storage does not give way, since that would free nothing', async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    const app = await w.start({ ...v2, backups: { storage: createMemoryStorage() } })
    w.storage.fill()
    await app.edit({ user: 'longer' })
    expect(await app.backups()).toHaveLength(1)
  })

  test('K7 K8 the backup that is being restored does not give way', async () => {
    const w = world()
    w.seed({ name: 'a'.repeat(500) }, 1)
    const app = await w.start()
    await app.edit({ user: 'b' })
    const [backup] = await app.handle.listBackups()
    w.storage.fill()
    expect((await app.handle.restore(backup.id)).error.code).toBe('write-failed')
    expect(await app.handle.listBackups()).toEqual([backup])
  })

  test('K6 a record that reads differently each time does not load for ever', async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    let reads = 0
    const getItem = async (key) => {
      const text = await w.storage.getItem(key)
      return key === w.key && reads < 50 ? text + ' '.repeat(reads++) : text
    }
    await w.start(v2, { ...w.storage, getItem })
    expect([w.stored().version, reads < 10]).toEqual([2, true])
  })

  test('K10 F6 a reset calls off an import', async () => {
    const w = world()
    let go
    const migrations = defineMigrations().step(
      'slow',
      () => new Promise((resolve) => (go = resolve)),
    )
    const app = await w.start({ ...v2, migrations })
    const importing = app.handle.importText(w.host.record({ user: 'a' }, 0))
    await settled()
    await app.handle.reset()
    go()
    expect((await importing).status).toBe('failed')
    expect([app.state(), w.storage.data.size]).toEqual([v2.defaults, 0])
  })

  test('K10 K1 a reset forgets a change that a load was holding', async () => {
    const w = world()
    w.seed({ user: 'a' }, 0)
    const migrations = defineMigrations().step('slow', () => new Promise(() => {}))
    const app = w.create({ ...v2, migrations })
    await settled()
    app.set({ user: 'held' })
    await app.clear()
    await settled()
    expect(w.storage.data.size).toBe(0)
  })

  test('F1 K5 a compatible newer record is not invalidated', async () => {
    const w = world()
    await (await w.start({ ...compatible, invalidate: { tag: 'b' } })).edit({ user: 'a' })
    const app = await w.start({ ...v2, invalidate: { tag: 'a' } })
    await app.edit({ size: 1 })
    expect([app.state().user, w.stored().stamp.tag]).toEqual(['a', 'b'])
  })

  test('F3 a source that has been written to since its import is not removed', async () => {
    const w = world()
    const release = { ...v2, importFrom: [storedAt('former')] }
    w.storage.data.set('former', '{"name":"a"}')
    w.storage.fail({ operation: 'removeItem', key: 'former', once: true })
    await w.start(release)
    w.storage.data.set('former', '{"name":"later"}')
    await w.start(release)
    expect(w.storage.data.get('former')).toBe('{"name":"later"}')
  })

  test("F4 V3 another tab's record that needs repair is set aside", async () => {
    const w = world()
    const app = await w.start({ ...checked, sync: acrossTabs() })
    const bad = w.seed({ user: 'a', size: 'BAD' }, 2)
    await app.edit({ user: 'b' })
    expect(await app.backups()).toEqual([['set-aside', bad]])
  })

  test("F4 F5 another tab's change does not hurry a save that has been put off", async () => {
    const w = world()
    const options = { ...v2, sync: acrossTabs(), saveEvery: 1e6 }
    const [a, b] = [await w.start(options), await w.start(options)]
    b.set({ size: 1 })
    await a.edit({ user: 'a' })
    await settled()
    expect([b.state(), w.count('setItem')]).toEqual([{ user: 'a', size: 1 }, 1])
    await b.handle.flush()
  })
})

contract(
  (world) => {
    test('K10 K2 a read that ends after its timeout and a reset is not applied', async () => {
      const w = world()
      const old = w.seed({ user: 'a' }, 2)
      let arrive
      vi.spyOn(w.storage, 'getItem').mockReturnValueOnce(
        new Promise((resolve) => (arrive = resolve)),
      )
      const app = await w.start({ ...v2, timeout: 5 })
      await app.handle.reset()
      arrive(old)
      await settled()
      expect(app.state()).toEqual(v2.defaults)
    })

    test('K10 a save that is checking the record when a reset comes writes nothing', async () => {
      const w = world()
      const app = await w.start()
      const arrive = w.storage.lag({ operation: 'getItem', once: true })
      app.edit({ user: 'a' })
      await settled()
      const reset = app.handle.reset()
      arrive()
      await reset
      expect(w.count('setItem')).toBe(0)
    })

    test('K7 a change made during a restore is not saved over it', async () => {
      const w = world()
      w.seed({ user: 'a' }, 2)
      const app = await w.start()
      const arrive = w.storage.lag({ operation: 'setItem', once: true })
      const importing = app.handle.importText(w.host.record({ user: 'imported' }, 2))
      await settled()
      app.edit({ user: 'meanwhile' })
      arrive()
      await importing
      await settled()
      expect([app.state().user, w.stored().state.user]).toEqual(['imported', 'imported'])
    })

    test('K2 a timeout of Infinity is no limit', async () => {
      const w = world()
      w.storage.lag({ ms: 20 })
      expect((await w.start({ ...v2, timeout: Infinity })).report().status).toBe('fresh')
    })
  },
  ['async'],
)
