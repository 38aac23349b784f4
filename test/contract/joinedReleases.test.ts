import { add, defineMigrations } from 'carryover'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { contract, DAY, settled, skip, synced } from './contract'
import { fixedNotesApp, note, notesApp, withStep } from './notesApp'

// What a join keeps of refused values and of a newer release's fields.

contract((world) => {
  test('K4 steps do not run again on newer data that an older release read and left alone', async () => {
    const w = world()
    const older = { defaults: { cents: 0, size: 10 }, version: 1 }
    const migrate = (state, from) => (from < 2 ? { ...state, cents: state.cents * 100 } : state)
    w.seed({ cents: 500, size: 10 }, 2)
    await (await w.start({ ...older, migrate: w.host.migrate(migrate) })).edit({ size: 12 })
    skip(31 * DAY)
    const app = await w.start({ ...older, version: 2, migrate: w.host.migrate(migrate) })
    expect(app.state()).toEqual({ cents: 500, size: 12 })
  })

  test.each([
    ['a logout', []],
    ['a logout and the next login', [{ user: 'Grace', notes: [{ id: 2 }] }]],
  ])('V3 K4 refused values go with %s in a stale tab', async (_, later) => {
    const w = world()
    w.seed({ user: 'Ada', notes: [{ id: 1 }, { id: 10 }] }, 1)
    const stale = await w.start(notesApp)
    await w.start(fixedNotesApp)
    for (const change of [notesApp.defaults, ...later]) await stale.edit(change)
    const notes = z.array(z.object({ id: z.number().max(9) }))
    const migrations = fixedNotesApp.migrations.validate(z.object({ user: z.string(), notes }))
    await w.start({ ...fixedNotesApp, migrations })
    expect(w.stored().state).toEqual(later[0] ?? notesApp.defaults)
  })

  test('V3 F4 a tab that holds one refused item of its own still carries the others', async () => {
    const w = world()
    const strict = synced({
      defaults: { size: 1, notes: [] },
      migrations: defineMigrations().validate(
        z.object({ size: z.number(), notes: z.array(z.object({ id: z.number().max(9) })) }),
      ),
    })
    w.seed({ size: 1, notes: [{ id: 1 }, { id: 10 }] }, 0)
    const [a, b] = [await w.start(strict), await w.start(strict)]
    await a.edit({ notes: [{ id: 1 }, { id: 11 }] })
    await settled()
    await b.edit({ size: 2 })
    await settled()
    await a.edit({ notes: [...a.state().notes, { id: 2 }] })
    expect(
      w
        .stored()
        .state.notes.map(({ id }) => id)
        .toSorted(),
    ).toEqual([1, 10, 11, 2])
  })

  test("K5 an open tab's deletion holds after another tab's compatible upgrade", async () => {
    const w = world()
    const old = await w.start(notesApp)
    await old.edit({ notes: [note('a'), note('b')] })
    const next = withStep({ name: 'tags', compatible: true }, add('tags', []), { tags: [] })
    await w.start(next)
    await old.edit({ notes: [note('b')] })
    expect((await w.start(next)).state().notes).toEqual([note('b')])
  })

  test.each([true, false])(
    'K5 a rollback keeps the new field of a broken compatible release',
    async (hasSchema) => {
      const w = world()
      const step = { name: 'tags', compatible: true }
      const schema = z.object({ user: z.string(), notes: z.array(z.object({ id: z.string() })) })
      const migrations = hasSchema ? notesApp.migrations.validate(schema) : notesApp.migrations
      const old = { ...notesApp, migrations, owner: undefined }
      await (await w.start(old)).edit({ user: 'Ada' })
      const faulty = withStep(step, (draft) => draft.no.field, { tags: [] })
      await (await w.start(faulty)).edit({ tags: ['mine'] })
      await w.start(old)
      const app = await w.start(withStep(step, add('tags', []), { tags: [] }))
      expect(app.state()).toEqual({ user: 'Ada', notes: [], tags: ['mine'] })
    },
  )

  test("K5 a rollback that merges two newer histories keeps the interim record's newer field", async () => {
    const w = world()
    const schema = z.object({ user: z.string(), notes: z.array(z.object({ id: z.string() })) })
    const next = withStep({ name: 'tags', compatible: true }, add('tags', []), { tags: [] })
    await (await w.start(next)).edit({ user: 'Ada' })
    w.storage.fail({ operation: 'getItem', key: w.key })
    await (await w.start(next)).edit({ tags: ['mine'] })
    w.storage.heal()
    await w.start({ ...notesApp, migrations: notesApp.migrations.validate(schema) })
    expect(w.everything()).toContain('mine')
  })

  test.each([
    ['everything', { user: '', notes: [], cache: [], theme: 'light' }],
    ['all but the theme', { user: '', notes: [], cache: [], theme: 'dark' }],
  ])('F1 M4 a logout of %s, under another tag, reaches what the tag covers', async (_, out) => {
    const w = world()
    const release = (version) => ({
      defaults: { user: '', notes: [], cache: [], theme: 'light' },
      version,
      migrate: w.host.migrate((state) => state),
      owner: notesApp.owner,
      invalidate: { tag: version, paths: ['cache'] },
    })
    const ada = { user: 'Ada', notes: [note('a')], cache: [note('private')], theme: 'dark' }
    await (await w.start(release(2))).edit(ada)
    await (await w.start(release(1))).edit(out)
    expect((await w.start(release(2))).state()).toEqual(out)
  })
})
