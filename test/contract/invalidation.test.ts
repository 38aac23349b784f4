import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { bothSizes, broken, DAY, skip, v1, v2 } from './contract'

const tagged = (tag, paths?, release = v2) => ({ ...release, invalidate: { tag, paths } })

bothSizes((world, fullTest) => {
  test('F1 another tag resets the state, and no copy of it stays', async () => {
    const w = world()
    w.seed({ name: 'CACHED' }, 0)
    await w.start(tagged('a', undefined, v1))
    const app = await w.start(tagged('b'))
    expect([app.report().status, app.state()]).toEqual(['invalidated', v2.defaults])
    expect(w.everything()).not.toContain('CACHED')
    await app.edit({ size: 1 })
    expect((await w.start(tagged('b'))).report().status).toBe('current')
  })

  test('F1 with paths, the rest is upgraded and stays', async () => {
    const w = world()
    w.seed({ name: 'CACHED', size: 1 }, 0)
    await w.start(tagged('a', undefined, v1))
    const app = await w.start(tagged('b', ['user']))
    expect(app.report()).toMatchObject({ status: 'invalidated', steps: ['user'] })
    expect(app.state()).toEqual({ user: '', size: 1 })
    expect(w.everything()).not.toContain('CACHED')
  })

  test('F1 the copies that a repair and a recovery keep lack what was reset', async () => {
    const w = world()
    w.seed({ name: 'CACHED', size: 'bad', note: 'a' }, 1, { format: 1, tag: 'a' })
    await (await w.start(tagged('a', ['user'], broken))).edit({
      user: 'CACHED',
      size: 77,
      note: 'b',
    })
    const migrations = v2.migrations.validate(
      z.object({ user: z.string(), size: z.number(), note: z.string() }),
    )
    const app = await w.start(tagged('b', ['user'], { ...v2, migrations }))
    const sizes = (await app.backups()).map(([, text]) => w.host.read(text).state.size)
    expect(sizes.sort()).toEqual([77, 'bad'])
    expect(w.everything()).not.toContain('CACHED')
  })

  test.each([{ tag: 'a' }, { maxAge: DAY }])(
    'F1 a record with no %o yet is kept and stamped',
    async (invalidate) => {
      const w = world()
      w.seed({ user: 'a', size: 1 }, 2)
      const app = await w.start({ defaults: v2.defaults, version: 2, invalidate })
      expect([app.report().status, app.state().user]).toEqual(['current', 'a'])
      expect(w.stored().stamp).toMatchObject(
        invalidate.tag ? invalidate : { time: expect.any(Number) },
      )
    },
  )

  test('F1 a change renews the age, and an upgrade does not', async () => {
    const w = world()
    const invalidate = { maxAge: 10 * DAY }
    const app = await w.start({ ...v1, invalidate })
    await app.edit({ name: 'a' })
    skip(6 * DAY)
    await app.edit({ size: 1 })
    skip(6 * DAY)
    expect((await w.start({ ...v2, invalidate })).state()).toEqual({ user: 'a', size: 1 })
    skip(6 * DAY)
    expect((await w.start({ ...v2, invalidate })).report().status).toBe('invalidated')
    expect((await w.start({ ...v2, invalidate })).report().status).toBe('current')
  })

  test('F1 with paths, only a change to those renews the age', async () => {
    const w = world()
    const release = { ...v2, invalidate: { maxAge: 10 * DAY, paths: ['user'] } }
    const app = await w.start(release)
    await app.edit({ user: 'a' })
    skip(6 * DAY)
    await app.edit({ size: 1 })
    skip(6 * DAY)
    expect((await w.start(release)).state()).toEqual({ user: '', size: 1 })
  })

  test('F1 each of several paths has an age of its own', async () => {
    const w = world()
    const start = () =>
      w.start({ ...v2, invalidate: { maxAge: 2.5 * DAY, paths: ['user', 'size'] } })
    await (await start()).edit({ user: 'cached', size: 1 })
    for (const size of [2, 3]) {
      skip(DAY)
      await (await start()).edit({ size })
    }
    skip(DAY)
    const app = await start()
    expect([app.report().status, app.state()]).toEqual(['invalidated', { user: '', size: 3 }])
    expect((await start()).report().status).toBe('current')
    skip(2 * DAY)
    expect((await start()).state()).toEqual({ user: '', size: 10 })
  })

  test('F1 a record with one age for all paths gives that to each', async () => {
    const w = world()
    const start = () => w.start({ ...v2, invalidate: { maxAge: DAY, paths: ['user', 'size'] } })
    w.seed({ user: 'cached', size: 1 }, 2, { format: 1, time: Date.now() - 0.6 * DAY })
    await (await start()).edit({ size: 2 })
    skip(0.6 * DAY)
    expect((await start()).state()).toEqual({ user: '', size: 2 })
  })

  test('F1 `when` sees the upgraded state, and one that throws costs nothing', async () => {
    const w = world()
    const old = w.seed({ name: 'a', size: 1 }, 1)
    const failing = await w.start({ ...v2, invalidate: { when: (state) => state.no.field } })
    expect([failing.report().error.step, w.text()]).toEqual(['when', old])
    expect(
      (await w.start({ ...v2, invalidate: { when: (s) => s.user === 'b' } })).state().size,
    ).toBe(1)
    expect(
      (await w.start({ ...v2, invalidate: { when: (s) => s.user === 'a' } })).state().size,
    ).toBe(10)
  })

  test('F1 a newer record is not invalidated', async () => {
    const w = world()
    await (await w.start(tagged('b'))).edit({ user: 'a' })
    const newer = w.text()
    const app = await w.start(tagged('a', undefined, v1))
    expect([app.report().status, w.text()]).toEqual(['newer', newer])
  })

  fullTest('F2 onRelease runs once for each release, in the same write as the steps', async () => {
    const w = world()
    const onRelease = vi.fn((draft) => void draft.size++)
    w.seed({ name: 'a', size: 1 }, 1)
    await w.start({ ...v2, release: '1.0', onRelease })
    expect([w.count('setItem', w.key), w.stored().state]).toEqual([1, { user: 'a', size: 2 }])
    await w.start({ ...v2, release: '1.0', onRelease })
    expect((await w.start({ ...v2, release: '1.1', onRelease })).state().size).toBe(3)
    expect(onRelease.mock.calls.map(([, previous]) => previous)).toEqual([undefined, '1.0'])
  })

  fullTest('F2 onRelease does not run on a fresh install, or on its next start', async () => {
    const w = world()
    const release = { ...v2, release: '1.0', onRelease: vi.fn() }
    await (await w.start(release)).edit({ size: 1 })
    await w.start(release)
    expect(release.onRelease).not.toHaveBeenCalled()
  })

  fullTest('F2 what onRelease makes is validated, and if it throws it runs again', async () => {
    const w = world()
    const old = w.seed({ user: 'a', size: 1 }, 2)
    const migrations = v2.migrations.validate(z.object({ user: z.string(), size: z.number() }))
    const release = { ...v2, migrations, release: 1 }
    const app = await w.start({ ...release, onRelease: async (draft) => draft.no.field })
    expect([app.report().error.step, w.text()]).toEqual(['onRelease', old])
    const next = await w.start({ ...release, onRelease: (draft) => (draft.size = 'big') })
    expect(next.report().repaired).toEqual(['size'])
  })
})
