import { add, convert, rename, replace, upgrade, upgradeSync } from 'carryover'
import fc from 'fast-check'
import { isDraft, produce } from 'immer'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, failed, frozen, type Loose, log, ok, tick } from './helpers'

const run = (state: unknown, ...changes: Loose[]) =>
  upgradeSync(chain().step('s', ...changes), { state, version: 0 })

const parts = (value: unknown): object[] =>
  value && typeof value === 'object'
    ? [
        value,
        ...(value instanceof Map || value instanceof Set
          ? [...value.values()]
          : Object.values(value)
        ).flatMap(parts),
      ]
    : []

describe('S4', () => {
  test('async steps are awaited in order, and a draft outlives an await', async () => {
    const migrations = chain()
      .step('a', async (draft: Loose) => {
        draft.log.push('a1')
        await tick()
        draft.log.push('a2')
      })
      .step('b', log('b'))
      .step(
        'c',
        replace(async (old: Loose) => tick().then(() => ({ log: [...old.log, 'c'] }))),
      )
    const record = { state: { log: [] }, version: 0 }
    const results = await Promise.all([upgrade(migrations, record), upgrade(migrations, record)])
    for (const result of results) expect(ok(result).state.log).toEqual(['a1', 'a2', 'b', 'c'])
  })

  test('a step that rejects is step-failed', async () => {
    const cause = new Error('offline')
    const migrations = chain().step('a', () => Promise.reject(cause))
    expect(failed(await upgrade(migrations, { state: {} }))).toMatchObject({ step: 'a', cause })
  })

  test.each([
    ['a recipe', chain().step('a', () => Promise.reject(new Error('unheard'))), 'a'],
    ['an ensure', chain().ensure(async () => {}), 'ensure'],
    ['a function', chain().validate(async (state: unknown) => state), 'validate'],
    ['a schema', chain().validate(z.object({}).refine(async () => true)), 'validate'],
  ])('upgradeSync says to use upgrade when %s waits', (_, migrations, step) => {
    const error = failed(upgradeSync(migrations, { state: {} }))
    expect(error).toMatchObject({ code: 'step-failed', step })
    expect(error.message).toMatch(/^Step ".*had to wait\. Use upgrade\(\)/)
  })
})

describe('S5', () => {
  test('the input is neither changed nor frozen, even when a later step fails', () => {
    const state = { look: { size: 1 }, tasks: [{ id: 1 }] }
    const changes = [add('tasks.*.done', false), (d: Loose) => d.look.size++, rename('look', 'ui')]
    const result = ok(run(state, ...changes))
    failed(run(state, ...changes, (d: Loose) => d.missing.field))
    expect(state).toEqual({ look: { size: 1 }, tasks: [{ id: 1 }] })
    expect([...parts(state), ...parts(result.state)].filter(Object.isFrozen)).toEqual([])
  })

  test.each<[string, (constant: object) => Loose]>([
    ['a recipe', (constant) => (d: Loose) => (d.look = constant)],
    ['replace', (constant) => replace(() => ({ look: constant }))],
    ['convert', (constant) => convert('look', () => constant)],
    ['add', (constant) => add('look.font', (constant as Loose).font)],
  ])('a constant that %s inserts is neither changed nor frozen', (_, insert) => {
    const constant = { font: { size: 1 } }
    const later = [add('look.font.bold', true), (d: Loose) => (d.look.font.bold = true)]
    for (const change of later) {
      const { state } = ok(run({ look: {} }, insert(constant), change))
      expect(state).toEqual({ look: { font: { size: 1, bold: true } } })
      expect(constant).toEqual({ font: { size: 1 } })
      expect(parts(constant).filter(Object.isFrozen)).toEqual([])
    }
  })

  test('an object that is in the state twice is changed in one place only', () => {
    const shared = { n: 1 }
    const bump = convert('a.n', (n: number) => n + 1)
    const expected = { a: { n: 2 }, b: { n: 1 } }
    expect(ok(run({ a: shared, b: shared }, bump)).state).toEqual(expected)
    expect(ok(run({ a: shared }, (d: Loose) => (d.b = d.a), bump)).state).toEqual(expected)
  })

  test('no draft escapes when one part is put into two new objects', () => {
    const recipe = (d: Loose) => {
      d.a = { x: d.c }
      d.b = [d.c, { x: d.c }]
    }
    expect(ok(run({ c: {} }, recipe)).state).toEqual({ a: { x: {} }, b: [{}, { x: {} }], c: {} })
  })

  test('no draft escapes, however a recipe moves and wraps its parts', () => {
    const key = fc.constantFrom('a', 'b', 'c', 'd')
    const wraps = [
      (x: unknown) => x,
      (x: unknown) => ({ x }),
      (x: unknown) => [x, { x }],
      (x: unknown) => new Map([['x', x]]),
      (x: unknown) => new Set([x]),
      (x: Loose) => ({ ...x }),
      () => undefined,
    ]
    const moves = fc.array(fc.tuple(key, key, fc.constantFrom(...wraps)), { maxLength: 6 })
    fc.assert(
      fc.property(moves, (list) => {
        const start = () => ({ a: { n: { deep: 1 } }, b: [{ n: 2 }], c: { n: 3 } })
        const recipe = (state: Loose) => {
          for (const [to, from, wrap] of list) state[to] = wrap(state[from])
        }
        const expected = start()
        recipe(expected)
        const { state } = ok(run(start(), recipe))
        expect(parts(state).filter(isDraft)).toEqual([])
        expect(state).toEqual(expected)
      }),
      { numRuns: 3000 },
    )
  })

  test('Map, Set and Date survive steps and defaults', () => {
    const state = { byId: new Map([[1, { n: 1 }]]), tags: new Set(['a']), at: new Date(5) }
    const migrations = chain().step('s', add('x', 1), (d: Loose) => {
      d.byId.get(1).n++
      d.tags.add('b')
      d.at.setTime(6)
    })
    const defaults = { byId: new Map([[9, { n: 9 }]]), seen: new Set([1]) }
    const result = ok(upgradeSync(migrations, { state }, { defaults }))
    expect(result.state).toEqual({
      byId: new Map([[1, { n: 2 }]]),
      tags: new Set(['a', 'b']),
      at: new Date(6),
      seen: new Set([1]),
      x: 1,
    })
    expect(result.state.seen).not.toBe(defaults.seen)
    expect(state).toEqual({ byId: new Map([[1, { n: 1 }]]), tags: new Set('a'), at: new Date(5) })
  })

  test("the app's own immer still freezes", () => {
    ok(run({}, () => {}))
    expect(Object.isFrozen(produce({ n: 1 }, (draft) => void draft.n++))).toBe(true)
  })
})

describe('S6', () => {
  test.each<[Loose, object]>([
    [(d: Loose) => (d.size = 2), { size: 2 }],
    [(d: Loose) => (d.look ??= {}), { look: {} }],
    [(d: Loose) => (d.list ??= []), {}],
    [(d: Loose) => (d.list = d.list.filter((item: Loose) => item.n)), {}],
    [(d: Loose) => (d.list[0].more = { list: [] }), { list: [{ n: 1, more: { list: [] } }] }],
    [(d: Loose) => (d.set = new Set(d.list)), { set: new Set([{ n: 1 }]) }],
    [(d: Loose) => d.list.pop(), { list: [] }],
    [(d: Loose) => d.dates.pop(), { dates: [] }],
    [(d: Loose) => Object.assign(d, { size: 3 }), { size: 3 }],
    [async (d: Loose) => (d.look = { a: 1 }), { look: { a: 1 } }],
  ])('%s does what it says', async (recipe, changed) => {
    const state = { size: 1, list: [{ n: 1 }], dates: [new Date(0)] }
    const result = await upgrade(chain().step('s', recipe), { state })
    expect(ok(result).state).toEqual({ ...state, ...changed })
  })

  test.each<Loose>([
    (d: Loose) => ({ ...d, size: 2 }),
    async (d: Loose) => ({ ...d }),
    (d: Loose) => d.list.filter(Boolean),
  ])('%s fails, and points to replace', async (recipe) => {
    const error = failed(await upgrade(chain().step('s', recipe), { state: { list: [] } }))
    expect(error).toMatchObject({ code: 'step-failed', step: 's' })
    expect(error.message).toMatch(/^Step "s" \(version 1\) returned a new object.*replace\(\)/)
  })

  test('old is the state before this recipe', () => {
    const recipe = (d: Loose, old: Loose) => {
      d.size = 'large'
      d.was = old.size
    }
    expect(ok(run({ px: 1 }, rename('px', 'size'), recipe)).state).toEqual({
      size: 'large',
      was: 1,
    })
  })

  test.each([undefined, null, 5])('replace that gives %j fails', (value) => {
    const change = replace(() => value as never)
    expect(failed(run({}, change)).message).toMatch(/gave no state/)
  })
})

describe('ensure', () => {
  test('V1 runs on every load, after steps and defaults and before the schema', () => {
    const migrations = chain()
      .ensure((d: Loose) => d.log.push(`ensure ${d.size}`))
      .step('a', log('a'))
      .validate((state: Loose) => ({ ...state, log: [...state.log, 'schema'] }))
    const load = (version: number) =>
      ok(
        upgradeSync(migrations, frozen({ state: { log: [] }, version }), { defaults: { size: 1 } }),
      )
    expect(load(0).state.log).toEqual(['a', 'ensure 1', 'schema'])
    expect(load(1).state.log).toEqual(['ensure 1', 'schema'])
  })

  test('S1 asks for a write only when a value changed', () => {
    const { settle } = chain().ensure((d: Loose) => (d.tabs = d.tabs.filter(Boolean)))['~engine']
    const ensured = (tabs: string[]) => {
      const task = settle({ tabs }, {})
      let step = task.next()
      while (!step.done) step = task.next(step.value)
      return step.value.ensured
    }
    expect([ensured(['a']), ensured(['a', ''])]).toEqual([false, true])
  })

  test('one that throws is step-failed', () => {
    const migrations = chain().ensure((d: Loose) => d.missing.field)
    expect(failed(upgradeSync(migrations, { state: {} }))).toMatchObject({
      code: 'step-failed',
      step: 'ensure',
    })
  })
})
