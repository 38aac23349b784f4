import { acrossTabs, add, convert, defineMigrations } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { finish, idle, timedContract } from './timed'

const defaults = {
  token: null,
  count: 0,
  look: { dark: false, font: 'sans' },
  keys: {},
  tasks: [],
  tags: [],
  range: [0, 0],
}
const milk = { id: 1, title: 'milk', done: false }
const post = { id: 2, title: 'post', done: false }
const call = { id: 3, title: 'call', done: false }
const shared = {
  token: 'first',
  count: 1,
  look: { dark: false, font: 'serif' },
  keys: { save: 's', quit: 'q' },
  tasks: [milk, post],
  tags: ['home', 'work'],
  range: [1, 5],
}

const older = { defaults, migrations: defineMigrations() }
const newer = { defaults, migrations: older.migrations.step('next', () => {}) }

/** Opens an older and a newer release on the shared state. The older saves to an interim record. */
const openers = {
  async 'a stale tab'(w, release = newer) {
    const stale = await w.start(older)
    return [stale, await w.start(release)]
  },
  async 'a rollback'(w, release = newer) {
    const current = await w.start(release)
    return [await w.start({ ...older, onNewer: 'read' }), current]
  },
}

const onRecovery = (open, order, reconcile?) => async (w, first, last) => {
  const [early, late] = order(await open(w))
  await early.edit(first)
  await late.edit(last)
  const app = await w.start({ ...newer, reconcile })
  expect((await w.start(newer)).state(), 'at the next start').toEqual(app.state())
  return app.state()
}

const inTabs = async (w, first, last) => {
  const options = { ...older, sync: acrossTabs(), saveEvery: 1e6 }
  const tabs = [await w.start(options), await w.start(options)]
  tabs[0].set(first)
  tabs[1].set(last)
  for (const { handle } of [...tabs, ...tabs]) await finish(handle.flush())
  await idle()
  expect([tabs[0].state(), w.stored().state]).toEqual([tabs[1].state(), tabs[1].state()])
  return tabs[0].state()
}

const recoveries = (reconcile?) =>
  Object.entries(openers).flatMap(([name, open]) => [
    [`${name} that saved first`, onRecovery(open, (apps) => apps, reconcile)],
    [`${name} that saved last`, onRecovery(open, (apps) => apps.reverse(), reconcile)],
  ])

/** Each applies two changes to the shared state, one after the other, and gives the result. */
const byDefault = recoveries()
const byValue = [
  ...recoveries('merge').map(([name, meet]) => [`${name}, with 'merge'`, meet]),
  ['two tabs in sync', inTabs],
]

/** The contract leaves open where in a list the two sides' new items go. */
const sorted = (state) => ({
  ...state,
  tags: [...state.tags].sort(),
  tasks: [...state.tasks].sort((a, b) => a.id - b.id),
})

/** Changes that do not overlap, and their result. */
const joins = {
  'changes to different fields': [{ token: 'b' }, { tags: [] }, { token: 'b', tags: [] }],
  'changes inside one object': [
    { look: { dark: true, font: 'serif' } },
    { look: { dark: false, font: 'mono' } },
    { look: { dark: true, font: 'mono' } },
  ],
  'a deleted entry and a new one': [
    { keys: { save: 's' } },
    { keys: { ...shared.keys, find: 'f' } },
    { keys: { save: 's', find: 'f' } },
  ],
  'a new item on each side': [
    { tags: ['gym', 'home', 'work'] },
    { tags: ['home', 'work', 'shop'] },
    { tags: ['gym', 'home', 'shop', 'work'] },
  ],
  'the same new item on both sides, which is not doubled': [
    { tags: ['home', 'work', 'gym'], tasks: [milk, post, call] },
    { tags: ['home', 'work', 'gym'], tasks: [milk, post, call] },
    { tags: ['gym', 'home', 'work'], tasks: [milk, post, call] },
  ],
  'the same text on both sides': [
    { token: 'b', tags: [] },
    { token: 'b', keys: {} },
    { token: 'b', tags: [], keys: {} },
  ],
}

/** Changes that overlap, and their result value by value. */
const overlapping = {
  'a deleted item and a new one, by id': [
    { tasks: [post] },
    { tasks: [milk, post, call] },
    { tasks: [post, call] },
  ],
  'different fields of one item': [
    { tasks: [{ ...milk, done: true }, post] },
    { tasks: [post, { ...milk, title: 'oat milk' }] },
    { tasks: [{ id: 1, title: 'oat milk', done: true }, post] },
  ],
  'a deleted item and new ones, by value': [
    { tags: ['work', 'gym'] },
    { tags: ['home', 'work', 'shop'] },
    { tags: ['gym', 'shop', 'work'] },
  ],
  'the same deletion from a list': [
    { tags: ['work'], token: 'b' },
    { tags: ['work'] },
    { tags: ['work'], token: 'b' },
  ],
  'the same increment': [{ count: 2, token: 'b' }, { count: 2 }, { count: 2, token: 'b' }],
  'two changes to a pair': [{ range: [2, 5] }, { range: [3, 5] }, { range: [3, 5] }],
  'an earlier return to the default': [{ token: null }, { token: 'c' }, { token: 'c' }],
  'a later return to the default': [{ token: 'b' }, { token: null }, { token: null }],
  'two texts, beside other changes': [
    { token: 'b', tags: ['home'] },
    { token: 'c', keys: { save: 's' } },
    { token: 'c', tags: ['home'], keys: { save: 's' } },
  ],
}

timedContract((world) => {
  const seeded = (state = shared) => {
    const w = world()
    w.seed(state, 0)
    return w
  }

  describe.each(byDefault)('%s', (_, meet) => {
    test.each(Object.entries(overlapping))(
      'M2 after %s, the later save is used whole',
      async (_, [first, last]) => {
        expect(await meet(seeded(), first, last)).toEqual({ ...shared, ...last })
      },
    )
  })

  describe.each(byValue.slice(-3))('%s', (_, meet) => {
    test.each(Object.entries(overlapping))('M3 merges %s', async (_, [first, last, merged]) => {
      expect(sorted(await meet(seeded(), first, last))).toEqual({ ...shared, ...merged })
    })
  })

  describe.each([...byDefault, byValue.at(-1)])('%s', (_, meet) => {
    test.each(Object.entries(joins))('M1 joins %s', async (_, [first, last, merged]) => {
      expect(sorted(await meet(seeded(), first, last))).toEqual({ ...shared, ...merged })
    })

    test('M1 two new items with one id are not fused', async () => {
      const [mine, theirs] = [
        { id: 3, title: 'mine', due: 'today' },
        { id: 3, title: 'theirs', done: true },
      ]
      const { tasks } = await meet(
        seeded(),
        { tasks: [milk, post, mine] },
        { tasks: [milk, post, theirs] },
      )
      const added = tasks.filter(({ id }) => id === 3)
      expect(added).toContainEqual(theirs)
      for (const task of added) expect([mine, theirs]).toContainEqual(task)
    })

    test('M1 I3 a key named __proto__ is merged as data', async () => {
      const odd = JSON.parse('{"save":"s","quit":"q","__proto__":{"admin":true}}')
      const { keys } = await meet(seeded(), { keys: odd }, { keys: { save: 's' } })
      expect(Object.keys(keys).sort()).toEqual(['__proto__', 'save'])
      expect([keys.admin, {}.admin]).toEqual([undefined, undefined])
    })
  })

  describe.each(Object.entries(openers))('after %s', (_, open) => {
    test('M2 conflicts are reported by path, and the losing side is a backup', async () => {
      const w = seeded()
      const [old, current] = await open(w)
      await current.edit({ token: 'loser', look: { dark: true, font: 'mono' } })
      await old.edit({ token: 'winner', look: { dark: false, font: 'script' } })
      const app = await w.start(newer)
      expect([...app.report().conflicts].sort()).toEqual(['look.font', 'token'])
      expect((await finish(app.backups())).join()).toContain('loser')
      expect((await w.start(newer)).report().conflicts).toEqual([])
    })

    test('M1 a result that the schema refuses gives way to the record', async () => {
      const w = seeded()
      const schema = z.looseObject({ tags: z.array(z.string()).max(3) })
      const release = { defaults, migrations: newer.migrations.validate(schema) }
      const [old, current] = await open(w, release)
      await current.edit({ tags: ['home', 'work', 'gym'] })
      await old.edit({ tags: ['home', 'work', 'shop'], token: 'b' })
      expect((await w.start(release)).state()).toEqual({ ...shared, tags: ['home', 'work', 'gym'] })
    })

    test('M1 a step converts each value once', async () => {
      const w = seeded()
      const shout = convert('look.font', (font) => `${font}!`)
      const release = { defaults, migrations: older.migrations.step('shout', shout) }
      const [old] = await open(w, release)
      await old.edit({ token: 'b' })
      const { look, token } = (await w.start(release)).state()
      expect([look.font, token]).toEqual(['serif!', 'b'])
    })

    test('M1 values that a step makes anew at each run are no change', async () => {
      const w = seeded()
      let runs = 0
      const stamping = (draft) => {
        draft.look.since = ++runs
        for (const task of draft.tasks) task.since = runs
      }
      const release = { defaults, migrations: older.migrations.step('since', stamping) }
      const [old, current] = await open(w, release)
      const upgraded = current.state()
      await old.edit({ token: 'b' })
      const app = await w.start(release)
      expect([app.state(), app.report().conflicts]).toEqual([{ ...upgraded, token: 'b' }, []])
    })
  })

  test('M1 ids that a step gives to items do not double them', async () => {
    const w = seeded({ ...shared, tasks: [{ title: 'milk' }, { title: 'post' }] })
    let nextId = 1
    const numbering = (draft) => {
      for (const task of draft.tasks) task.id = nextId++
    }
    const release = { defaults, migrations: older.migrations.step('ids', numbering) }
    const [stale] = await openers['a stale tab'](w, release)
    await stale.edit({ tasks: [...stale.state().tasks, { title: 'call' }] })
    const { tasks } = sorted((await w.start(release)).state())
    expect(tasks).toEqual([
      { id: 1, title: 'milk' },
      { id: 2, title: 'post' },
      { id: expect.any(Number), title: 'call' },
    ])
  })

  test("M1 a stale tab's new item goes through the steps", async () => {
    const w = seeded()
    const release = { defaults, migrations: older.migrations.step('due', add('tasks.*.due', null)) }
    const [stale] = await openers['a stale tab'](w, release)
    await stale.edit({ tasks: [milk, post, call] })
    const { tasks } = (await w.start(release)).state()
    expect(tasks).toEqual([milk, post, call].map((task) => ({ ...task, due: null })))
  })

  test('M1 what a rollback read is merged as it was read, if the steps fail on it', async () => {
    const w = seeded()
    const split = convert('token', (token) => ({ value: token.toUpperCase() }))
    const release = { defaults, migrations: older.migrations.step('split', split) }
    const [old] = await openers['a rollback'](w, release)
    await old.edit({ tags: ['home'] })
    const expected = { ...shared, token: { value: 'FIRST' }, tags: ['home'] }
    const app = await w.start(release)
    expect(app.state()).toEqual(expected)
    expect((await finish(app.backups())).map(([reason]) => reason)).toContain('recovery')
  })

  describe('a stale tab that goes on saving after a merge', () => {
    const mergeOnce = async () => {
      const w = seeded()
      const [stale] = await openers['a stale tab'](w)
      await stale.edit({ tasks: [milk, post, call], tags: ['home', 'work', 'gym'], token: 'b' })
      const current = await w.start(newer)
      expect(current.state()).toEqual(stale.state())
      return { w, stale, current }
    }

    test('K4 does not bring back what has been deleted since', async () => {
      const { w, stale, current } = await mergeOnce()
      await current.edit({ tasks: [post], tags: ['work'] })
      await stale.edit({ token: 'c' })
      expect((await w.start(newer)).state()).toMatchObject({
        tasks: [post],
        tags: ['work'],
        token: 'c',
      })
    })

    test('K4 does not undo a later change, merge after merge', async () => {
      const { w, stale, current } = await mergeOnce()
      await current.edit({ token: 'c', tasks: [milk] })
      for (const end of [6, 7, 8]) {
        await stale.edit({ range: [1, end] })
        const { token, tasks, range } = (await w.start(newer)).state()
        expect([token, tasks, range]).toEqual(['c', [milk], [1, end]])
      }
    })

    test('K4 can delete what it added before the merge', async () => {
      const { w, stale } = await mergeOnce()
      await stale.edit({ tasks: [milk, post] })
      expect((await w.start(newer)).state().tasks).toEqual([milk, post])
    })
  })
})
