import { acrossTabs, add, defineMigrations, storedAt } from 'carryover'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { contract, DAY, settled, skip, v1, v2 } from '../contract/contract'

// Each test is the shortest form of a history in which the simulation found a fault where two
// histories meet: in a merge, or at a logout.

const synced = (release) => ({ ...release, sync: acrossTabs() })

const notesApp = {
  defaults: { user: '', notes: [] },
  owner: ({ user }) => user || null,
  migrations: defineMigrations().step('notes', add('notes', [])),
}
const withStep = (step, recipe, defaults = {}) => ({
  defaults: { ...notesApp.defaults, ...defaults },
  owner: notesApp.owner,
  migrations: notesApp.migrations.step(step, recipe),
})
const fixedNotesApp = withStep('next', () => {})
const brokenNotesApp = withStep('next', (draft) => draft.no.field)

const raise = () => {
  throw new Error('The saves do not end.')
}

const note = (id) => ({ id })

contract((world) => {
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

  test('K5 a rollback keeps the new field of a broken compatible release', async () => {
    const w = world()
    const step = { name: 'tags', compatible: true }
    const schema = z.object({ user: z.string(), notes: z.array(z.object({ id: z.string() })) })
    const old = { ...notesApp, migrations: notesApp.migrations.validate(schema) }
    await (await w.start(old)).edit({ user: 'Ada' })
    const faulty = withStep(step, (draft) => draft.no.field, { tags: [] })
    await (await w.start(faulty)).edit({ tags: ['mine'] })
    await w.start(old)
    const app = await w.start(withStep(step, add('tags', []), { tags: [] }))
    expect(app.state()).toEqual({ user: 'Ada', notes: [], tags: ['mine'] })
  })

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

  test('M2 a tab that has never seen the record stays blind after a merge', async () => {
    const w = world()
    w.seed({ user: 'Ada', notes: [note('ada')] }, 1)
    const blind = await w.start(brokenNotesApp)
    await blind.edit({ notes: [] })
    await w.start(fixedNotesApp)
    await blind.edit({ user: 'Grace', notes: [note('grace')] })
    expect((await w.start({ ...fixedNotesApp, owner: undefined })).state()).toEqual({
      user: 'Ada',
      notes: [note('ada')],
    })
  })

  test('K4 the work of three tabs on a broken release is all merged', async () => {
    const w = world()
    w.seed({ user: '', notes: [] }, 1)
    const tabs = await Promise.all(['a', 'b', 'c'].map(() => w.start(brokenNotesApp)))
    for (const [id, tab] of tabs.entries()) await tab.edit({ notes: [note(id)] })
    const { notes } = (await w.start(fixedNotesApp)).state()
    expect(notes.map(({ id }) => id).sort()).toEqual([0, 1, 2])
  })

  test('K4 two interim records are both shown in place of a corrupt record', async () => {
    const w = world()
    w.seed({ user: '', notes: [] }, 1)
    const tabs = [await w.start(brokenNotesApp), await w.start(brokenNotesApp)]
    for (const [id, tab] of tabs.entries()) await tab.edit({ notes: [note(id)] })
    w.put('{"cut off')
    const { notes } = (await w.start(fixedNotesApp)).state()
    expect(notes.map(({ id }) => id).sort()).toEqual([0, 1])
  })

  test('F3 an interim record of 30 days does not cost a source that has yet to load', async () => {
    const w = world()
    w.storage.data.set('former', w.host.record({ user: '', notes: [note('old')] }, 1))
    const importFrom = [storedAt('former')]
    for (let day = 0; day <= 30; day++) {
      await (await w.start({ ...brokenNotesApp, importFrom })).edit({ notes: [note(day)] })
      skip(DAY)
    }
    const app = await w.start({ ...fixedNotesApp, importFrom })
    expect(app.state().notes).toContainEqual(note('old'))
  })

  test('F4 with sync, a save ends although a listed interim record has an empty slot', async () => {
    const w = world()
    w.seed({ user: '', notes: [] }, 1)
    await (await w.start(brokenNotesApp)).edit({ user: 'Ada' })
    w.storage.data.delete(`${w.key}-carryover-0`)
    skip(1000)
    let writes = 0
    const setItem = (key, text) => w.storage.setItem(++writes > 50 ? raise() : key, text)
    const app = await w.start(synced(brokenNotesApp), { ...w.storage, setItem })
    expect((await app.edit({ user: 'Grace' })).saving).toBe('interim')
    expect(writes).toBeLessThan(10)
  })

  test('K9 an interim record that did not load at a merge is not taken as merged', async () => {
    const w = world()
    w.seed({}, 9)
    await (await w.start(notesApp)).edit({ notes: [note('older')] })
    await (await w.start(brokenNotesApp)).edit({ notes: [note('newer')] })
    w.seed({ user: '', notes: [] }, 2)
    const heal = w.storage.fail({ operation: 'removeItem' })
    await w.start(brokenNotesApp)
    heal()
    const { notes } = (await w.start(fixedNotesApp)).state()
    expect(notes.map(({ id }) => id).sort()).toEqual(['newer', 'older'])
  })
})

// A tab hears another's news a microtask later, so on sync storage a save fits in between.
contract(
  (world) => {
    test("K10 with sync, a save to the interim record before the news of another tab's reset leaves no copy", async () => {
      const w = world()
      const old = await w.start(synced(v1))
      await old.edit({ name: 'Ada' })
      const app = await w.start(synced(v2))
      await old.edit({ size: 11 })
      await settled()
      expect(old.report().saving).toBe('interim')
      await Promise.all([app.handle.reset(), app.edit({ size: 13 }), old.edit({ size: 12 })])
      await settled()
      expect(w.everything()).not.toContain('Ada')
    })

    test("K10 with sync, a save to the record before the news of another tab's reset does not undo it", async () => {
      const w = world()
      w.seed({ user: 'Ada', size: 10 }, 2)
      const [one, two] = [await w.start(synced(v2)), await w.start(synced(v2))]
      await Promise.all([one.handle.reset(), two.edit({ size: 12 })])
      await settled()
      expect(w.everything()).not.toContain('Ada')
    })

    test("M4 with sync, a logout by state takes another tab's unseen note with it", async () => {
      const w = world()
      w.seed({ user: 'Ada', notes: [note('a')] }, 1)
      const [one, two] = [await w.start(synced(notesApp)), await w.start(synced(notesApp))]
      await Promise.all([one.edit({ notes: [note('a'), note('b')] }), two.edit(notesApp.defaults)])
      await settled()
      expect(w.stored().state).toEqual(notesApp.defaults)
    })

    test('K3 a save does not replace a cut-off record that it could not set aside', async () => {
      const w = world()
      const app = await w.start()
      await app.edit({ user: 'Ada' })
      w.put('{"cut off')
      w.storage.fail({ operation: 'setItem', key: `${w.key}-carryover-0`, once: true })
      await app.edit({ size: 12 })
      expect(w.everything()).toContain('cut off')
    })
  },
  ['sync'],
)
