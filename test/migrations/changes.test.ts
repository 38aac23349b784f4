import { add, convert, downgrade, remove, rename, upgradeSync } from 'carryover'
import { explainUpgrade } from 'carryover/testing'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, failed, frozen, type Loose, ok } from './helpers'

const run = (state: unknown, change: Loose) =>
  upgradeSync(chain().step('s', change), frozen({ state, version: 0 }))
const double = (n: number) => n * 2

describe('field changes', () => {
  test.each<[string, Loose, unknown, unknown]>([
    ['add makes parents', add('a.b.c', 1), {}, { a: { b: { c: 1 } } }],
    ['add keeps a value', add('a', 1), { a: 0 }, { a: 0 }],
    ['add keeps null', add('a', 1), { a: null }, { a: null }],
    ['add makes no list', add('list.*.a', 1), {}, {}],
    ['add fills each item', add('*.a', 1), [{}, { a: 2 }], [{ a: 1 }, { a: 2 }]],
    ['add enters one item', add('l.1.a', 1), { l: [{}, {}] }, { l: [{}, { a: 1 }] }],
    ['remove leaves an empty parent', remove('a.b'), { a: { b: 1 } }, { a: {} }],
    ['remove takes null', remove('*.b'), { x: { b: null }, y: {} }, { x: {}, y: {} }],
    ['rename moves null', rename('a', 'b.c'), { a: null }, { b: { c: null } }],
    ['rename of nothing makes no parent', rename('a', 'b.c'), {}, {}],
    ['rename of nothing keeps the target', rename('a', 'b'), { b: 2 }, { b: 2 }],
    ['the moved value wins', rename('a', 'b'), { a: 1, b: 2 }, { b: 1 }],
    ['rename wraps', rename('a', 'a.b'), { a: 1 }, { a: { b: 1 } }],
    ['rename unwraps', rename('a.b', 'a'), { a: { b: 1 } }, { a: 1 }],
    ['rename in two levels', rename('*.*.a', '*.*.b'), { x: [{ a: 1 }] }, { x: [{ b: 1 }] }],
    ['keys hold dots', rename(['a.b'], ['c.d', 0]), { 'a.b': 1 }, { 'c.d': { 0: 1 } }],
    ['convert takes each item', convert('l.*', double), { l: [1, 2] }, { l: [2, 4] }],
    ['convert takes each entry', convert('*', double), { a: 1, b: 2 }, { a: 2, b: 4 }],
    ['convert gets null', convert('a', String), { a: null }, { a: 'null' }],
    ['convert passes over nothing', convert('a', String), {}, {}],
  ])('%s', (_, change, before, after) => {
    expect(ok(run(before, change)).state).toStrictEqual(after)
  })

  test('add gives each item a copy of its own', () => {
    const [first, second] = ok(run([{}, {}], add('*.tags', []))).state
    expect(first.tags).not.toBe(second.tags)
  })

  test.each<[() => unknown, RegExp]>([
    [() => add('a.*' as Loose, 1), /must end in a field's name/],
    [() => remove('a.*' as Loose), /must end in a field's name/],
    [() => rename('a.*.b', 'c' as Loose), /same up to their last \*/],
    [() => convert([], String), /use replace/],
  ])('S7 %s throws', (define, message) => {
    expect(define).toThrow(message)
  })
})

describe('add with a function', () => {
  test('calls it for each place that lacks a value, with no arguments', () => {
    const calls: unknown[] = []
    const change = add('lines.*.meta.id', (...args: unknown[]) => calls.push(args))
    const lines = [{}, { meta: { id: 9 } }, { meta: null }, 7, { meta: {} }]
    expect(ok(run({ lines }, change)).state.lines).toEqual([
      { meta: { id: 1 } },
      { meta: { id: 9 } },
      { meta: null },
      7,
      { meta: { id: 2 } },
    ])
    expect(calls).toEqual([[], []])
  })

  test('S5 inserts a copy of what it returns', () => {
    const constant = { size: 1 }
    const migrations = chain().step(
      's',
      add('*.look', () => constant),
      convert('0.look.size', double),
    )
    expect(ok(upgradeSync(migrations, { state: [{}, {}] })).state).toEqual([
      { look: { size: 2 } },
      { look: { size: 1 } },
    ])
    expect(constant).toEqual({ size: 1 })
  })

  test.each<[string, Loose, RegExp]>([
    ['throws', () => JSON.parse(''), /SyntaxError/],
    ['waits', () => Promise.reject(new Error('unheard')), /add\(\) cannot wait/],
  ])('that %s names the concrete path', (_, make, cause) => {
    const error = failed(run({ lines: [{ id: 1 }, {}] }, add('lines.*.id', make)))
    expect(error).toMatchObject({ code: 'step-failed', path: 'lines.1.id' })
    expect(`${error.cause}`).toMatch(cause)
  })

  test('works in a nested part, is reversed, and is explained', async () => {
    let next = 0
    const ids = chain().step(
      'ids',
      add('id', () => ++next),
    )
    const nested = upgradeSync(chain().nest('lines.*', ids), { state: { lines: [{}, {}] } })
    expect(ok(nested).state).toEqual({ lines: [{ id: 1 }, { id: 2 }] })
    expect(ok(downgrade(ids, { state: { id: 1 }, version: 1 }, 0)).state).toEqual({})
    const { diffs } = await explainUpgrade(ids, { state: {}, version: 0 })
    expect(diffs).toMatchObject([{ step: 'ids', diff: [{ after: 3 }] }])
  })
})

describe('a path that meets an instance of a class', () => {
  class Doc {
    meta = { size: 1 }
  }
  const part = chain().step('part', add('x', 1))
  const fails = (result: Loose, path: string) => {
    expect(failed(result)).toMatchObject({ code: 'step-failed', path })
    expect(failed(result).message).toContain(`instance of a class at ${path}. Use a recipe.`)
  }

  describe.each([new Doc(), new Map([['meta', { size: 1 }]]), new Set([1])])('%o', (doc) => {
    const state = { docs: [{ meta: {} }, doc], size: 1 }

    test.each<[string, Loose]>([
      ['add', add('docs.*.x', 1)],
      ['add on the way', add('docs.1.meta.x', 1)],
      ['add in each of its items', add('docs.*.*.x', 1)],
      ['remove', remove('docs.*.meta')],
      ['remove on the way', remove('docs.1.meta.size')],
      ['rename from it', rename('docs.1.meta', 'meta')],
      ['rename into it', rename('size', 'docs.1.size')],
      ['convert', convert('docs.*.meta.size', double)],
    ])('fails %s, and points to a recipe', (_, change) => {
      fails(upgradeSync(chain().step('s', change), { state }), 'docs.1')
    })

    test.each(['docs.*', 'docs.*.meta'])('fails a chain nested at %s', (path) => {
      fails(upgradeSync(chain().nest(path, part), { state }), 'docs.1')
    })
  })

  test('may end on one, which is moved or converted whole', () => {
    const doc = new Doc()
    const migrations = chain().step(
      's',
      rename('a', 'b'),
      convert('c', (old: Doc) => old.meta),
    )
    const { state } = ok(upgradeSync(migrations, { state: { a: doc, c: doc } }))
    expect(state.b).toBe(doc)
    expect(state.c).toEqual({ size: 1 })
  })
})

describe('bad input', () => {
  const odd = [null, 5, 'text', true, [], new Date(0)]

  test.each<[string, Loose, object]>([
    ['add', add('l.*.m.b', 2), { a: 1, b: 2 }],
    ['remove', remove('l.*.m.a'), {}],
    ['rename', rename('l.*.m.a', 'l.*.m.b'), { b: 1 }],
    ['convert', convert('l.*.m.a', double), { a: 2 }],
  ])('%s passes over what is no object, and changes the rest', (_, change, m) => {
    const others = [...odd, ...odd.map((value) => ({ m: value }))]
    expect(ok(run({ l: [...others, { m: { a: 1 } }] }, change)).state).toEqual({
      l: [...others, { m }],
    })
    for (const l of odd) expect(ok(run({ l }, change)).state).toEqual({ l })
  })

  test('what was passed over is left to validation', () => {
    const migrations = chain()
      .step('s', add('tasks.*.done', false))
      .validate(z.object({ tasks: z.array(z.object({ done: z.boolean() })) }))
    expect(ok(upgradeSync(migrations, { state: { tasks: [7, {}] } }))).toMatchObject({
      state: { tasks: [{ done: false }] },
      repaired: ['tasks.0'],
    })
  })

  test('a convert that throws names the concrete path', () => {
    const tasks = [1, 2, 3, null].map((priority) => ({ priority }))
    const change = convert('tasks.*.priority', (n: number) => n.toFixed())
    const error = failed(run({ tasks }, change))
    expect(error).toMatchObject({ code: 'step-failed', step: 's', path: 'tasks.3.priority' })
    expect(error.cause).toBeInstanceOf(TypeError)
    expect(error.message).toMatch(/^Step "s" \(version 1\) at tasks\.3\.priority failed/)
  })

  test('a convert that waits fails, and stores no promise', () => {
    const change = convert('a', (() => Promise.reject(new Error('unheard'))) as Loose)
    expect(`${failed(run({ a: 1 }, change)).cause}`).toMatch(/cannot wait/)
  })

  test.each(odd.map((value) => [value]))('a rename into %j names the concrete path', (look) => {
    const state = { byId: { x: { dark: true }, y: { dark: true, look } } }
    expect(failed(run(state, rename('byId.*.dark', 'byId.*.look.dark')))).toMatchObject({
      code: 'step-failed',
      path: 'byId.y.look.dark',
    })
  })
})
