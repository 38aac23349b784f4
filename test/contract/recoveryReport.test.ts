import { add, convert, defineMigrations } from 'carryover'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { contract, wording } from './contract'

const none = defineMigrations()
const defaults = { notes: [], opened: 0 }
const first = { defaults, migrations: none }
const fixed = { defaults, migrations: none.step('next', () => {}) }
const broken = { defaults, migrations: none.step('next', (draft) => draft.no.field) }

contract((world) => {
  const afterBroken = async (work) => {
    const w = world()
    w.seed({ notes: ['old'], opened: 1 }, 0)
    await (await w.start(broken)).edit(work)
    return w
  }
  const unusedOf = async ({ handle, report }) =>
    (await handle.listBackups()).find(({ id }) => id === report().recovery.backupId)?.text

  test('M5 only the load that joins says so, and every report names its key', async () => {
    const w = await afterBroken({ notes: ['new'] })
    const app = w.create(fixed)
    expect(app.report().key).toBe(w.key)
    expect((await app.handle.whenLoaded()).recovery).toEqual({ kept: 'both' })
    expect((await w.start(fixed)).report()).not.toHaveProperty('recovery')
    expect([(await app.handle.importText('')).key, (await app.handle.reset()).key]).toEqual([
      w.key,
      w.key,
    ])
  })

  test('M5 a conflict is logged with its path, and the report names the backup', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    vi.spyOn(console, 'info').mockImplementation(() => {})
    const w = await afterBroken({ notes: ['new'], opened: 2 })
    const app = await w.start({ ...fixed, onReport: undefined })
    expect(app.report().recovery).toMatchObject({ kept: 'record', reason: 'conflict' })
    expect(await unusedOf(app)).toContain('new')
    expect(warn.mock.calls.join()).toContain('opened')
    expect(warn.mock.calls.join()).toContain(wording('conflicts', '"merge"'))
  })

  test('M5 where the interim record wins, the backup is the record', async () => {
    const w = world()
    w.seed({ notes: ['old'], opened: 1 }, 0)
    const stale = await w.start(first)
    await (await w.start(fixed)).edit({ notes: ['newer'] })
    await stale.edit({ notes: ['stale'] })
    const app = await w.start(fixed)
    expect(app.report().recovery).toMatchObject({ kept: 'interim', reason: 'conflict' })
    expect(await unusedOf(app)).toContain('newer')
  })

  test("M5 'invalid' says that the schema has refused the join", async () => {
    const w = await afterBroken({ notes: ['new'] })
    const schema = z.looseObject({ notes: z.array(z.string()).max(1) })
    const app = await w.start({ defaults, migrations: fixed.migrations.validate(schema) })
    expect(app.report().recovery).toMatchObject({ kept: 'record', reason: 'invalid' })
    expect(await unusedOf(app)).toContain('new')
  })

  test("M5 'no-base' says that there was no telling what had changed", async () => {
    const w = await afterBroken({ notes: ['new'] })
    w.storage.data.delete(`${w.key}-carryover-1`)
    const app = await w.start(fixed)
    expect(app.report().recovery).toMatchObject({ kept: 'record', reason: 'no-base' })
    expect(await unusedOf(app)).toContain('new')
  })

  test("M5 'waiting' says that a reverted release has left work, which the fix then joins", async () => {
    const w = await afterBroken({ notes: ['new'] })
    expect((await w.start(first)).report().recovery).toEqual({ kept: 'record', reason: 'waiting' })
    expect((await w.start(fixed)).state().notes).toEqual(['old', 'new'])
  })

  test('M2 work on a newer record wins with each step run once, and keeps what it could not see', async () => {
    const w = world()
    const item = z.object({ id: z.number(), price: z.number() })
    const older = {
      defaults: { items: [], note: '' },
      migrations: none.validate(z.object({ items: z.array(item), note: z.string() })),
      onNewer: 'read',
    }
    const cents = none.step(
      'cents',
      convert('items.*.price', (price) => price * 100),
      add('items.*.tag', ''),
      add('pins', []),
    )
    const newer = { defaults: { ...older.defaults, pins: [] }, migrations: cents }
    w.seed({ items: [{ id: 1, price: 5 }], note: '' }, 0)
    const current = await w.start(newer)
    await current.edit({ items: [{ id: 1, price: 500, tag: 'mine' }], pins: ['mine'] })
    const rolledBack = await w.start(older)
    await current.edit({ note: 'earlier' })
    await rolledBack.edit({
      note: 'later',
      items: [...rolledBack.state().items, { id: 2, price: 7 }],
    })
    const fee = cents.step(
      'fee',
      convert('items.*.price', (price) => price + 1),
    )
    const app = await w.start({ ...newer, migrations: fee })
    expect(app.report().conflicts).toEqual(['note'])
    expect(app.state()).toEqual({
      items: [
        { id: 1, price: 501, tag: 'mine' },
        { id: 2, price: 701, tag: '' },
      ],
      note: 'later',
      pins: ['mine'],
    })
  })

  test.each([
    ['in a browser the later save', true, 'right'],
    ['elsewhere the stored one', false, 'left'],
  ])('M2 where two first visits conflict, %s is used', async (_, isInBrowser, used) => {
    if (isInBrowser) vi.stubGlobal('document', {})
    const w = world()
    const [left, right] = [await w.start(first), await w.start(first)]
    await left.edit({ notes: ['left'], opened: 1 })
    await right.edit({ notes: ['right'], opened: 1 })
    expect([right.state().notes, w.stored().state.notes]).toEqual([[used], [used]])
    expect(await unusedOf(right)).toContain(used === 'left' ? 'right' : 'left')
  })

  test("M2 K5 a conflict with a compatible release's save keeps its version and its field", async () => {
    const w = world()
    const migrations = none.step({ name: 'pins', compatible: true }, add('pins', []))
    const newer = { defaults: { ...defaults, pins: [] }, migrations }
    w.seed({ notes: [], opened: 1 }, 0)
    const old = await w.start(first)
    await (await w.start(newer)).edit({ notes: ['newer'], opened: 2, pins: ['mine'] })
    await old.edit({ notes: ['older'], opened: 2 })
    expect(w.stored()).toMatchObject({ version: 1, state: { notes: ['older'], pins: ['mine'] } })
    expect(await unusedOf(old)).toContain('newer')
  })
})
