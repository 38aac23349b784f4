import { defineMigrations, remove } from 'carryover'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { broken, contract, DAY, settled, skip, v1, v2 } from './contract'

const strict = {
  ...v2,
  onInvalid: 'reject',
  migrations: v2.migrations.validate(z.object({ user: z.number() })),
}

contract((world) => {
  test('K1 a load that has not been asked for holds saves, warns once, and wins', async () => {
    const w = world()
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const old = w.seed({ user: 'stored', size: 1 }, 2)
    const app = w.create({ ...v2, manual: true })
    await app.edit({ user: 'early' })
    await app.edit({ size: 2 })
    expect(w.text()).toBe(old)
    expect(warn).toHaveBeenCalledTimes(1)
    expect(app.report().status).toBe('loading')
    app.load()
    await app.handle.whenLoaded()
    expect(app.state()).toEqual({ user: 'stored', size: 1 })
  })

  test('K1 a change before a load that finds nothing is saved after it', async () => {
    const w = world()
    const app = w.create()
    app.set({ size: 2 })
    await app.handle.whenLoaded()
    await app.handle.flush()
    expect(w.stored().state).toEqual({ user: '', size: 2 })
  })

  test.each([
    ['step-failed', 1, broken],
    ['invalid', 1, strict],
    ['newer', 9, v2],
  ])(
    'K2 a %s record stays, and the next start uses the interim record',
    async (code, version, release) => {
      const w = world()
      const old = w.seed({ name: 'a', size: 1 }, version)
      const app = await w.start(release)
      expect(app.state()).toEqual(v2.defaults)
      expect(app.report()).toMatchObject({ saving: 'interim', error: { code } })
      await app.edit({ user: 1 })
      await app.edit({ user: 2 })
      const next = await w.start(release)
      expect(next.state().user).toBe(2)
      expect(next.report()).toMatchObject({ saving: 'interim', error: { code } })
      expect(w.text()).toBe(old)
      expect(await next.backups()).toEqual([])
      expect(await next.handle.exportText()).toBe(old)
    },
  )

  test('K2 K4 a record that cannot be read stays, and retry() brings it back', async () => {
    const w = world()
    const old = w.seed({ user: 'a', size: 1 }, 2)
    const cause = new Error('locked')
    w.storage.fail({ operation: 'getItem', error: cause })
    const app = await w.start()
    expect(app.report()).toMatchObject({ saving: 'interim', error: { code: 'unreadable', cause } })
    w.storage.heal()
    await app.edit({ size: 5, added: true })
    expect(w.text()).toBe(old)
    expect(await app.handle.retry()).toMatchObject({ status: 'current', saving: 'record' })
    expect(app.state()).toEqual({ user: 'a', size: 1 })
    const [[reason, text]] = await app.backups()
    expect([reason, w.host.read(text).state.size]).toEqual(['recovery', 5])
  })

  test('K2 a retry that fails again keeps what is in memory, saved or not', async () => {
    const w = world()
    w.seed({ name: 'a' }, 1)
    const app = await w.start(broken)
    await app.edit({ size: 2 })
    w.storage.fail({ operation: 'setItem' })
    await app.edit({ size: 3 })
    await app.handle.retry()
    expect(app.state().size).toBe(3)
  })

  test('K2 an interim record that could not be read is not written over, and is merged too', async () => {
    const w = world()
    w.seed({ name: '' }, 1)
    await (await w.start(broken)).edit({ user: 'weeks of work' })
    w.storage.fail({ operation: 'getItem' })
    const app = await w.start(broken)
    w.storage.heal()
    await app.edit({ size: 2 })
    expect((await w.start()).state()).toEqual({ user: 'weeks of work', size: 2 })
  })

  test("K2 a record that the app's own merge throws on stays", async () => {
    const w = world()
    const old = w.seed({ user: 'a' }, 2)
    const app = await w.start({ ...v2, merge: (stored) => stored.no.field })
    await app.edit({ size: 1 })
    expect(app.report()).toMatchObject({ saving: 'interim', error: { step: 'merge' } })
    expect([w.text(), app.isOpen(), app.endings.length]).toEqual([old, true, 1])
  })

  test("K2 while the app's merge throws on the record, the next start uses the interim record", async () => {
    const w = world()
    w.seed({ user: null }, 2)
    const merge = (stored, now) => ({ ...now, ...stored, user: (stored ?? now).user.trim() })
    await (await w.start({ ...v2, merge })).edit({ size: 1 })
    const app = await w.start({ ...v2, merge })
    await app.edit({ user: 'a' })
    expect([app.state().size, await app.backups()]).toEqual([1, []])
  })

  test('K3 retry() gets past a record that has been set aside', async () => {
    const w = world()
    w.put('{cut')
    const app = await w.start()
    expect((await app.handle.retry()).status).toBe('current')
    expect(await app.backups()).toEqual([['set-aside', '{cut']])
  })

  test('K3 a corrupt record is set aside, once, before its key is used', async () => {
    const w = world()
    const cut = w.put(w.host.record({ user: 'a' }, 2).slice(0, -5))
    await w.start()
    const app = await w.start()
    expect(app.report()).toMatchObject({ status: 'failed', saving: 'record' })
    await app.edit({ size: 1 })
    expect(w.stored().state.size).toBe(1)
    expect(await app.backups()).toEqual([['set-aside', cut]])
  })

  test('K3 if the copy fails the record stays, until a copy can be made', async () => {
    const w = world()
    const cut = w.put('{"state":{"us')
    w.storage.fail({ operation: 'setItem', once: true })
    const app = await w.start()
    expect(app.report()).toMatchObject({ saving: 'interim', error: { code: 'corrupt' } })
    await app.edit({ size: 1 })
    expect(w.text()).toBe(cut)
    const next = await w.start()
    expect([next.state().size, w.stored().state.size]).toEqual([1, 1])
    expect(await next.backups()).toEqual([['set-aside', cut]])
  })

  test('K4 a fixed release gives the record back, and reconciles the interim record once', async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    await (await w.start(broken)).edit({ size: 5 })
    const fixed = {
      defaults: { who: '', size: 10 },
      migrations: v2.migrations.step('who', (draft) => {
        draft.who = draft.user
        delete draft.user
      }),
      reconcile: vi.fn((recovered, interim) => ({
        ...recovered,
        size: recovered.size + interim.size,
      })),
    }
    await w.start(fixed)
    const app = await w.start(fixed)
    expect(fixed.reconcile.mock.calls).toMatchObject([
      [
        { who: 'a', size: 1 },
        { who: '', size: 5 },
      ],
    ])
    expect(app.state()).toEqual({ who: 'a', size: 6 })
    expect((await app.backups()).map(([reason]) => reason).sort()).toEqual(['recovery', 'upgrade'])
  })

  test('K4 a reconcile that throws costs neither record', async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    await (await w.start(broken)).edit({ user: 'meanwhile' })
    const app = await w.start({ ...v2, reconcile: (state) => state.no.field })
    expect(app.state().user).toBe('a')
    expect(app.report()).toMatchObject({ status: 'upgraded', error: { step: 'reconcile' } })
    expect(w.everything()).toContain('meanwhile')
  })

  test('K4 the interim record becomes the record when there turns out to be none', async () => {
    const w = world()
    w.storage.fail({ operation: 'getItem', once: true })
    await (await w.start()).edit({ size: 5 })
    expect((await w.start()).state().size).toBe(5)
    expect([...w.storage.data.keys()]).toEqual([w.key])
  })

  test('K4 there is no swap with an interim record of defaults', async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    const app = await w.start(broken)
    await app.edit({ size: 2 })
    await app.edit({ size: 10 })
    skip(31 * DAY)
    expect((await w.start()).state().user).toBe('a')
  })

  test("K4 there is no swap with a stale tab's interim record while the record was in use", async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    const stale = await w.start(v1)
    const tab = await w.start()
    await stale.edit({ size: 2 })
    skip(31 * DAY)
    await tab.edit({ user: 'a month of work' })
    expect((await w.start()).state().user).toBe('a month of work')
  })

  test('K5 a rollback leaves the newer record, even after 30 days, for the roll forward', async () => {
    const w = world()
    await (await w.start()).edit({ user: 'a' })
    const newer = w.text()
    const app = await w.start(v1)
    expect(app.report()).toMatchObject({ status: 'newer', from: 2, to: 1, saving: 'interim' })
    expect(app.state()).toEqual(v1.defaults)
    await app.edit({ size: 2 })
    skip(31 * DAY)
    await w.start(v1)
    expect(w.text()).toBe(newer)
  })

  test('K5 no backup is restored unasked', async () => {
    const w = world()
    w.seed({ name: 'ended login', size: 1 }, 1)
    await w.start()
    expect((await w.start(v1)).state()).toEqual(v1.defaults)
  })

  test("K5 onNewer: 'read' starts on what passes validation", async () => {
    const w = world()
    const newer = w.seed({ name: 'a', size: 'huge', extra: 1 }, 5)
    const migrations = v1.migrations.validate(z.object({ name: z.string(), size: z.number() }))
    const app = await w.start({ ...v1, migrations, onNewer: 'read' })
    expect(app.state()).toEqual({ name: 'a', size: 10 })
    await app.edit({ size: 2 })
    expect([app.report().status, w.text()]).toEqual(['newer', newer])
  })

  test('K5 with only host options, a newer record is read and never stamped down', async () => {
    const w = world()
    const newer = w.seed({ name: 'a', size: 1 }, 5)
    const migrate = w.host.migrate((state) => state)
    const app = await w.start({ defaults: v1.defaults, version: 1, migrate })
    expect(app.state()).toEqual({ name: 'a', size: 1 })
    await app.edit({ size: 2 })
    expect([app.report().status, w.text()]).toEqual(['newer', newer])
  })

  const Task = z.object({ id: z.number(), done: z.boolean() })
  const base = defineMigrations().step('first', remove('gone'))
  const older = {
    defaults: { tasks: [], look: { dark: false } },
    migrations: base.validate(
      z.object({ tasks: z.array(Task), look: z.object({ dark: z.boolean() }) }),
    ),
  }
  const newer = {
    defaults: {},
    migrations: base.step({ name: 'colours', compatible: true }, () => {}),
  }
  const colourful = {
    tasks: [1, 2].map((id) => ({ id, done: false, colour: `c${id}` })),
    look: { dark: false, font: 'serif' },
    extra: 1,
  }
  const edited = { tasks: [{ id: 2, done: true }], look: { dark: true } }
  const kept = {
    tasks: [{ id: 2, done: true, colour: 'c2' }],
    look: { dark: true, font: 'serif' },
    extra: 1,
  }

  test('K5 a compatible record loads, and is saved with its stamp and unknown fields', async () => {
    const w = world()
    await (await w.start(newer)).edit(colourful)
    const { stamp } = w.stored()
    const app = await w.start(older)
    expect(app.report()).toMatchObject({ status: 'current', saving: 'record', dropped: [] })
    await app.edit(edited)
    expect(w.stored()).toEqual({
      state: kept,
      version: 2,
      stamp: { ...stamp, lacked: ['colours'] },
    })
    expect((await w.start(newer)).report().steps).toEqual([])
  })

  test('K6 a stale tab keeps the unknown fields of a compatible record too', async () => {
    const w = world()
    const stale = await w.start(older)
    await stale.edit({ tasks: [1, 2].map((id) => ({ id, done: false })) })
    await (await w.start(newer)).edit(colourful)
    await stale.edit(edited)
    expect(w.stored()).toMatchObject({ state: kept, version: 2 })
  })

  test('K6 a stale tab does not write over a newer record', async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    const stale = await w.start(v1)
    await w.start()
    const newer = w.text()
    expect(await stale.edit({ size: 7 })).toMatchObject({ status: 'newer', saving: 'interim' })
    expect([w.text(), stale.state().size]).toEqual([newer, 7])
    expect((await w.start(v1)).state().size).toBe(7)
  })

  test('K6 a record that appears after a load that found none comes back', async () => {
    const w = world()
    w.seed({ user: 'a', size: 1 }, 2)
    w.storage.lookEmpty()
    const app = await w.start({ ...v2, reconcile: (record, { size }) => ({ ...record, size }) })
    expect(app.report().status).toBe('fresh')
    w.storage.heal()
    await app.edit({ size: 5 })
    expect(app.state()).toEqual({ user: 'a', size: 5 })
    expect(w.stored().state).toEqual({ user: 'a', size: 5 })
  })

  test('K6 a record that was damaged since the load is set aside by a save that reads it', async () => {
    const w = world()
    const app = await w.start()
    await app.edit({ size: 1 })
    w.put('{"cut')
    await app.edit({ size: 2 })
    // On async storage a save has no reason to read first.
    const copies = w.isAsync ? [] : [['set-aside', '{"cut']]
    expect([w.stored().state.size, await app.backups()]).toEqual([2, copies])
  })

  test('K6 an unchanged record is not parsed for a save', async () => {
    const w = world()
    w.seed({ user: 'a', size: 1 }, 2)
    const app = await w.start()
    await app.edit({ size: 2 })
    const parse = vi.spyOn(JSON, 'parse')
    await app.edit({ size: 3 })
    expect(parse).not.toHaveBeenCalled()
  })

  test("K6 of two tabs that upgrade at once, the slower one takes the other's record", async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 0)
    let go
    const slowly = defineMigrations()
      .step('size', () => new Promise((resolve) => (go = resolve)))
      .step('user', () => {})
    const slow = w.create({ ...v2, migrations: slowly })
    await settled()
    await (await w.start()).edit({ user: 'edited' })
    go()
    await slow.handle.whenLoaded()
    expect([slow.state().user, w.stored().state.user]).toEqual(['edited', 'edited'])
  })
})

contract(
  (world) => {
    test('K1 nothing is written during a slow read, and stored values win', async () => {
      const w = world()
      w.seed({ user: 'stored', size: 1 }, 2)
      const arrive = w.storage.lag({ operation: 'getItem' })
      const app = w.create()
      await app.edit({ user: 'early' })
      await settled()
      expect([w.count('setItem'), app.isOpen()]).toEqual([0, false])
      arrive()
      await app.handle.whenLoaded()
      expect([app.state().user, w.stored().state.user]).toEqual(['stored', 'stored'])
    })

    test('K1 of overlapping loads, the last one started wins', async () => {
      const w = world()
      const first = w.host.record({ user: 'first', size: 1 }, 2)
      w.seed({ user: 'last', size: 1 }, 2)
      let arrive
      vi.spyOn(w.storage, 'getItem').mockImplementationOnce(
        () => new Promise((resolve) => (arrive = () => resolve(first))),
      )
      const app = w.create()
      await settled()
      await app.handle.retry()
      arrive()
      await settled()
      expect([app.state().user, app.isOpen(), app.reports.length]).toEqual(['last', true, 1])
    })

    test.each([[{ key: true }], [{}]])(
      'K2 a load that ends after its timeout is still applied (%o)',
      async ({ key }) => {
        const w = world()
        w.seed({ user: 'a', size: 1 }, 2)
        const arrive = w.storage.lag({ operation: 'getItem', key: key && w.key })
        const app = await w.start({ ...v2, timeout: 5 })
        expect(app.report()).toMatchObject({ saving: 'interim', error: { code: 'timeout' } })
        expect(app.isOpen()).toBe(true)
        app.set({ user: 'meanwhile' })
        arrive()
        await settled()
        expect(await app.handle.whenLoaded()).toMatchObject({ status: 'current', saving: 'record' })
        expect([app.state().user, w.stored().state.user, app.isOpen()]).toEqual(['a', 'a', true])
        expect((await app.backups())[0][1]).toContain('meanwhile')
      },
    )

    test('K2 the timeout is for the read alone, not for the steps', async () => {
      vi.useFakeTimers()
      const w = world()
      w.seed({ user: 'a' }, 0)
      const migrations = defineMigrations().step(
        'slow',
        () => new Promise((go) => setTimeout(go, 9000)),
      )
      const app = w.create({ ...v2, migrations, timeout: 100 })
      await vi.advanceTimersByTimeAsync(9001)
      expect(app.reports.map((report) => report.status)).toEqual(['upgraded'])
    })

    test('K10 a read that never ends holds up neither retry() nor reset()', async () => {
      const w = world()
      w.seed({ user: 'a' }, 2)
      vi.spyOn(w.storage, 'getItem').mockReturnValue(new Promise(() => {}))
      const app = await w.start({ ...v2, timeout: 5 })
      app.edit({ size: 1 })
      expect((await app.handle.retry()).error.code).toBe('timeout')
      await app.handle.reset()
      expect(w.storage.data.size).toBe(0)
    })

    test('K6 saves reach storage in order', async () => {
      const w = world()
      const app = await w.start()
      const arrive = w.storage.lag({ operation: 'setItem', once: true })
      app.edit({ size: 1 })
      await settled()
      const second = app.edit({ size: 2 })
      await settled()
      arrive()
      await second
      await settled()
      expect(w.stored().state.size).toBe(2)
    })
  },
  ['async'],
)

contract((world) => {
  test("K11 whenLoaded() gives one promise for each load, as React's use() needs", async () => {
    const { handle, edit } = world().create()
    const first = handle.whenLoaded()
    expect(handle.whenLoaded()).toBe(first)
    await first
    await edit({ size: 1 })
    expect(handle.whenLoaded()).toBe(first)
    await handle.retry()
    expect((await handle.whenLoaded()).status).toBe('current')
  })
})
