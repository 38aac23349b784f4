import { add, adopt, defineMigrations, rename, replace } from 'carryover'
import { expect, test, vi } from 'vitest'
import { bothSizes, settled, v1, v2, wording } from './contract'

const counting = (length) =>
  Array.from({ length }, (_, i) => i + 1).reduce(
    (chain, n) => chain.step(`step-${n}`, (draft) => draft.trail.push(n)),
    defineMigrations(),
  )

bothSizes((world, fullTest) => {
  test('S1 a record at version 1 reaches 24 in one load and one write, and then rests', async () => {
    const w = world()
    const release = { defaults: { trail: [] }, migrations: counting(24) }
    const trail = Array.from({ length: 24 }, (_, i) => i + 1)
    w.seed({ trail: [1] }, 1)
    const app = await w.start(release)
    expect(app.state()).toEqual({ trail })
    expect(app.report()).toEqual({
      key: w.key,
      status: 'upgraded',
      from: 1,
      to: 24,
      steps: trail.slice(1).map((n) => `step-${n}`),
      repaired: [],
      dropped: [],
      conflicts: [],
      saving: 'record',
    })
    expect(w.stored()).toMatchObject({ state: { trail }, version: 24 })
    await app.handle.flush()
    expect(w.count('setItem', w.key)).toBe(1)

    w.storage.calls.length = 0
    const next = await w.start(release)
    await next.handle.flush()
    expect(next.state()).toEqual({ trail })
    expect(next.report()).toMatchObject({ status: 'current', steps: [] })
    expect(w.count('setItem')).toBe(w.host.savesAfterLoad)
  })

  test('S1 a fresh install runs no step and writes nothing until the state changes', async () => {
    const w = world()
    const app = await w.start()
    await settled()
    expect(app.report()).toMatchObject({ status: 'fresh', steps: [] })
    // As on its host, a lite Redux store saves after any load.
    expect(w.storage.data.size).toBe(w.size.isLite ? w.host.savesAfterLoad : 0)
    await app.edit({ size: 3 })
    expect(w.stored()).toMatchObject({ state: { user: '', size: 3 }, version: 2 })
  })

  test('S1 a current record with no stamp, or one that lacks a default, is saved only as the host would', async () => {
    const w = world()
    w.seed({ user: 'a' }, 2)
    const app = await w.start()
    await app.handle.flush()
    expect(app.state()).toEqual({ user: 'a', size: 10 })
    expect(w.count('setItem')).toBe(w.host.savesAfterLoad)
  })

  test('S2 a step merged in before others runs once, and the earlier build sees a newer record', async () => {
    const w = world()
    w.seed({ name: 'a', size: 1 }, 1)
    await w.start()
    const merged = v1.migrations
      .step({ name: 'double', version: 1.5 }, (draft) => {
        draft.size *= 2
      })
      .step('user', rename('name', 'user'))
    expect((await w.start({ ...v2, migrations: merged })).report().steps).toEqual(['double'])
    expect((await w.start({ ...v2, migrations: merged })).state()).toEqual({ user: 'a', size: 2 })
    expect((await w.start()).report().status).toBe('newer')
  })

  test('S2 retired steps are not missed, and do not run again after a rollback', async () => {
    const w = world()
    const full = { defaults: { trail: [] }, migrations: counting(3) }
    const retired = defineMigrations({ from: 2 }).step('step-3', (draft) => draft.trail.push(3))
    w.seed({ trail: [] }, 0)
    await w.start(full)
    const app = await w.start({ ...full, migrations: retired })
    expect(app.report().status).toBe('current')
    await app.edit({ trail: [1, 2, 3, 'edit'] })
    expect((await w.start(full)).state().trail).toEqual([1, 2, 3, 'edit'])
  })

  test.each([
    ['1', ['user']],
    [undefined, ['size', 'user']],
    [-1, ['size', 'user']],
    [0.5, ['size', 'user']],
  ])('S3 a stored version %j has its steps', async (version, steps) => {
    const w = world()
    w.seed({ name: 'a' }, version)
    const app = await w.start()
    expect(app.report()).toMatchObject({ status: 'upgraded', steps })
    expect(app.state()).toEqual({ user: 'a', size: 10 })
  })

  test('S3 a version below `from` is too old, and set aside', async () => {
    const w = world()
    const old = w.seed({ name: 'a' }, 1)
    const app = await w.start({ ...v2, migrations: defineMigrations({ from: 2 }) })
    expect(app.report()).toMatchObject({ saving: 'record', error: { code: 'too-old' } })
    expect(await app.backups()).toEqual([['set-aside', old]])
  })

  fullTest('S3 what a host `migrate` discards is set aside first', async () => {
    const w = world()
    const old = w.seed({ name: 'a' }, 1)
    const app = await w.start({
      defaults: v2.defaults,
      version: 2,
      migrate: w.host.migrate(() => {}),
    })
    expect(app.state()).toEqual(v2.defaults)
    expect(app.report()).toMatchObject({ status: 'invalidated', saving: 'record' })
    await app.edit({ size: 1 })
    expect(w.stored().version).toBe(2)
    expect(await app.backups()).toEqual([['set-aside', old]])
  })

  test('S4 async steps are awaited in order', async () => {
    const w = world()
    const migrations = defineMigrations()
      .step('slow', async (draft) => {
        await new Promise((resolve) => setTimeout(resolve, 5))
        draft.trail.push(1)
      })
      .step(
        'quick',
        replace(async ({ trail }) => ({ trail: [...trail, 2] })),
      )
    w.seed({ trail: [] }, 0)
    expect((await w.start({ defaults: { trail: [] }, migrations })).state().trail).toEqual([1, 2])
  })

  test('S5 the defaults are neither changed nor frozen', async () => {
    const w = world()
    const defaults = { look: { dark: false }, list: [] }
    const migrations = defineMigrations().ensure((draft) => {
      draft.look.dark = true
      draft.list.push(1)
    })
    w.seed({}, 0)
    const app = await w.start({ defaults, migrations })
    expect(app.state()).toEqual({ look: { dark: true }, list: [1] })
    expect(defaults).toEqual({ look: { dark: false }, list: [] })
    expect(Object.isFrozen(defaults.look)).toBe(false)
  })

  test('S6 a recipe that returns a new object fails, and the record stays', async () => {
    const w = world()
    const old = w.seed({ size: 1 }, 0)
    const migrations = defineMigrations().step('spread', (draft) => ({ ...draft, size: 2 }))
    const { error } = (await w.start({ ...v2, migrations })).report()
    expect(error).toMatchObject({ code: 'step-failed', step: 'spread' })
    expect(error.message).toContain(wording('new-object', 'replace'))
    expect(w.text()).toBe(old)
  })

  // A production build does not look for mistakes.
  test
    .skipIf(process.env.SHORT_MESSAGES)
    .each([{ migrate: vi.fn() }, { version: 7 }, { migrations: { 1: vi.fn() } }])(
    'S7 `migrations` with %o throws at definition',
    (option) =>
      expect(() => world().create({ ...v2, ...option })).toThrow(
        wording('migrate-and-migrations', 'adopt('),
      ),
  )

  test('S8 a manifest is adopted, and the chain goes on from it', async () => {
    const w = world()
    const manifest = {
      0: (state) => ({ ...state, trail: [state._persist.version] }),
      3(state) {
        state.trail.push(3)
      },
    }
    const migrations = defineMigrations({ from: adopt(manifest, 5) }).step('six', add('six', 6))
    w.seed({}, -1)
    const app = await w.start({ defaults: { trail: [], six: 0 }, migrations })
    expect(app.state()).toEqual({ trail: [-1, 3], six: 6 })
    expect(w.stored()).toMatchObject({ state: app.state(), version: 6 })
  })

  test('S9 a nested chain has its own version, which a rollback respects', async () => {
    const w = world()
    const editor = defineMigrations().step('wrap', add('wrap', true))
    const later = editor.step('tabs', (draft) => (draft.tabs *= 2))
    const release = (part) => ({
      defaults: { editor: { tabs: 2 } },
      migrations: defineMigrations().nest('editor', part),
    })
    w.seed({ editor: { tabs: 4 } }, 0)
    expect((await w.start(release(editor))).report().steps).toEqual(['editor/wrap'])
    expect((await w.start(release(later))).report().steps).toEqual(['editor/tabs'])
    expect((await w.start(release(editor))).report().status).toBe('newer')
    const hostOnly = await w.start({ defaults: { editor: {} }, version: 0 })
    expect(hostOnly.report().status).toBe('newer')
    expect((await w.start(release(later))).state()).toEqual({ editor: { tabs: 8, wrap: true } })
  })
})
