// @vitest-environment jsdom
import { defineMigrations } from 'carryover'
import webStorage from 'redux-persist/es/storage'
import { beforeEach, expect, test } from 'vitest'
import { finish, timedContract } from './timed'

// jsdom's localStorage holds 5,000,000 characters, about what a browser's does.

const upgrading = { defaults: { text: '' }, migrations: defineMigrations().step('tidy', () => {}) }

beforeEach(() => localStorage.clear())

timedContract(
  (world, host) => {
    const storage = host.name === 'redux' ? webStorage : localStorage

    test.each([
      { record: 500_000, others: 0, backups: 1 },
      { record: 1_500_000, others: 0, backups: 0 },
      { record: 500_000, others: 2_000_000, backups: 0 },
    ])(
      'H4 an upgrade of $record characters beside $others makes $backups backups',
      async ({ record, others, backups }) => {
        localStorage.setItem('other-code', 'o'.repeat(others))
        localStorage.setItem(host.key, host.record({ text: 'r'.repeat(record) }, 0))
        const app = await world().start(upgrading, storage)
        expect(host.read(localStorage.getItem(host.key)).version).toBe(1)
        expect((await finish(app.backups())).length).toBe(backups)
      },
    )

    test('H4 a text that is not all Latin-1 counts twice, as in Safari', async () => {
      localStorage.setItem(host.key, host.record({ text: 'ж'.repeat(800_000) }, 0))
      const app = await world().start(upgrading, storage)
      expect(await finish(app.backups())).toEqual([])
    })

    test('H4 another storage with a `key` method has no such limit', async () => {
      const w = world()
      localStorage.setItem(host.key, 'left over')
      w.seed({ text: 'r'.repeat(3e6) }, 0)
      const app = await w.start(upgrading, {
        ...w.storage,
        key: async () => null,
        length: async () => 1,
      })
      expect(await finish(app.backups())).toHaveLength(1)
    })

    test('H4 K3 a corrupt record is set aside even above half of the quota', async () => {
      localStorage.setItem(host.key, '{'.padEnd(1_500_000, 'c'))
      const app = await world().start(upgrading, storage)
      await app.edit({ text: 'new' })
      expect((await finish(app.backups())).map(([reason]) => reason)).toEqual(['set-aside'])
    })
  },
  ['sync'],
)
