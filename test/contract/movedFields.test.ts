import { defineMigrations, remove, storedAt } from 'carryover'
import { describe, expect, test } from 'vitest'
import { finish, idle, timedContract } from './timed'

const basket = { items: ['tea'] }
const empty = { items: [] }

timedContract((world, host) => {
  const shopKey = host.keyOf('shop')
  const shop = {
    name: 'shop',
    defaults: { currency: 'usd' },
    migrations: defineMigrations().step('move-basket', remove('basket')),
  }
  const importing = (...source) => ({
    defaults: empty,
    migrations: defineMigrations(),
    importFrom: [storedAt(...source)],
  })
  const picking = importing(shopKey, { pick: 'basket', version: 0 })

  const seeded = () => {
    const w = world()
    w.storage.data.set(shopKey, host.record({ currency: 'eur', basket }, 0))
    w.storage.data.set('basket', host.record(basket, 0))
    return w
  }

  test.each([
    ['the old store has loaded', async (w) => [await w.start(shop), w.create(picking)]],
    ['the new store has loaded', async (w) => [await w.start(picking), w.create(shop)].reverse()],
    ['the old store starts just before', (w) => [w.create(shop), w.create(picking)]],
    ['the new store starts just before', (w) => [w.create(picking), w.create(shop)].reverse()],
    [
      'the old store has saved, and started again',
      async (w) => {
        await (await w.start(shop)).edit({ currency: 'eur' })
        return [await w.start(shop), w.create(picking)]
      },
    ],
  ])('F3 a field that moves to another store arrives when %s', async (_, startBoth) => {
    const w = seeded()
    const [from, to] = await startBoth(w)
    await idle()
    expect([from.state(), to.state()]).toEqual([{ currency: 'eur' }, basket])
    expect(w.stored().state).toEqual(basket)
  })

  describe.each([
    ['a whole source', importing('basket')],
    ['a picked part', picking],
  ])('%s', (_, options) => {
    const logouts = [
      ['reset()', (app) => app.handle.reset()],
      ["the host's own call", (app) => app.clear()],
      ['removing the key', (_, w) => w.storage.data.delete(w.key)],
    ]

    test.each(logouts)('F3 K10 does not return after a logout by %s', async (_, logOut) => {
      const w = seeded()
      const app = await w.start(options)
      expect(app.state()).toEqual(basket)
      await finish(logOut(app, w))
      await idle()
      for (let start = 0; start < 2; start++)
        expect((await w.start(options)).state()).toEqual(empty)
    })

    test.each(logouts)('F3 K10 nor after %s, if it could not be removed', async (_, logOut) => {
      const w = seeded()
      w.storage.fail({ operation: 'removeItem', key: 'basket' })
      await finish(logOut(await w.start(options), w))
      await idle()
      expect((await w.start(options)).state()).toEqual(empty)
    })

    test('F3 K7 removeBackups() does not let it be imported again', async () => {
      const w = seeded()
      await finish((await w.start(options)).handle.removeBackups())
      w.storage.data.delete(w.key)
      expect((await w.start(options)).state()).toEqual(empty)
    })

    test('F3 K4 is merged with the work done while it could not be read', async () => {
      const w = seeded()
      for (const key of ['basket', shopKey]) w.storage.fail({ operation: 'getItem', key })
      const app = await w.start(options)
      await app.edit({ items: ['jam'] })
      expect(app.report().error.code).toBe('unreadable')
      w.storage.heal()
      expect([...(await w.start(options)).state().items].sort()).toEqual(['jam', 'tea'])
    })
  })
})
