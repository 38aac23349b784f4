import { acrossTabs, add } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { contract, settled } from './contract'
import { brokenNotesApp, fixedNotesApp, notesApp, withStep } from './notesApp'

const out = notesApp.defaults
const of = (user, ...notes) => ({ user, notes })
const ada = of('Ada', 'ada-1')

/** The changes of the record and of a stale tab, in order, and what the next start shows. */
const inTwoTabs = {
  'the record has another account': [
    ada,
    { record: of('Bo'), interim: of('Ada', 'ada-1', 'ada-2') },
    of('Bo'),
  ],
  'the stale tab has another account': [
    ada,
    { interim: of('Bo'), record: of('Ada', 'ada-1', 'ada-2') },
    of('Bo'),
  ],
  'both have signed in, the record last': [
    out,
    { interim: of('Ada', 'a'), record: of('Bo', 'b') },
    of('Bo', 'b'),
  ],
  'both have signed in, the stale tab last': [
    out,
    { record: of('Bo', 'b'), interim: of('Ada', 'a') },
    of('Ada', 'a'),
  ],
  'the record has logged out': [ada, { record: out, interim: of('Ada', 'ada-1', 'ada-2') }, out],
  'the stale tab has logged out': [ada, { interim: out, record: of('Ada', 'ada-1', 'ada-2') }, out],
  'the stale tab has logged out, and the record has someone else': [
    ada,
    { record: of('Bo', 'b'), interim: out },
    of('Bo', 'b'),
  ],
  'the record has logged out, and the stale tab has someone else': [
    ada,
    { record: out, interim: of('Bo', 'b') },
    of('Bo', 'b'),
  ],
}

const POLICIES = {
  'by default': {},
  "with 'merge'": { reconcile: 'merge' },
  'with a function': { reconcile: (a, b) => ({ ...a, notes: [...a.notes, ...b.notes] }) },
}

contract((world) => {
  const overDeploy = async (shared, changes, options?) => {
    const w = world()
    w.seed(shared, 1)
    const tabs = { interim: await w.start(notesApp), record: await w.start(fixedNotesApp) }
    for (const [side, change] of Object.entries(changes)) await tabs[side].edit(change)
    return w.start({ ...fixedNotesApp, ...options })
  }

  const overBrokenRelease = async (changes, options?) => {
    const w = world()
    w.seed(ada, 1)
    const broken = await w.start(brokenNotesApp)
    for (const change of changes) await broken.edit(change)
    return { w, app: await w.start({ ...fixedNotesApp, ...options }) }
  }

  describe.each(Object.entries(POLICIES))('%s', (_, options) => {
    test.each(Object.entries(inTwoTabs))(
      'M4 one side is used whole where %s',
      async (_, [shared, changes, expected]) => {
        expect((await overDeploy(shared, changes, options)).state()).toEqual(expected)
      },
    )
  })

  test('M4 a guest who signs in is no change of owner', async () => {
    const app = await overDeploy(of('', 'a'), {
      record: { user: 'Ada' },
      interim: of('', 'a', 'b'),
    })
    expect([app.state(), app.report().recovery]).toEqual([of('Ada', 'a', 'b'), { kept: 'both' }])
  })

  test("M4 a guest's work on the defaults does not join an account, and is a backup", async () => {
    const { app } = await overBrokenRelease([of('', 'guest')], { reconcile: 'merge' })
    const { kept, reason, backupId } = app.report().recovery
    expect([app.state(), kept, reason]).toEqual([ada, 'record', 'owner'])
    await app.handle.restore(backupId)
    expect(app.state()).toEqual(of('', 'guest'))
  })

  test("M4 the same account's work on the defaults is joined", async () => {
    const { app } = await overBrokenRelease([of('Ada', 'ada-2')])
    expect(app.state()).toEqual(of('Ada', 'ada-1', 'ada-2'))
  })

  test.each([
    ['a login and a logout', [of('Ada'), out], out],
    ["someone else's login and logout", [of('Bo'), out], out],
    ["someone else's login", [of('Bo', 'b')], of('Bo', 'b')],
  ])('M4 %s on a broken release holds, and leaves no copy', async (_, changes, expected) => {
    const { w, app } = await overBrokenRelease(changes)
    expect(app.state()).toEqual(expected)
    expect(app.report().recovery).toEqual({ kept: 'interim', reason: 'owner' })
    expect(w.everything()).not.toContain('ada-1')
  })

  test.each([
    ['a logout', { user: '' }],
    ['another account', { user: 'Bo' }],
  ])('M4 %s ends backups, interim records and refused values', async (_, change) => {
    const w = world()
    w.seed({ user: 'Ada', notes: ['ok', 'private, refused'], retired: 'private, stripped' }, 1)
    const schema = z.object({ user: z.string(), notes: z.array(z.string().max(3)) })
    const app = await w.start({
      ...notesApp,
      migrations: fixedNotesApp.migrations.validate(schema),
    })
    await (await w.start(notesApp)).edit(of('Ada', 'private, interim'))
    await app.edit({ notes: ['ok', 'new'] })
    expect(w.storage.data.size).toBeGreaterThan(3)
    await app.edit(change)
    expect([...w.storage.data.keys()]).toEqual([w.key])
    expect(w.everything()).not.toContain('private')
  })

  test('M4 signing in removes no backup', async () => {
    const w = world()
    w.seed(out, 1)
    const app = await w.start(fixedNotesApp)
    await app.edit(ada)
    expect(await app.backups()).toHaveLength(1)
  })

  test("M4 another account gets none of a newer release's fields after a rollback", async () => {
    const w = world()
    const newer = withStep('cards', add('cards', []), { cards: [] })
    await (await w.start(newer)).edit({ ...ada, cards: ['4111'] })
    const migrations = notesApp.migrations.validate(z.object({ user: z.string(), notes: z.any() }))
    await (await w.start({ ...notesApp, migrations, onNewer: 'read' })).edit(of('Bo'))
    expect((await w.start(newer)).state()).toEqual({ ...of('Bo'), cards: [] })
  })

  test('M4 an owner that throws is reported, and the later save is used', async () => {
    const changes = { record: { user: 'Bo' }, interim: { notes: [] } }
    const app = await overDeploy(ada, changes, { owner: (state) => state.no.id })
    expect(app.state()).toEqual(of('Ada'))
    expect(app.report().error).toMatchObject({ code: 'step-failed', step: 'owner' })
    expect((await app.backups()).join()).toContain('Bo')
  })

  test('M4 an owner that throws at a save is reported, and stops no save', async () => {
    const w = world()
    const app = await w.start({ ...notesApp, owner: (state) => state.no.id })
    expect((await app.edit(ada)).error?.step).toBe('owner')
    expect(w.stored().state).toEqual(ada)
  })

  test.each([
    ['a logout', out],
    ['another account', of('Bo')],
  ])("M4 F4 %s in one tab takes the other's unsaved and private values", async (_, change) => {
    const w = world()
    w.seed({ ...ada, draft: 'private' }, 1)
    const defaults = { ...out, draft: '' }
    const sync = acrossTabs({ except: ['draft'] })
    const open = () => w.start({ ...notesApp, defaults, sync, saveEvery: 1e6 })
    const [one, two] = [await open(), await open()]
    two.set(of('Ada', 'ada-1', 'ada-2'))
    await one.edit({ ...change, draft: '' })
    await settled()
    await two.handle.flush()
    expect([two.state(), w.stored().state]).toEqual(Array(2).fill({ ...change, draft: '' }))
  })
})
