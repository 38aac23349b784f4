import { createRequire } from 'node:module'
import { add, adopt, replace, upgrade, upgradeSync } from 'carryover'
import { produce } from 'immer'
import { describe, expect, test, vi } from 'vitest'
import { chain, failed, frozen, type Loose, ok, tick } from './helpers'

const { createMigrate } = createRequire(import.meta.url)('redux-persist')
const adopting = (steps: Loose, version: number) => chain({ from: adopt(steps, version) })

/** 250 steps from 0, with gaps, in the styles that real manifests mix. */
function manifestOf(protect: <T>(constant: T) => T) {
  const styles = [
    (n: number) => (state: Loose) => ({ ...state, log: [...state.log, n] }),
    (n: number) => (state: Loose) => {
      state.log.push(n)
      return state
    },
    (n: number) => (state: Loose) => {
      state.settings[`s${n}`] = n
      return { ...state }
    },
    (n: number) => {
      const constant = protect({ providers: [{ id: n }] })
      return (state: Loose) => ({ ...state, llm: constant })
    },
    (n: number) => (state: Loose) => {
      state.llm?.providers.push({ id: n })
      return state
    },
    (n: number) => (state: Loose) => ({ ...state, [`from${n}`]: state._persist.version }),
  ]
  return Object.fromEntries(
    Array.from({ length: 250 }, (_, i) => {
      const version = i + Math.floor(i / 10)
      return [version, styles[i % styles.length]?.(version)]
    }),
  )
}

describe('S8 a manifest', () => {
  test.each([-1, 0, 3, 10, 137, 272, 273, 279])(
    'of 250 steps gives what createMigrate gives, from version %i',
    async (version) => {
      const state = { log: [], settings: {} }
      const { _persist, ...expected } = await createMigrate(manifestOf((constant) => constant))(
        { ...structuredClone(state), _persist: { version, rehydrated: true } },
        280,
      )
      const result = ok(upgradeSync(adopting(manifestOf(frozen), 280), frozen({ state, version })))
      expect(result.state).toEqual(expected)
      expect(result.version).toBe(280)
    },
  )

  test('runs step 0 for a record with no version, and no step above its version', () => {
    const steps = { 10: () => ({ n: 10 }), 2: () => ({ n: 2 }), 0: () => ({}), 11: () => ({}) }
    expect(ok(upgradeSync(adopting(steps, 10), { state: {} })).steps).toEqual([
      'adopted-0',
      'adopted-2',
      'adopted-10',
    ])
  })

  test('may be a list, as createMigrate allows', () => {
    const migrations = adopting([() => ({ n: 0 }), (s: Loose) => ({ n: s.n + 1 })], 1)
    expect(ok(upgradeSync(migrations, { state: {} })).state).toEqual({ n: 1 })
  })

  test('may mutate and return nothing, wait, and write _persist', async () => {
    const steps = {
      1: async (state: Loose) => {
        await tick()
        state._persist.note = 'kept'
      },
      2: (state: Loose) => {
        state.note = state._persist.note
      },
    }
    const result = ok(await upgrade(adopting(steps, 2), { state: {}, version: 0 }))
    expect(result.state).toEqual({ note: 'kept' })
  })

  test('S5 does not change a constant that an earlier step inserted', () => {
    const constant = { list: [1] }
    const steps = { 1: () => ({ part: constant }), 2: (s: Loose) => void s.part.list.push(2) }
    const migrations = adopting(steps, 2).step('next', add('part.n', 1))
    expect(ok(upgradeSync(migrations, { state: {}, version: 0 })).state).toEqual({
      part: { list: [1, 2], n: 1 },
    })
    expect(constant).toEqual({ list: [1] })
  })

  test('names the step that throws', () => {
    const migrations = adopting({ 4: (state: Loose) => state.missing.field }, 5)
    expect(failed(upgradeSync(migrations, { state: {}, version: 0 }))).toMatchObject({
      code: 'step-failed',
      step: 'adopted-4',
    })
  })

  test('S7 wrapped in createMigrate is a mistake, since it would run old steps again', () => {
    expect(() => adopt(createMigrate({}), 3)).toThrow(/Leave out createMigrate/)
  })
})

describe('S8 a manifest on a large state', () => {
  const rowsOf = () => Array.from({ length: 2500 }, (_, id) => ({ id, tags: [] }))
  const start = () => ({ rows: rowsOf(), byId: { ...rowsOf() }, app: { look: {} } })
  const upgraded = (steps: Loose) =>
    ok(upgradeSync(adopting(steps, 9), frozen({ state: start(), version: 0 }))).state

  test.each<[string, (n: number) => Loose]>([
    ['return copies', (n) => (s: Loose) => ({ ...s, app: { ...s.app, n } })],
    ['mutate', (n) => (s: Loose) => void Object.assign(s.app, { n })],
    ['wait', (n) => async (s: Loose) => tick().then(() => ({ ...s, n }))],
  ])('copies no large slice that is left alone by steps that %s', async (_, step) => {
    const seen: Loose[] = []
    const look = (s: Loose) => {
      const copy = { ...s }
      seen.push(copy)
      return copy
    }
    const steps = { 1: look, 2: step(2), 3: step(3), 4: look }
    ok(await upgrade(adopting(steps, 4), { state: start(), version: 0 }))
    expect(seen[1].rows).toBe(seen[0].rows)
    expect(seen[1].byId).toBe(seen[0].byId)
  })

  const insertions: [string, (s: Loose, constant: object) => unknown, (s: Loose) => Loose][] = [
    [
      'mutates an item',
      (s, c) => void Object.assign(s.rows[250], { tags: c }),
      (s) => s.rows[250].tags,
    ],
    [
      'mutates an entry',
      (s, c) => void Object.assign(s.byId[250], { tags: c }),
      (s) => s.byId[250].tags,
    ],
    ['sets a large slice', (s, c) => Object.assign(s, { rows: c }), (s) => s.rows],
    ['copies an item', (s, c) => ({ ...s, rows: s.rows.with(250, { c }) }), (s) => s.rows[250].c],
    [
      'mutates an item and spreads',
      (s, c) => Object.assign(s.rows[250], { tags: c }) && { ...s },
      (s) => s.rows[250].tags,
    ],
    [
      'mutates a small slice of its copy',
      ({ ...s }, c) => Object.assign(s.app.look, { c }) && s,
      (s) => s.app.look.c,
    ],
    ['wraps the state', (s, c) => ({ old: Object.assign(s, { c }) }), (s) => s.old.c],
  ]

  describe.each(insertions)('where a step %s', (_, insert, find) => {
    test.each([frozen, (x: Loose) => x, Object.freeze])(
      'S5 the next changes no constant (%#)',
      (protect) => {
        const constant = protect([{ n: 1 }])
        const state = upgraded({
          1: (s: Loose) => insert(s, constant),
          2: (s: Loose) => ({ ...s }),
          3: (s: Loose) => void find(s)[0].n++,
        })
        expect(find(state)).toEqual([{ n: 2 }])
        expect(constant).toEqual([{ n: 1 }])
      },
    )
  })

  test('a step may write to what the produce of the one before has frozen', () => {
    const state = upgraded({
      1: produce((draft: Loose) => void Object.assign(draft.app, { n: 1 })),
      2: (s: Loose) => void s.rows[250].tags.push('a'),
      3: produce(() => {}),
      4: (s: Loose) => void s.rows[250].tags.push('b'),
    })
    expect([state.app.n, state.rows[250].tags]).toEqual([1, ['a', 'b']])
  })

  test('steps may clone, serialize and delete its slices, and leave plain fields', () => {
    const state = upgraded({
      1: (s: Loose) => structuredClone(s),
      2: (s: Loose) => JSON.parse(JSON.stringify(s)),
      3: (s: Loose) => void delete s.byId,
      4: () => {},
    })
    expect(state).toEqual({ rows: rowsOf(), app: { look: {} } })
    expect(Object.getOwnPropertyDescriptor(state, 'rows')).toMatchObject({ writable: true })
  })

  test("S5 a nested manifest changes no constant that its parent's step inserted", () => {
    const constant = { list: [1] }
    const migrations = chain()
      .step(
        's',
        replace(() => ({ part: constant })),
      )
      .nest('part', adopting({ 0: (s: Loose) => void s.list.push(2) }, 0).step('x'))
    const stamp = { format: 1, from: 0, steps: [], nested: { part: { from: -1, steps: [] } } }
    const result = upgradeSync(migrations, { state: {}, version: 0, carryover: stamp })
    expect([ok(result).state.part, constant]).toEqual([{ list: [1, 2] }, { list: [1] }])
  })
})

describe('S8 a Zustand migrate', () => {
  const migrate = (state: Loose, version: number) => {
    state.calls = [...(state.calls ?? []), version]
    return state
  }
  const migrations = adopting(migrate, 3).step('next', add('n', 1))

  test.each([
    [undefined, { calls: [0], n: 1 }],
    [2, { calls: [2], n: 1 }],
    [3, { n: 1 }],
    [4, {}],
  ])('is called at most once, with the stored version %j', (version, state) => {
    const result = ok(upgradeSync(migrations, frozen({ state: {}, version })))
    expect(result.state).toEqual(state)
    expect(ok(upgradeSync(migrations, result))).toMatchObject({ version: 4, steps: [] })
  })
})

test('S8 in development, a manifest entry above the version is warned of', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const manifest = { 1: (state) => state, 2: (state) => state }
  adopt(manifest, 2)
  expect(warn).not.toHaveBeenCalled()
  adopt(manifest, 1)
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/entry 2 never runs.*version 1/)]])
  warn.mockRestore()
})
