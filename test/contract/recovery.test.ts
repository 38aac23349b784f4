import { readFileSync } from 'node:fs'
import { defineMigrations, rename } from 'carryover'
import { describe, expect, test, vi } from 'vitest'
import { DAY, skip } from './contract'
import { finish, logged, raise, timedContract } from './timed'

const defaults = { owner: null, pages: [], zoom: 1 }
const atFirst = { user: 'ann', pages: ['old'], zoom: 1 }
const record = { owner: 'ann', pages: ['old'], zoom: 1 }

const first = { defaults: { user: null, pages: [], zoom: 1 }, migrations: defineMigrations() }
const fixed = { defaults, migrations: first.migrations.step('owner', rename('user', 'owner')) }
const broken = { defaults, migrations: first.migrations.step('owner', () => raise()) }

const sorted = (state) => ({ ...state, pages: [...state.pages].sort() })
const backupsOf = async (app) => (await finish(app.backups())).join()

timedContract((world, host) => {
  /** A world in which the user did `work` on a broken release. */
  const afterBroken = async (work, options?) => {
    const w = world()
    w.seed(atFirst, 0)
    await (await w.start({ ...broken, ...options })).edit(work)
    return w
  }

  const saveDaily = async (w, options, days) => {
    for (let day = 1; day <= days; day++) {
      skip(DAY)
      await (await w.start(options)).edit({ zoom: 100 + day })
    }
  }

  const harmless = { pages: ['new'], zoom: 2 }
  const joined = { owner: 'ann', pages: ['new', 'old'], zoom: 2 }
  const asBob = { owner: 'bob', pages: ['bobs-page'], zoom: 2 }

  test.each([0, 31, 1000])('K4 the fix joins both histories, %i days on', async (days) => {
    const w = await afterBroken(harmless)
    skip(days * DAY)
    const app = await w.start(fixed)
    expect([sorted(app.state()), w.stored().state]).toEqual([joined, app.state()])
    expect(app.report()).toMatchObject({ saving: 'record', conflicts: [] })
  })

  test('K4 an interim record does not expire, or take the key, through absence', async () => {
    const w = await afterBroken(harmless)
    const text = w.text()
    skip(1000 * DAY)
    const app = await w.start(broken)
    expect([app.state(), w.text()]).toEqual([{ ...defaults, ...harmless }, text])
  })

  test('K4 retry() joins both histories', async () => {
    const w = world()
    w.seed(atFirst, 0)
    const heal = w.storage.fail({ operation: 'getItem', key: w.key })
    const app = await w.start(fixed)
    await app.edit(harmless)
    heal()
    await finish(app.handle.retry())
    expect([sorted(app.state()), sorted(w.stored().state)]).toEqual([joined, joined])
  })

  test('K4 a roll forward joins the work done on a rollback, which goes through the steps', async () => {
    const w = world()
    w.seed({ ...record, owner: null }, 1)
    await (await w.start(first)).edit({ user: 'ann', ...harmless })
    expect(sorted((await w.start(fixed)).state())).toEqual(joined)
  })

  test('K4 what is deleted after the merge stays deleted', async () => {
    const w = await afterBroken(harmless)
    await (await w.start(fixed)).edit({ pages: [] })
    expect((await w.start(fixed)).state().pages).toEqual([])
  })

  describe('an interim record in daily use', () => {
    test('K4 still loses a conflict on its 29th day', async () => {
      const w = await afterBroken(asBob)
      await saveDaily(w, broken, 28)
      expect((await w.start(fixed)).state()).toEqual(record)
    })

    test('K4 counts days, not saves', async () => {
      const w = await afterBroken(asBob)
      for (let zoom = 3; zoom < 40; zoom++) await (await w.start(broken)).edit({ zoom })
      expect((await w.start(fixed)).state()).toEqual(record)
    })

    test('K4 wins a conflict whole from its 30th day, and the record is a backup', async () => {
      const w = await afterBroken(asBob)
      await saveDaily(w, broken, 29)
      const app = await w.start(fixed)
      expect(app.state()).toEqual({ ...asBob, zoom: 129 })
      expect(await backupsOf(app)).toContain('ann')
    })

    test('K4 takes the key of a record that still cannot load', async () => {
      const w = await afterBroken(asBob)
      const text = w.text()
      await saveDaily(w, broken, 30)
      const app = await w.start(broken)
      expect([w.stored().state, app.report().saving]).toEqual([{ ...asBob, zoom: 130 }, 'record'])
      expect(await backupsOf(app)).toContain(text)
    })

    test('K4 K5 never takes the key of a newer record', async () => {
      const w = world()
      const text = w.seed(record, 1)
      await saveDaily(w, first, 35)
      expect(w.text()).toBe(text)
      expect((await w.start(fixed)).state()).toEqual({ ...record, zoom: 135 })
    })
  })

  test("M2 work on the defaults that conflicts may be another account's, and is not mixed in", async () => {
    const w = await afterBroken(asBob)
    const app = await w.start(fixed)
    expect([app.state(), w.stored().state]).toEqual([record, record])
    expect(app.report().conflicts).toEqual(['owner'])
    expect(await backupsOf(app)).toContain('bobs-page')
  })

  test('M2 the same value on both sides is no conflict', async () => {
    const w = await afterBroken({ ...harmless, owner: 'ann' })
    const app = await w.start(fixed)
    expect([sorted(app.state()), app.report().conflicts]).toEqual([joined, []])
  })

  test('M2 I4 conflicts are logged, without their values, only if there is no onReport', async () => {
    await (await afterBroken(asBob)).start(fixed)
    const output = () => `${logged()}${vi.mocked(console.warn).mock.calls.join()}`
    expect(output()).toBe('')
    await (await afterBroken(asBob)).start({ ...fixed, onReport: undefined })
    expect(output()).toContain('owner')
    expect(output()).not.toContain('bob')
  })

  test.each([
    ['with no conflict', harmless],
    ['with a conflict', asBob],
  ])('M3 reconcile replaces the merge, %s', async (_, work) => {
    const reconcile = vi.fn((recovered, interim) => ({ ...recovered, zoom: interim.zoom * 10 }))
    const w = await afterBroken(work, { reconcile })
    for (let start = 0; start < 2; start++) {
      expect((await w.start({ ...fixed, reconcile })).state()).toEqual({ ...record, zoom: 20 })
    }
    expect(reconcile.mock.calls).toMatchObject([[record, { ...defaults, ...work }]])
  })

  test('M3 a reconcile that gives the record back keeps whole-record recovery', async () => {
    const w = await afterBroken(harmless)
    const app = await w.start({ ...fixed, reconcile: async (recovered) => recovered })
    expect(app.state()).toEqual(record)
    expect(await backupsOf(app)).toContain('new')
  })

  test("M3 with reconcile: 'merge', the stored value wins each conflict, and the rest is joined", async () => {
    const w = await afterBroken(asBob, { reconcile: 'merge' })
    const app = await w.start({ ...fixed, reconcile: 'merge' })
    expect(sorted(app.state())).toEqual({ owner: 'ann', pages: ['bobs-page', 'old'], zoom: 2 })
    expect(app.report().conflicts).toEqual(['owner'])
  })

  describe('what 0.1 left', () => {
    const sample = new URL(`frozen/${host.name}.format-1.json`, import.meta.url)
    const { backup, interim } = JSON.parse(readFileSync(sample, 'utf8'))
    const holding = (entries) => {
      const w = world()
      for (const [key, text] of Object.entries(entries)) w.storage.data.set(key, text)
      return w
    }

    test('K2 its interim record is still used', async () => {
      expect((await holding(interim).start(broken)).state()).toEqual({ ...defaults, ...harmless })
    })

    test('M3 its interim record has no base, so it loses whole', async () => {
      const app = await holding(interim).start(fixed)
      expect(app.state()).toEqual(record)
      expect(await backupsOf(app)).toContain('new')
    })

    test('K7 its backup ages from when it is first seen', async () => {
      const w = holding(backup)
      skip(1000 * DAY)
      const counts = []
      for (const days of [0, 89, 2]) {
        skip(days * DAY)
        const app = await w.start(fixed)
        await app.edit({ zoom: days })
        counts.push((await finish(app.backups())).length)
      }
      expect(counts).toEqual([1, 1, 0])
    })

    test('K10 a reset removes its keys', async () => {
      const w = holding(interim)
      await finish((await w.start(broken)).handle.reset())
      expect([...w.storage.data]).toEqual([])
    })
  })

  /** What the storage holds before each call that `action` makes, and after the last. */
  const crashPoints = async (w, action) => {
    const points = new Map()
    const note = () => points.set(JSON.stringify([...w.storage.data]), [...w.storage.data])
    const { data } = w.storage
    for (const method of ['set', 'delete']) {
      vi.spyOn(data, method).mockImplementation((...args) => {
        note()
        return Map.prototype[method].apply(data, args)
      })
    }
    await action()
    note()
    return [...points.values()].map((entries) => {
      const crashed = world()
      for (const [key, text] of entries) crashed.storage.data.set(key, text)
      return crashed
    })
  }

  const concatenate = (recovered, interim) => ({
    ...recovered,
    pages: [...recovered.pages, ...interim.pages],
  })

  test.each([
    ['a merge', harmless, {}, joined],
    ['a conflict', asBob, {}, record],
    ['reconcile', harmless, { reconcile: concatenate }, { ...joined, zoom: 1 }],
  ])('K9 a crash at any call of a recovery with %s changes nothing', async (_, work, ...rest) => {
    const [options, expected] = rest
    const release = { ...fixed, ...options }
    const w = await afterBroken(work, options)
    const crashes = await crashPoints(w, () => w.start(release))
    expect(crashes.length).toBeGreaterThan(2)
    for (const crashed of crashes) {
      const app = await crashed.start(release)
      expect(sorted(app.state())).toEqual(expected)
      expect(crashed.everything()).toContain(work.pages[0])
      await app.edit({ pages: [] })
      expect((await crashed.start(release)).state()).toEqual({ ...expected, pages: [] })
    }
  })

  test("K9 a crash at any call of a stale tab's first save applies all of it or none", async () => {
    const w = world()
    w.seed({ ...atFirst, pages: ['a', 'b'] }, 0)
    const stale = await w.start(first)
    await (await w.start(fixed)).edit({ pages: ['a', 'b', 'z'] })
    const crashes = await crashPoints(w, () => stale.edit({ pages: ['a', 'b', 'c'], zoom: 2 }))
    const [without, withChange] = [
      { ...record, pages: ['a', 'b', 'z'] },
      { ...record, pages: ['a', 'b', 'c', 'z'], zoom: 2 },
    ]
    const results = []
    for (const crashed of crashes) results.push(sorted((await crashed.start(fixed)).state()))
    for (const result of results) expect([without, withChange]).toContainEqual(result)
    expect(results.at(-1)).toEqual(withChange)
  })
})
