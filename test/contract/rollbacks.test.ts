import { add, defineMigrations, remove } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { wording } from './contract'
import { timedContract } from './timed'

const card = z.object({ id: z.string(), front: z.string() })
const base = defineMigrations()
const older = {
  defaults: { cards: [], decks: {} },
  migrations: base.validate(
    z.object({ cards: z.array(card), decks: z.record(z.string(), z.object({ size: z.number() })) }),
  ),
}
const newer = {
  defaults: { cards: [], decks: {}, streak: 0 },
  migrations: base
    .step({ name: 'stars', compatible: true }, add('cards.*.stars', 0), add('streak', 0))
    .step({ name: 'colours', compatible: true }, add('decks.*.colour', 'grey'))
    .validate(
      z.object({
        cards: z.array(card.extend({ stars: z.number() })),
        decks: z.record(z.string(), z.object({ size: z.number(), colour: z.string() })),
        streak: z.number(),
      }),
    ),
}

const [a, b, c] = ['a', 'b', 'c'].map((id) => ({ id, front: id.toUpperCase() }))
const starred = (item, stars) => ({ ...item, stars })

timedContract((world) => {
  describe('a rollback over compatible steps', () => {
    const rollBack = async () => {
      const w = world()
      await (await w.start(newer)).edit({
        cards: [starred(a, 3), starred(b, 5)],
        decks: { french: { size: 2, colour: 'blue' } },
        streak: 9,
      })
      return { w, old: await w.start(older) }
    }

    test('K5 saves with the newer stamp, and the fields that it does not know', async () => {
      const { w, old } = await rollBack()
      const { stamp } = w.stored()
      expect(old.state()).toEqual({ cards: [a, b], decks: { french: { size: 2 } } })
      await old.edit({ cards: [{ ...b, front: 'changed' }] })
      expect(w.stored()).toMatchObject({ version: 2, stamp: { steps: stamp.steps } })
      expect((await w.start(newer)).state()).toEqual({
        cards: [{ id: 'b', front: 'changed', stars: 5 }],
        decks: { french: { size: 2, colour: 'blue' } },
        streak: 9,
      })
    })

    test('K5 the adds reach what the older release made, and nothing else', async () => {
      const { w, old } = await rollBack()
      await old.edit({ cards: [c, b, a] })
      await (await w.start(older)).edit({ decks: { french: { size: 3 }, maths: { size: 1 } } })
      const app = await w.start(newer)
      expect(app.state()).toEqual({
        cards: [starred(c, 0), starred(b, 5), starred(a, 3)],
        decks: { french: { size: 3, colour: 'blue' }, maths: { size: 1, colour: 'grey' } },
        streak: 9,
      })
      expect(app.report().repaired).toEqual([])
    })

    test('K5 S1 the other changes of those steps do not run again', async () => {
      const w = world()
      w.seed({ count: 1, other: 0 }, 0)
      const defaults = { count: 0, other: 0 }
      const bump = (draft) => void draft.count++
      const bumping = { defaults, migrations: base.step({ name: 'bump', compatible: true }, bump) }
      await w.start(bumping)
      await (await w.start({ defaults, migrations: base })).edit({ other: 1 })
      expect((await w.start(bumping)).state()).toEqual({ count: 2, other: 1 })
    })
  })

  describe('a logout by state during such a rollback', () => {
    const defaults = { user: '', theme: 'light', notes: [] }
    const known = z.object({ user: z.string(), theme: z.string(), notes: z.array(z.string()) })
    const withWallet = {
      defaults: { ...defaults, wallet: [] },
      migrations: base
        .step({ name: 'wallet', compatible: true }, add('wallet', []))
        .validate(known.extend({ wallet: z.array(z.string()) })),
    }

    /** The newer release's field, after these changes on the older one. */
    const walletAfter = async (stored, ...changes) => {
      const w = world()
      await (await w.start(withWallet)).edit({ ...stored, wallet: ['card'] })
      const owner = ({ user }) => user.toLowerCase() || null
      const old = await w.start({ defaults, owner, migrations: base.validate(known) })
      for (const change of changes) await old.edit(change)
      expect(w.stored().version).toBe(1)
      return (await w.start(withWallet)).state().wallet
    }

    test.each([
      ['to the defaults', { user: 'first' }, defaults],
      [
        'that keeps a setting',
        { user: 'first', notes: ['a', 'b'], theme: 'dark' },
        { user: '', notes: [] },
      ],
    ])(
      'K5 M4 one %s leaves the next account none of the newer fields',
      async (_, stored, logout) => {
        expect(await walletAfter(stored, logout, { user: 'second' })).toEqual([])
      },
    )

    test.each([
      ['the last note is deleted', { notes: ['a'] }, defaults],
      ['the only setting is undone', { theme: 'dark' }, defaults],
      ['the user is renamed', { user: 'first', notes: ['a'] }, { user: 'First' }],
    ])('K5 it is none where %s', async (_, stored, change) => {
      expect(await walletAfter(stored, change)).toEqual(['card'])
    })
  })

  describe('a step that has been reverted', () => {
    const defaults = { title: '', size: 1 }
    const sized = (chain) => chain.step('size', add('size', 1))
    const withTrial = { defaults, migrations: sized(base).step('trial', add('trial', true)) }
    const withdrawing = sized(defineMigrations({ withdrawn: ['trial'] }))

    const afterTrial = async () => {
      const w = world()
      await (await w.start(withTrial)).edit({ title: 'mine' })
      return w
    }

    test.each([
      ['with nothing in its place', sized(base)],
      ['under a new name', sized(base).step('experiment', add('trial', true))],
      ['with two in its place', sized(base).step('x', add('x', 1)).step('y', add('y', 1))],
    ])('S10 is named, with both mends, %s', async (_, migrations) => {
      const w = await afterTrial()
      const record = w.text()
      const { error } = (await w.start({ defaults, migrations })).report()
      expect([error.code, error.step, w.text()]).toEqual(['newer', 'trial', record])
      expect(error.message).toMatch(/trial/)
      expect(error.message).toMatch(wording('unknown-step', /update the app.*withdrawn/i))
    })

    test('S10 once it is withdrawn, the record loads and is saved', async () => {
      const w = await afterTrial()
      const app = await w.start({ defaults, migrations: withdrawing })
      await app.edit({ size: 2 })
      expect([app.report().error, app.report().saving]).toEqual([undefined, 'record'])
      const next = await w.start({ defaults, migrations: withdrawing })
      expect(next.state()).toMatchObject({ title: 'mine', size: 2 })
    })

    test('S10 a step that takes its version runs, once', async () => {
      const w = await afterTrial()
      const migrations = withdrawing.step('undo', remove('trial'), (draft) => void draft.size++)
      const app = await w.start({ defaults, migrations })
      expect(app.report().steps).toEqual(['undo'])
      expect((await w.start({ defaults, migrations })).state()).toEqual({ title: 'mine', size: 2 })
    })

    test('S10 K4 work done before it was withdrawn is merged', async () => {
      const w = await afterTrial()
      await (await w.start({ defaults, migrations: sized(base) })).edit({ size: 2 })
      const app = await w.start({ defaults, migrations: withdrawing })
      expect(app.state()).toMatchObject({ title: 'mine', size: 2 })
    })

    test('S10 withdrawing one step excuses no other', async () => {
      const w = await afterTrial()
      await w.start({ defaults, migrations: withTrial.migrations.step('later', add('x', 1)) })
      const { error } = (await w.start({ defaults, migrations: withdrawing })).report()
      expect([error.code, error.step]).toEqual(['newer', 'later'])
    })
  })
})
