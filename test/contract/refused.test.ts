import { combineReducers, combineSlices, configureStore, createSlice } from '@reduxjs/toolkit'
import { convert, defineMigrations, rename } from 'carryover'
import { persistReducer } from 'carryover/redux'
import { persistStore } from 'redux-persist'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { DAY, skip } from './contract'
import { finish, idle, logged, timedContract } from './timed'

const none = defineMigrations()

const defaults = { unit: 'km', runs: [], goals: {}, visits: 0 }
const jog = { id: 1, length: 5 }
const ultra = { id: 2, length: 160 }
const stored = { unit: 'mi', runs: [jog, ultra], goals: { may: 40, june: 400 }, visits: 1 }
const repaired = { unit: 'km', runs: [jog], goals: { may: 40 }, visits: 1 }

const shapeWith = (unit, length) => ({
  unit,
  runs: z.array(z.object({ id: z.number(), length })),
  goals: z.record(z.string(), length),
  visits: z.number(),
})
const tight = shapeWith(z.enum(['km', 'm']), z.number().max(100))
const loose = shapeWith(z.string(), z.number())
const checking = (shape, chain = none) => ({
  defaults,
  migrations: chain.validate(z.object(shape)),
})
const tooStrict = checking(tight)
const mended = checking(loose)

const byId = (state) => ({ ...state, runs: [...state.runs].sort((a, b) => a.id - b.id) })

const defaultsTests = (world) => {
  const restart = async (options, patch, next = options) => {
    const w = world()
    await (await w.start(options)).edit(patch)
    await (await w.start(next)).edit({ visits: 1 })
    return (await w.start(next)).state()
  }
  const withDefaults = (state, migrations = none) => ({
    defaults: { ...state, visits: 0 },
    migrations,
  })

  test.each([
    ['no schema', none],
    ['a schema', none.validate(z.looseObject({ keys: z.record(z.string(), z.string()) }))],
  ])('V2 with %s, a default entry that the user deleted stays deleted', async (_, migrations) => {
    const options = withDefaults({ keys: { save: 's', quit: 'q' } }, migrations)
    expect((await restart(options, { keys: { save: 'w' } })).keys).toEqual({ save: 'w' })
  })

  test('V2 a default that a later release adds is filled, beside one that stays deleted', async () => {
    const before = withDefaults({ editor: { keys: { save: 's', quit: 'q' } } })
    const after = withDefaults({ editor: { keys: { save: 's', quit: 'q', find: 'f' }, wrap: 80 } })
    const { editor } = await restart(before, { editor: { keys: {} } }, after)
    expect(editor).toEqual({ keys: { find: 'f' }, wrap: 80 })
  })

  test('V2 a deleted entry stays deleted through an upgrade', async () => {
    const state = { keys: { save: 's', quit: 'q' } }
    const upgraded = withDefaults(
      state,
      none.step('next', () => {}),
    )
    const { keys } = await restart(withDefaults(state), { keys: { quit: 'x' } }, upgraded)
    expect(keys).toEqual({ quit: 'x' })
  })

  test('V2 one member of a union does not get the fields of another', async () => {
    const options = withDefaults({ proxy: { kind: 'manual', host: '', port: 8080 } })
    expect((await restart(options, { proxy: { kind: 'off' } })).proxy).toEqual({ kind: 'off' })
  })

  test('V2 a record with no stamp gets every missing default', async () => {
    const w = world()
    w.seed({ keys: { save: 'w' } }, 0)
    const app = await w.start(withDefaults({ keys: { save: 's', quit: 'q' } }))
    expect(app.state()).toEqual({ keys: { save: 'w', quit: 'q' }, visits: 0 })
  })
}

const refusedTests = (world) => {
  /** A world in which the release that is too strict has run, and saved `patch`. */
  const afterRepair = async (patch = { visits: 2 }, options = {}) => {
    const w = world()
    w.seed(stored, 0)
    const app = await w.start({ ...tooStrict, ...options })
    expect(app.state()).toEqual(repaired)
    await app.edit(patch)
    return { w, app }
  }

  test.each([{}, { backups: false }])(
    'V3 refused values outlast many saves, and are back with the fix (%o)',
    async (options) => {
      const { w } = await afterRepair({ visits: 2 }, options)
      const walk = { id: 3, length: 1 }
      for (const visits of [3, 4, 5, 6]) {
        await (await w.start({ ...tooStrict, ...options })).edit({ visits, runs: [jog, walk] })
      }
      const app = await w.start({ ...mended, ...options })
      expect(byId(app.state())).toEqual({ ...stored, runs: [jog, ultra, walk], visits: 6 })
      expect(app.report().repaired).toEqual([])
    },
  )

  test('V3 so are stripped fields, at the top and inside an item', async () => {
    const w = world()
    const state = { ...repaired, runs: [{ ...jog, route: 'river' }], shoes: ['red'] }
    w.seed(state, 0)
    const app = await w.start(mended)
    expect(app.state()).toEqual(repaired)
    await app.edit({ runs: [{ id: 0, length: 2 }, jog] })
    const next = await w.start({ defaults, migrations: none })
    expect(next.state()).toEqual({ ...state, runs: [{ id: 0, length: 2 }, ...state.runs] })
  })

  test('V3 later steps run on what was refused', async () => {
    const { w } = await afterRepair()
    const chain = none.step(
      'metres',
      convert('runs.*.length', (km) => km * 1000),
    )
    const { runs } = byId((await w.start(checking(loose, chain))).state())
    expect(runs.map(({ length }) => length)).toEqual([5000, 160_000])
  })

  test('V3 a refused value moves with a rename, while it is still refused', async () => {
    const { w } = await afterRepair()
    const renamed = ({ goals, ...shape }) => ({
      defaults: { unit: 'km', runs: [], targets: {}, visits: 0 },
      migrations: none
        .step('targets', rename('goals', 'targets'))
        .validate(z.object({ ...shape, targets: goals })),
    })
    await (await w.start(renamed(tight))).edit({ visits: 3 })
    expect((await w.start(renamed(loose))).state().targets).toEqual(stored.goals)
  })

  test('V3 a step that fails on a refused value runs without it', async () => {
    const w = world()
    w.seed({ ...repaired, runs: [jog, null] }, 0)
    await (await w.start(mended)).edit({ visits: 2 })
    const chain = none.step('double', (draft) => {
      for (const run of draft.runs) run.length *= 2
    })
    const app = await w.start(checking(loose, chain))
    expect([app.report().status, app.state().runs]).toEqual(['upgraded', [{ id: 1, length: 10 }]])
  })

  test.each([
    ['replaces it', { unit: 'm', goals: { may: 40, june: 50 } }],
    ['empties what holds it', { runs: [], goals: {} }],
    ['returns the whole state to its defaults', defaults],
  ])('V3 a refused value goes when the user %s', async (_, patch) => {
    const { w } = await afterRepair(patch)
    expect(byId((await w.start(mended)).state())).toEqual({ ...stored, ...patch })
  })

  test('V3 a replaced value does not return when the user goes back to the default', async () => {
    const { w, app } = await afterRepair({ unit: 'm' })
    await app.edit({ unit: 'km' })
    expect((await w.start(mended)).state().unit).toBe('km')
  })

  test.each([
    [29, stored],
    [31, repaired],
  ])('V3 it goes only at a load that still refuses it after 30 days (%i)', async (days, state) => {
    const { w } = await afterRepair()
    for (const wait of [15, days - 15]) {
      skip(wait * DAY)
      await (await w.start(tooStrict)).edit({ visits: wait + 100 })
    }
    expect(byId((await w.start(mended)).state())).toEqual({ ...state, visits: days + 85 })
  })

  test('V3 absence alone does not end it', async () => {
    const { w } = await afterRepair()
    skip(400 * DAY)
    expect(byId((await w.start(mended)).state())).toEqual({ ...stored, visits: 2 })
  })

  test('V3 the record is copied when this first happens, and not again', async () => {
    const { w } = await afterRepair()
    await (await w.start(tooStrict)).edit({ visits: 3 })
    const backups = await finish((await w.start(tooStrict)).backups())
    expect(backups.map(([, text]) => text)).toEqual([w.host.record(stored, 0)])
  })

  test('V3 with no room for the copy, saving goes on', async () => {
    const w = world()
    w.seed({ ...stored, unit: 'x'.repeat(5000) }, 0)
    w.storage.fill({ room: 2000 })
    await (await w.start(tooStrict)).edit({ visits: 2 })
    expect(w.stored().state).toMatchObject({ unit: 'x'.repeat(5000), visits: 2 })
  })

  test('V3 a repair is logged only if there is no onReport', async () => {
    const output = () => `${logged()}${vi.mocked(console.warn).mock.calls.join()}`
    await afterRepair()
    expect(output()).toBe('')
    await afterRepair({}, { onReport: undefined })
    expect(output()).toContain('unit')
  })

  test.each([
    { bad: 4, good: 0, code: undefined },
    { bad: 20, good: 30, code: undefined },
    { bad: 20, good: 2, code: 'invalid' },
  ])('V3 $bad bad values beside $good good ones give the error $code', async (counts) => {
    const w = world()
    const list = [...Array(counts.bad).fill('text'), ...Array(counts.good).fill(1)]
    w.seed({ list }, 0)
    const migrations = none.validate(z.object({ list: z.array(z.number()) }))
    const app = await w.start({ defaults: { list: [] }, migrations })
    expect(app.report().error?.code).toBe(counts.code)
  })
}

const sliceTests = (world) => {
  const counter = (name) =>
    createSlice({ name, initialState: { n: 0 }, reducers: { up: ({ n }) => ({ n: n + 1 }) } })
  const [main, lazy] = [counter('main'), counter('lazy')]
  const configOf = (w) => ({ key: 'app', storage: w.storage, migrations: none })

  /** Starts on the main slice alone, and saves a change to it. */
  const startMain = async (w, root = combineSlices(main)) => {
    const reducer = persistReducer(configOf(w), root)
    const store = configureStore({ reducer, middleware: () => [] })
    const persistor = persistStore(store)
    await idle()
    store.dispatch(main.actions.up())
    await idle()
    return { store, persistor, root, handle: reducer.carryover }
  }
  const seeded = () => {
    const w = world()
    w.seed({ main: { n: 10 }, lazy: { n: 20 } }, 0)
    return w
  }

  test('V3 a slice that no reducer claims stays in the record, start after start', async () => {
    const w = seeded()
    for (let start = 0; start < 3; start++) await startMain(w)
    expect(w.stored().state).toEqual({ main: { n: 13 }, lazy: { n: 20 } })
  })

  test.each([
    ['inject()', ({ root }) => root.inject(lazy)],
    [
      'replaceReducer()',
      ({ store, persistor }, w) => {
        const both = combineReducers({ main: main.reducer, lazy: lazy.reducer })
        store.replaceReducer(persistReducer(configOf(w), both))
        persistor.persist()
      },
    ],
  ])('V3 a reducer added with %s receives its slice', async (_, addReducer) => {
    const w = seeded()
    const app = await startMain(w)
    addReducer(app, w)
    await idle()
    app.store.dispatch(lazy.actions.up())
    await idle()
    expect(app.store.getState()).toMatchObject({ main: { n: 11 }, lazy: { n: 21 } })
    expect(w.stored().state).toEqual({ main: { n: 11 }, lazy: { n: 21 } })
  })

  test('V3 K10 a reducer added after a reset receives nothing', async () => {
    const w = seeded()
    const { store, root, handle } = await startMain(w)
    await finish(handle.reset())
    root.inject(lazy)
    store.dispatch(lazy.actions.up())
    await idle()
    expect(w.stored().state).toEqual({ main: { n: 0 }, lazy: { n: 1 } })
  })
}

timedContract((world, host) => {
  describe('deleted defaults', () => defaultsTests(world))
  describe('refused values', () => refusedTests(world))
  // Redux Toolkit 1 has no `combineSlices`.
  if (host.name === 'redux' && combineSlices) describe('unclaimed slices', () => sliceTests(world))
})

timedContract((world) => {
  test('V3 a refused item that the user adds again is there once', async () => {
    const w = world()
    const tags = (tag) => ({ ...checking({ tags: z.array(tag) }), defaults: { tags: [] } })
    w.seed({ tags: ['groceries', 'tea'] }, 0)
    await (await w.start(tags(z.string().max(5)))).edit({ tags: ['tea', 'groceries'] })
    expect((await w.start(tags(z.string()))).state().tags).toEqual(['tea', 'groceries'])
  })

  const named = z.object({ id: z.number().optional(), name: z.string() })
  const [a, b] = [{ name: 'a' }, { name: 'b' }]
  const withCard = (holder) => ({ ...holder, card: '4111' })

  test.each([
    ['an object that the defaults have', a, withCard(a), b, true],
    ['an object with the same id', null, withCard({ id: 1, ...a }), { id: 1, ...b }, true],
    ['an item that has only moved', [], [withCard(a)], [b, a], true],
    ['an object that replaces its holder', null, withCard(a), b, false],
    ['an object with another id', null, withCard({ id: 1, ...a }), { id: 2, ...a }, false],
    ['the item with no id that takes its place', [], [withCard(a)], [b], false],
  ])('V3 whether a stripped field is in %s', async (_, fallback, before, after, stays) => {
    const w = world()
    w.seed({ value: before }, 0)
    const value = Array.isArray(fallback) ? z.array(named) : named.nullable()
    const app = await w.start({ ...checking({ value }), defaults: { value: fallback } })
    await app.edit({ value: after })
    expect(w.everything().includes('4111')).toBe(stays)
  })
})
