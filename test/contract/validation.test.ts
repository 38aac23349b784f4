import { add, defineMigrations, rename } from 'carryover'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { bothSizes } from './contract'

const defaults = { look: { dark: false, size: 10 }, tasks: [{ id: 0 }], note: 'hi' }
const schema = z.object({
  look: z.object({ dark: z.boolean(), size: z.number() }),
  tasks: z.array(z.object({ id: z.number() })),
  note: z.string().trim().nullable(),
})
const release = { defaults, migrations: defineMigrations().validate(schema) }
const plain = { defaults, migrations: defineMigrations() }

bothSizes((world, fullTest) => {
  test("V1 the store gets the schema's output though the versions match", async () => {
    const w = world()
    w.seed({ ...defaults, note: ' a ' }, 0)
    expect((await w.start(release)).state().note).toBe('a')
  })

  fullTest('V1 stripped fields are reported, and stay in the record', async () => {
    const w = world()
    const old = w.seed({ ...defaults, extra: 1, look: { ...defaults.look, font: 2 } }, 0)
    const app = await w.start(release)
    expect(app.report().dropped).toEqual(['look.font', 'extra'])
    await app.edit({ note: 'b' })
    expect(w.stored().state).toEqual({ ...w.host.read(old).state, note: 'b' })
    expect(await app.backups()).toEqual([])
  })

  fullTest(
    'V3 a field that a schema forgot is back with the fix, though the store had its default',
    async () => {
      const w = world()
      const forgetful = {
        defaults,
        migrations: defineMigrations().validate(schema.omit({ tasks: true })),
      }
      w.seed({ ...defaults, tasks: [{ id: 7 }] }, 0)
      for (const note of ['a', 'b']) await (await w.start(forgetful)).edit({ note })
      expect((await w.start(release)).state()).toEqual({
        ...defaults,
        tasks: [{ id: 7 }],
        note: 'b',
      })
    },
  )

  test('V1 a default that the schema strips is not a dropped field', async () => {
    const w = world()
    w.seed(defaults, 0)
    const app = await w.start({ ...release, defaults: { ...defaults, isOpen: false } })
    expect([app.report().dropped, w.count('setItem')]).toEqual([[], w.host.savesAfterLoad])
  })

  test('V1 ensure runs on every load, a fresh one too, and a repair is saved once', async () => {
    const w = world()
    const migrations = defineMigrations().ensure((draft) => (draft.id ??= Math.random()))
    expect((await w.start({ defaults, migrations })).state().id).toBeTypeOf('number')
    const before = w.count('setItem')
    expect(before).toBe(w.size.isLite ? w.host.savesAfterLoad : 0)
    w.seed(defaults, 0)
    const { id } = (await w.start({ defaults, migrations })).state()
    expect((await w.start({ defaults, migrations })).state().id).toBe(id)
    expect(w.count('setItem')).toBe(before + 1 + w.host.savesAfterLoad)
  })

  test.each([
    ['a schema', release],
    ['no schema', plain],
  ])('V2 with %s, missing fields are filled, and lists and null stay', async (_, options) => {
    const w = world()
    w.seed({ look: { dark: true }, tasks: [], note: null }, 0)
    const app = await w.start(options)
    expect(app.state()).toEqual({ look: { dark: true, size: 10 }, tasks: [], note: null })
    expect(app.report().repaired).toEqual([])
  })

  test('V2 what a user deleted from a dictionary in noDefaults stays deleted', async () => {
    const w = world()
    w.seed({ look: {} }, 0)
    expect((await w.start({ ...plain, noDefaults: ['look'] })).state().look).toEqual({})
  })

  test('V2 a deleted default stays deleted when a step renames what held it', async () => {
    const w = world()
    const before = { defaults: { shares: { everyone: 'read' } }, migrations: defineMigrations() }
    await (await w.start(before)).edit({ shares: { team: 'read' } })
    const app = await w.start({
      defaults: { access: { shares: { everyone: 'read', owner: 'edit' } } },
      migrations: defineMigrations().step('group', rename('shares', 'access.shares')),
    })
    expect(app.state()).toEqual({ access: { shares: { team: 'read', owner: 'edit' } } })
  })

  test('V2 nested actions return after validation', async () => {
    const w = world()
    const actions = { toggle() {} }
    const options = { ...release, defaults: { ...defaults, actions } }
    await (await w.start(options)).edit({ note: 'a' })
    const app = await w.start(options)
    expect(app.state().actions.toggle).toBe(actions.toggle)
    expect(app.report()).toMatchObject({ status: 'current', dropped: [] })
  })

  test("V2 the app's own merge runs last", async () => {
    const w = world()
    w.seed({ note: ' a ' }, 0)
    const merge = vi.fn((stored, now) => ({ ...now, note: `${stored.note}!` }))
    expect((await w.start({ ...release, merge })).state().note).toBe('a!')
    expect(merge.mock.calls[0][0]).toEqual({ ...defaults, note: 'a' })
  })

  const damaged = { look: { dark: true, size: 'big' }, tasks: [{ id: 'x' }, { id: 2 }], note: 'a' }

  fullTest('V3 one bad value does not cost the rest, and the original is set aside', async () => {
    const w = world()
    const old = w.seed(damaged, 0)
    const app = await w.start(release)
    expect(app.state()).toEqual({ look: { dark: true, size: 10 }, tasks: [{ id: 2 }], note: 'a' })
    expect(app.report().repaired).toEqual(['look.size', 'tasks.0'])
    expect([w.stored().state, await app.backups()]).toEqual([damaged, [['set-aside', old]]])
  })

  test.each([
    ["onInvalid: 'reject'", damaged, { onInvalid: 'reject' }, 'look.size'],
    ['too much to repair', { tasks: Array(11).fill({ id: 'x' }) }, {}, 'tasks.0.id'],
  ])('V3 with %s the record is invalid, and stays', async (_, state, options, path) => {
    const w = world()
    const old = w.seed(state, 0)
    const app = await w.start({ ...release, ...options })
    expect(app.report()).toMatchObject({ status: 'failed', error: { code: 'invalid', path } })
    expect([app.state(), w.text()]).toEqual([defaults, old])
  })

  test('V4 a schema in the middle of the chain does not run in a load', async () => {
    const w = world()
    const middle = vi.fn()
    const migrations = defineMigrations().validate(middle).step('note', add('note', 'a'))
    w.seed({}, 0)
    expect((await w.start({ defaults, migrations })).state().note).toBe('a')
    expect(middle).not.toHaveBeenCalled()
  })

  test('V1 what `ensure` guards still holds once a repair has left an item out', async () => {
    const w = world()
    const migrations = defineMigrations()
      .ensure((draft) => {
        if (!draft.panes.length) draft.panes.push({ id: 0, title: 'Home' })
        if (!draft.panes.some(({ id }) => id === draft.focus)) draft.focus = draft.panes[0].id
      })
      .validate(
        z.object({
          panes: z.array(z.object({ id: z.number(), title: z.string() })),
          focus: z.number(),
        }),
      )
    const start = () => w.start({ defaults: { panes: [], focus: 0 }, migrations })
    const [good, bad] = [
      { id: 4, title: 'a' },
      { id: 5, title: 7 },
    ]
    w.seed({ panes: [good, bad], focus: 5 }, 0)
    expect((await start()).state()).toEqual({ panes: [good], focus: 4 })
    expect((await start()).state()).toEqual({ panes: [good], focus: 4 })
    w.seed({ panes: [bad], focus: 5 }, 0)
    expect((await start()).state()).toEqual({ panes: [{ id: 0, title: 'Home' }], focus: 0 })
    expect(w.everything()).toMatch(/title\\*":7/)
  })

  test('V1 an `ensure` that undoes each repair does not stop the load', async () => {
    const w = world()
    const migrations = defineMigrations()
      .ensure((draft) => (draft.note = 5))
      .validate(schema)
    w.seed(defaults, 0)
    const app = await w.start({ defaults, migrations })
    expect([app.report().error, app.state().note]).toEqual([undefined, defaults.note])
  })
})
