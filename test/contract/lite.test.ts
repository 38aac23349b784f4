import { acrossTabs, convert, defineMigrations, storedAt } from 'carryover'
import * as redux from 'carryover/redux/lite'
import * as zustand from 'carryover/zustand/lite'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { broken, DAY, liteContract, skip, v1, v2 } from './contract'
import { full } from './sizes'

const old = { name: 'ann', size: 1 }
const ann = { user: 'ann', size: 1 }
const checked = {
  ...v2,
  migrations: v2.migrations.validate(z.object({ user: z.string(), size: z.number() })),
}

const indexOf = (w) =>
  JSON.parse(w.storage.data.get(`${w.key}-carryover-index`) ?? '{"copies":[]}').copies
const reasonsOf = (w) =>
  indexOf(w)
    .map(({ reason }) => reason)
    .sort()

/** A release that cannot load the record, used on each of `days` days. */
const workBeside = async (w, days = 1, size?) => {
  for (let day = 0; day < days; day++) {
    await (await w.start(broken, undefined, size)).edit({ user: 'meanwhile', size: 100 + day })
    skip(DAY)
  }
}

/** The lite entries, with nothing adopted for them. */
const asItIs = { zustand, redux, isLite: true }

const quota = () => new DOMException('full', 'QuotaExceededError')

liteContract((world) => {
  describe('calls to the storage', () => {
    test('L1 an upgrade reads two keys, and a save is one write', async () => {
      const w = world()
      w.seed(old, 1)
      const app = await w.start()
      expect([w.count('getItem'), w.count('setItem')]).toEqual([2, 1])
      w.storage.calls.length = 0
      await app.edit({ size: 2 })
      expect(w.storage.calls).toMatchObject([{ operation: 'setItem', key: w.key }])
    })

    test('L1 with backups: false, a load reads one key', async () => {
      const w = world()
      w.seed(ann, 2)
      await w.start({ ...v2, backups: false })
      expect(w.count('getItem')).toBe(1)
    })

    test('L1 it stores the same text as the full entry', async () => {
      vi.useFakeTimers({ toFake: ['Date'] })
      const defaults = { ...v2.defaults, presets: { low: 1, high: 9 } }
      const options = {
        ...v2,
        defaults,
        invalidate: { tag: 'a', maxAge: DAY, paths: ['user', 'size'] },
      }
      const texts = []
      for (const size of [undefined, full]) {
        const w = world()
        w.seed(old, 1)
        await (await w.start(options, undefined, size)).edit({ presets: { high: 9 } })
        texts.push(w.stored())
      }
      expect(texts[0]).toEqual(texts[1])
      expect(texts[0].stamp).toMatchObject({ tag: 'a', absent: [['presets', 'low']] })
    })

    test('H2 an index that could not be read beside the record is read again', async () => {
      const w = world()
      w.seed(old, 1)
      await workBeside(w)
      w.storage.fail({ operation: 'getItem', key: `${w.key}-carryover-index`, once: true })
      expect((await w.start(broken)).state().user).toBe('meanwhile')
    })

    test('H2 where a missing key throws, a read that fails for another reason spares the record', async () => {
      const w = world()
      const text = w.seed(ann, 2)
      const getItem = (key) => {
        if (key === w.key) throw new Error('EIO: i/o error')
        if (!w.storage.data.has(key)) throw new Error(`ENOENT: ${key}`)
        return w.storage.getItem(key)
      }
      const storage = { ...w.storage, getItem }
      await (await w.start(v2, storage)).edit({ size: 2 })
      expect([w.text(), (await w.start(v2, storage)).state().size]).toEqual([text, 2])
    })
  })

  describe('a record that did not load', () => {
    test('K1 nothing is saved before the load', async () => {
      const w = world()
      vi.spyOn(console, 'warn').mockImplementation(() => {})
      const text = w.seed(ann, 2)
      const app = w.create({ ...v2, manual: true })
      await app.edit({ user: 'early' })
      expect(w.text()).toBe(text)
      app.load()
      await app.handle.whenLoaded()
      expect(app.state()).toEqual(ann)
    })

    test('K2 a start with no change begins no interim record', async () => {
      const w = world()
      w.seed(old, 1)
      await (await w.start(broken)).edit({})
      expect([...w.storage.data.keys()]).toEqual([w.key])
    })

    test('K2 a change back to what the store started on is saved', async () => {
      const w = world()
      w.seed(old, 1)
      const app = await w.start(broken)
      await app.edit({ size: 2 })
      await app.edit({ size: 10 })
      expect((await w.start(broken)).state().size).toBe(10)
    })

    test('K5 a newer record counts as newer, though its steps are compatible', async () => {
      const w = world()
      const next = { ...v2, migrations: v2.migrations.step({ name: 'more', compatible: true }) }
      await (await w.start(next)).edit({ extra: 1 })
      const text = w.text()
      const app = await w.start()
      await app.edit({ size: 2 })
      expect([app.report().status, app.report().saving, w.text()]).toEqual([
        'newer',
        'interim',
        text,
      ])
    })

    test("K2 a record that the app's merge throws on stays, and work goes on beside it", async () => {
      const w = world()
      const text = w.seed({ user: null }, 2)
      const merge = (stored, now) => ({ ...now, ...stored, user: (stored ?? now).user.trim() })
      await (await w.start({ ...v2, merge })).edit({ size: 3 })
      const app = await w.start({ ...v2, merge })
      expect(app.report()).toMatchObject({ saving: 'interim', error: { step: 'merge' } })
      expect([app.state().size, app.isOpen(), w.text()]).toEqual([3, true, text])
    })

    test('K2 two tabs save to one interim record', async () => {
      const w = world()
      w.seed(old, 1)
      const tabs = [await w.start(broken), await w.start(broken)]
      skip(1000)
      for (const [i, tab] of tabs.entries()) await tab.edit({ size: i })
      expect([reasonsOf(w), (await w.start(broken)).state().size]).toEqual([['interim'], 1])
    })

    test('K2 an interim record that could not be read is not written over', async () => {
      const w = world()
      w.seed(old, 1)
      await workBeside(w)
      const heal = w.storage.fail({ operation: 'getItem' })
      const app = await w.start(broken)
      heal()
      await app.edit({ size: 2 })
      expect(w.everything()).toContain('meanwhile')
    })

    test('K3 a damaged record that cannot be backed up stays', async () => {
      const w = world()
      const text = w.put('{"cut')
      w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-0` })
      const app = await w.start()
      await app.edit({ size: 2 })
      expect([w.text(), app.report().saving]).toEqual([text, 'off'])
    })

    test('K12 with backups: false, a record that is too old is replaced', async () => {
      const w = world()
      w.seed(old, 1)
      const options = { ...v2, migrations: defineMigrations({ from: 2 }), backups: false }
      await (await w.start(options)).edit({ size: 2 })
      expect((await w.start(options)).state()).toEqual({ user: '', size: 2 })
    })
  })

  describe('a record that loads again', () => {
    test('L2 it is used, and the interim record becomes a backup that the full entry can restore', async () => {
      const w = world()
      w.seed(old, 1)
      await workBeside(w)
      const app = await w.start()
      const { recovery } = app.report()
      expect([app.state(), reasonsOf(w)]).toEqual([ann, ['recovery']])
      expect(recovery).toEqual({ kept: 'record', reason: 'no-base', backupId: expect.any(String) })
      expect((await w.start()).report().recovery).toBeUndefined()
      const later = await w.start(v2, undefined, full)
      await later.handle.restore(recovery.backupId)
      expect(later.state().user).toBe('meanwhile')
    })

    test('L2 retry() brings it back, in place of what memory held', async () => {
      const w = world()
      w.seed(ann, 2)
      const heal = w.storage.fail({ operation: 'getItem', key: w.key })
      const app = await w.start()
      await app.edit({ size: 5, added: true })
      heal()
      expect(await app.handle.retry()).toMatchObject({ status: 'current', saving: 'record' })
      expect([app.state(), w.everything()]).toEqual([ann, expect.stringContaining('added')])
    })

    test.each([
      [29, 'record', 'ann', 'meanwhile'],
      [30, 'interim', 'meanwhile', 'ann'],
    ])('L2 after saves on %i days, the %s is used', async (days, kept, used, backedUp) => {
      const w = world()
      w.seed(old, 1)
      await workBeside(w, days)
      const app = await w.start()
      expect([app.report().recovery.kept, app.state().user, w.stored().state.user]).toEqual([
        kept,
        used,
        used,
      ])
      expect(await app.backups()).toEqual([['recovery', expect.stringContaining(backedUp)]])
      expect(reasonsOf(w)).toEqual(['recovery'])
    })

    test('L2 an aged interim record does not replace a record that cannot be backed up', async () => {
      const w = world()
      const text = w.seed(old, 1)
      await workBeside(w, 30)
      w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-1` })
      const app = await w.start()
      await app.edit({ size: 2 })
      expect([app.state().user, app.report().saving, w.text()]).toEqual([
        'meanwhile',
        'interim',
        text,
      ])
    })

    test('L2 the interim record is used if a key that could not be read proves to be empty', async () => {
      const w = world()
      const heal = w.storage.fail({ operation: 'getItem', key: w.key })
      await (await w.start()).edit({ size: 2 })
      heal()
      const app = await w.start()
      expect([app.report().recovery, w.stored().state.size]).toEqual([{ kept: 'interim' }, 2])
      expect([...w.storage.data.keys()]).toEqual([w.key])
    })

    test('L2 the interim record of a release that was reverted waits, and the report says so', async () => {
      const w = world()
      w.seed(old, 1)
      await workBeside(w)
      const app = await w.start(v1)
      await app.edit({ size: 2 })
      expect([app.report().recovery, reasonsOf(w)]).toEqual([
        { kept: 'record', reason: 'waiting' },
        ['interim'],
      ])
    })

    test('L4 an interim record goes on, and keeps its age, in the other size', async () => {
      for (const order of [
        [undefined, full],
        [full, undefined],
      ]) {
        const w = world()
        w.seed(old, 1)
        for (const size of order) await workBeside(w, 10, size)
        expect(indexOf(w)).toMatchObject([{ reason: 'interim', days: 20 }])
        await workBeside(w, 10)
        expect((await w.start()).state().user).toBe('meanwhile')
        expect([...w.storage.data.keys()]).toHaveLength(3)
      }
    })
  })

  describe('backups', () => {
    const damageAndRepair = async (w, mark) => {
      w.put(`{"${mark}`)
      await w.start()
      w.seed({ user: mark, size: 'big' }, 2)
      return w.start(checked)
    }

    test('L3 there is one for each reason: the latest', async () => {
      const w = world()
      await damageAndRepair(w, 'first')
      const app = await damageAndRepair(w, 'second')
      expect([app.state(), app.report().repaired]).toEqual([{ user: 'second', size: 10 }, ['size']])
      expect(reasonsOf(w)).toEqual(['set-aside', 'spare'])
      expect(w.everything()).toContain('big')
      expect(w.everything()).not.toContain('first')
    })

    test("L4 the full entry's copies stay beside them", async () => {
      const w = world()
      w.seed(old, 1)
      await w.start(v2, undefined, full)
      w.put('{"from-full')
      await w.start(v2, undefined, full)
      const before = indexOf(w)
      await damageAndRepair(w, 'lite')
      expect(before).toHaveLength(2)
      expect(indexOf(w)).toEqual(expect.arrayContaining(before))
      expect(w.everything()).toContain('from-full')
    })

    test('L4 a step that fails on a value which the full entry kept in the record runs without it', async () => {
      const w = world()
      w.seed({ user: 7, size: 1 }, 2)
      await w.start(checked, undefined, full)
      const migrations = checked.migrations.step(
        'trim',
        convert('user', (user) => user.trim()),
      )
      expect((await w.start({ ...v2, migrations })).state()).toEqual({ user: '', size: 1 })
    })

    test.each([
      [
        '90 days',
        () => {
          skip(2 * DAY)
          return v2
        },
      ],
      ['an invalidation', () => ({ ...v2, invalidate: { when: () => true, paths: ['size'] } })],
      [
        'a step with backup: false',
        () => ({ ...v2, migrations: v2.migrations.step({ name: 'scrub', backup: false }) }),
      ],
    ])('L3 they go after %s', async (_, next) => {
      const w = world()
      await damageAndRepair(w, 'ann')
      skip(89 * DAY)
      await w.start()
      expect(indexOf(w)).toHaveLength(2)
      await w.start(next())
      expect([...w.storage.data.keys()]).toEqual([w.key])
    })

    test('L3 they give way to a write that fails, which is then tried again', async () => {
      const w = world()
      const app = await damageAndRepair(w, 'ann')
      w.storage.fail({ operation: 'setItem', key: w.key, error: quota(), once: true })
      expect((await app.edit({ size: 2 })).error).toBeUndefined()
      expect([[...w.storage.data.keys()], w.stored().state.size]).toEqual([[w.key], 2])
    })

    test('K10 a reset removes what no index lists', async () => {
      const w = world()
      const app = await damageAndRepair(w, 'ann')
      w.storage.data.set(`${w.key}-carryover-index`, '{"cut')
      w.storage.data.set(`${w.key}-carryover-20`, 'left by a crash')
      await app.handle.reset()
      expect([w.storage.data.size, app.state()]).toEqual([0, v2.defaults])
    })
  })

  test('L5 a store with no steps yet works, in JavaScript, with no chain', async () => {
    const w = world()
    const start = () => w.start({ defaults: v2.defaults }, undefined, asItIs)
    w.seed(ann)
    await (await start()).edit({ size: 2 })
    expect((await start()).state()).toEqual({ user: 'ann', size: 2 })
  })

  // A production build does not look for mistakes.
  describe.skipIf(process.env.SHORT_MESSAGES)('options', () => {
    test.each([{ version: 0 }, { migrate: () => {} }])(
      'L5 %o throws, and names adopt()',
      (options) => {
        expect(() => world().create({ defaults: {}, ...options }, undefined, asItIs)).toThrow(
          /adopt.*'carryover\//,
        )
      },
    )

    test.each([
      ['sync', acrossTabs()],
      ['importFrom', [storedAt('old')]],
      ['saveEvery', 0],
      ['release', 0],
      ['onRelease', () => {}],
      ['onNewer', 'read'],
      ['owner', () => null],
      ['reconcile', 'merge'],
      ['reconcile', (record) => record],
      ['backups', true],
      ['backups', { storage: undefined }],
    ])('L5 `%s` throws, with the import to use', (name, value) => {
      const w = world()
      expect(() => w.create({ ...v2, [name]: value })).toThrow(
        new RegExp(`${name}.*'carryover/${w.host.name}'`),
      )
    })
  })
})
