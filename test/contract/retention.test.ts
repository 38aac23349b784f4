import { defineMigrations, remove } from 'carryover'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { DAY, skip } from './contract'
import { finish, raise, timedContract } from './timed'

const defaults = { text: '', visits: 0 }

/** A release with that many steps, none of which changes anything. */
const release = (steps) => ({
  defaults,
  migrations: Array.from({ length: steps }).reduce(
    (chain, _, index) => chain.step(`step-${index}`, () => {}),
    defineMigrations(),
  ),
})

const textsOf = async (w, app) =>
  (await finish(app.backups())).map(([, text]) => w.host.read(text).state.text)

/** Starts the app some days on, and makes a change. */
const visit = async (w, options, days) => {
  skip(days * DAY)
  const app = await w.start(options)
  await app.edit({ visits: app.state().visits + 1 })
  return app
}

timedContract((world) => {
  test('K7 the first and the latest upgrade backups are kept, each for 30 days', async () => {
    const w = world()
    w.seed({ text: 'at-0', visits: 0 }, 0)
    for (const steps of [1, 2, 3]) {
      await (await visit(w, release(steps), 5)).edit({ text: `at-${steps}` })
    }
    expect(await textsOf(w, await visit(w, release(3), 19))).toEqual(['at-2', 'at-0'])
    expect(await textsOf(w, await visit(w, release(3), 2))).toEqual(['at-2'])
    await visit(w, release(3), 10)
    expect(w.everything()).not.toMatch(/at-[012]/)
  })

  test('K7 the copy from before a harmful step can be restored after two hotfixes', async () => {
    const w = world()
    w.seed({ text: 'thesis', visits: 0 }, 0)
    const harmful = defineMigrations().step('step-0', (draft) => {
      draft.text = 'gone'
    })
    await visit(w, { defaults, migrations: harmful }, 0)
    await visit(w, { defaults, migrations: harmful.step('step-1', () => {}) }, 1)
    const app = await visit(w, release(3), 1)
    await finish(app.handle.restore((await finish(app.handle.listBackups())).at(-1).id))
    expect(app.state().text).toBe('thesis')
  })

  const strict = defineMigrations().validate(z.object({ text: z.string(), visits: z.number() }))

  test.each([
    ['a corrupt record', (w) => w.put('{"text":"secret')],
    ['a repaired record', (w) => w.seed({ text: ['secret'], visits: 0 }, 0)],
    [
      'what an import replaced',
      async (w) => {
        w.seed({ text: 'secret', visits: 0 }, 0)
        const { handle } = await w.start(release(0))
        await finish(handle.importText(w.host.record({ text: 'other', visits: 0 }, 0)))
      },
    ],
    [
      'the loser of a merge',
      async (w) => {
        w.seed({ text: 'winner', visits: 0 }, 0)
        const heal = w.storage.fail({ operation: 'getItem', key: w.key })
        await (await w.start(release(0))).edit({ text: 'secret' })
        heal()
      },
    ],
  ])('K7 the copy of %s is gone after 90 days', async (_, prepare) => {
    const w = world()
    await prepare(w)
    const options = { defaults, migrations: strict }
    await visit(w, options, 0)
    await visit(w, options, 89)
    expect(w.everything()).toContain('secret')
    await visit(w, options, 2)
    expect(w.everything()).not.toContain('secret')
  })

  const forgetting = (chain) => ({
    defaults,
    migrations: chain.step({ name: 'forget', backup: false }, remove('pin')),
  })

  test.each([0, 1, 2])(
    'K7 a step with backup: false leaves no copy from before it, from version %i',
    async (steps) => {
      const w = world()
      w.seed({ text: 'mine', visits: 0, pin: 'secret' }, 0)
      await visit(w, release(steps), 0)
      const app = await w.start(forgetting(release(2).migrations))
      expect(app.state().text).toBe('mine')
      expect(w.everything()).not.toContain('secret')
    },
  )

  test('K7 that step leaves none in the backups of a merge, with two interim records', async () => {
    const w = world()
    w.seed({ text: 'mine', visits: 0, pin: 'secret' }, 0)
    const old = { defaults: { ...defaults, pin: '' }, migrations: defineMigrations() }
    const tabs = [await w.start(old), await w.start(old)]
    await w.start({ ...old, migrations: release(1).migrations })
    for (const [i, tab] of tabs.entries()) await tab.edit({ text: `tab ${i}` })
    const app = await w.start(forgetting(release(1).migrations))
    expect([app.state().text, ...(await textsOf(w, app))]).toEqual(
      expect.arrayContaining(['tab 0', 'tab 1']),
    )
    expect(w.everything()).not.toContain('secret')
  })

  test('K7 that step removes a set-aside copy too, and later upgrades are backed up', async () => {
    const w = world()
    w.put('{"pin":"secret')
    await (await w.start(release(0))).edit({ text: 'mine' })
    const { migrations } = forgetting(defineMigrations())
    await w.start({ defaults, migrations })
    expect(w.everything()).not.toContain('secret')
    const app = await w.start({ defaults, migrations: migrations.step('later', () => {}) })
    expect(await textsOf(w, app)).toEqual(['mine'])
  })

  test('K7 K2 that step removes nothing while the upgrade fails', async () => {
    const w = world()
    w.seed({ text: 'mine', visits: 0, pin: 'secret' }, 0)
    await w.start(release(1))
    const migrations = forgetting(release(1).migrations).migrations.step('bug', () => raise())
    expect(await textsOf(w, await w.start({ defaults, migrations }))).toEqual(['mine'])
  })

  test('K7 removeBackups() removes every backup, and nothing else', async () => {
    const w = world()
    w.storage.data.set('neighbour', 'kept')
    w.put('{"text":"secret')
    await w.start(release(0))
    w.seed({ text: 'secret', visits: 0 }, 0)
    await (await w.start(release(1))).edit({ text: 'in the record' })
    const broken = { defaults, migrations: release(1).migrations.step('bug', () => raise()) }
    const app = await w.start(broken)
    await app.edit({ visits: 7 })
    const record = w.text()

    await finish(app.handle.removeBackups())
    expect(await finish(app.backups())).toEqual([])
    expect(w.everything()).not.toContain('secret')
    expect([w.text(), w.storage.data.get('neighbour')]).toEqual([record, 'kept'])
    expect([app.state().visits, (await w.start(broken)).state().visits]).toEqual([7, 7])
  })
})
