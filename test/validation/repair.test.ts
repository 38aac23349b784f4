import { add, upgradeSync } from 'carryover'
import fc from 'fast-check'
import * as v from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { chain, failed, frozen, type Loose, ok } from '../migrations/helpers'

const load = (schema: Loose, state: unknown, defaults?: Loose, options?: object) =>
  upgradeSync(chain().validate(schema), frozen({ state }), {
    defaults: frozen(defaults),
    ...options,
  })

describe('V1', () => {
  test("the state is the schema's output, and a loose schema keeps unknown fields", () => {
    const schema = z.looseObject({ at: z.coerce.date(), n: z.number().default(3) })
    expect(ok(load(schema, { at: 5, extra: 1 }))).toMatchObject({
      state: { at: new Date(5), n: 3, extra: 1 },
      dropped: [],
    })
  })

  test('a function may return the state, nothing or true', () => {
    expect(ok(load(() => ({ b: 2 }), { a: 1 }))).toMatchObject({ state: { b: 2 }, dropped: ['a'] })
    expect(ok(load(() => {}, { a: 1 })).state).toEqual({ a: 1 })
    expect(ok(load(() => true, { a: 1 })).state).toEqual({ a: 1 })
  })

  test('a function that throws or returns false, and a schema that throws, give invalid', () => {
    const cause = new Error('no')
    const raise = () => {
      throw cause
    }
    expect(failed(load(raise, { a: 1 }, { a: 2 }))).toMatchObject({ code: 'invalid', cause })
    expect(failed(load(() => false, { a: 1 })).code).toBe('invalid')
    const throwing = { '~standard': { validate: raise } }
    expect(failed(load(throwing, {}))).toMatchObject({ code: 'invalid', cause })
  })

  test('whatever is stored, the result is valid or an error, and loads again unchanged', () => {
    const schema = z.object({
      a: z.number(),
      b: z.array(z.object({ a: z.string(), b: z.array(z.number()).optional() })),
      c: z.object({ a: z.record(z.string(), z.number()), b: z.string().nullable() }),
    })
    const defaults = { a: 1, b: [], c: { a: { a: 1 }, b: null } }
    const key = fc.constantFrom('a', 'b', 'c', 'd')
    const values = [fc.constantFrom(1, 'x', null)]
    const state = fc.object({ key, values, maxDepth: 4, maxKeys: 4 })
    fc.assert(
      fc.property(state, (stored) => {
        const result = load(schema, stored, defaults)
        // Only the limit on repair can refuse it, since every field has a default.
        if (!result.ok) {
          expect(result.error.code).toBe('invalid')
          expect(JSON.stringify(stored).match(/1|x|null/g)?.length).toBeGreaterThan(10)
          return
        }
        expect(schema.parse(result.state)).toEqual(result.state)
        expect(load(schema, result.state, defaults)).toEqual({
          ...result,
          repaired: [],
          dropped: [],
        })
      }),
      { numRuns: 1000 },
    )
  })
})

describe('V3 the limit', () => {
  const schema = z.looseObject({ list: z.array(z.number()) })
  const list = (bad: number, good: number) => [...Array(bad).fill('x'), ...Array(good).fill(1)]

  test.each([
    [10, 0, true],
    [11, 0, false],
    [11, 10, false],
    [11, 11, true],
    [500, 500, true],
    [501, 499, false],
  ])('%i bad values beside %i good ones: repaired is %s', (bad, good, repaired) => {
    const result = load(schema, { list: list(bad, good) })
    if (repaired) expect(ok(result).state.list).toHaveLength(good)
    else expect(failed(result)).toMatchObject({ code: 'invalid', path: 'list.0' })
  })

  test('counts the good values that go with a bad item', () => {
    const items = z.object({ list: z.array(z.looseObject({ id: z.number() })) })
    const item = { id: 'x', values: list(0, 10) }
    expect(failed(load(items, { list: [item] })).path).toBe('list.0.id')
  })

  test('does not count defaults as stored values', () => {
    expect(failed(load(schema, { list: list(11, 0) }, { more: list(0, 50) })).code).toBe('invalid')
  })

  test('counts the entries of a Map, which is reset whole', () => {
    const maps = z.object({ map: z.map(z.number(), z.number()) })
    const stored = (good: number) => ({ map: new Map(list(1, good).entries()) })
    expect(ok(load(maps, stored(3), { map: new Map() })).repaired).toEqual(['map'])
    expect(failed(load(maps, stored(30), { map: new Map() })).code).toBe('invalid')
  })

  test('a schema that reports one issue at a time gets a hundred rounds', () => {
    const slow = v.config(v.object({ list: v.array(v.number()) }), { abortEarly: true })
    expect(ok(load(slow, { list: list(3, 1) })).repaired).toEqual(['list.0', 'list.1', 'list.2'])
    expect(failed(load(slow, { list: list(100, 200) })).code).toBe('invalid')
  })
})

describe('V3', () => {
  test('a rule about an object waits for the repair of its fields', () => {
    const range = z
      .object({ min: z.number().max(100), max: z.number() })
      .refine(({ min, max }) => min <= max)
    const defaults = { min: 0, max: 10 }
    expect(ok(load(range, { min: 999, max: 50 }, defaults)).state).toEqual({ min: 0, max: 50 })
    const inner = (stored: object) =>
      ok(load(z.object({ range }), { range: stored }, { range: defaults })).state.range
    expect(inner({ min: 999, max: 50 })).toEqual({ min: 0, max: 50 })
    expect(inner({ min: 60, max: 50 })).toEqual(defaults)
  })

  test('a list that repair leaves too short takes its default', () => {
    const schema = z.object({ tabs: z.array(z.string()).min(1) })
    expect(ok(load(schema, { tabs: [5] }, { tabs: ['home'] }))).toMatchObject({
      state: { tabs: ['home'] },
      repaired: ['tabs'],
    })
  })

  test('a default that the schema refuses ends in invalid', () => {
    const schema = z.object({ look: z.object({ n: z.number() }) })
    const result = load(schema, { look: { n: 'x' } }, { look: { n: Number.NaN } })
    expect(failed(result)).toMatchObject({ code: 'invalid', path: 'look.n' })
  })

  test('cause holds the complaint about the stored value, not about its removal', () => {
    const { cause } = failed(load(z.object({ n: z.number() }), { n: 'x' }))
    expect(cause).toMatchObject([{ message: expect.stringContaining('received string') }])
  })
})

describe('V2 where a schema does not say what is missing', () => {
  test('a union is offered the defaults before it is reset', () => {
    const proxy = z.union([z.object({ host: z.string(), port: z.number() }), z.literal('off')])
    const defaults = { proxy: { host: 'default', port: 80 } }
    expect(ok(load(z.object({ proxy }), { proxy: { host: 'mine' } }, defaults))).toMatchObject({
      state: { proxy: { host: 'mine', port: 80 } },
      repaired: [],
    })
  })

  test('a function gets deep defaults only if it refuses the state without them', () => {
    const defaults = { look: { size: 14, ratio: Number.NaN }, keys: { a: 1 } }
    const needsSize = vi.fn((state: Loose) => void state.look.size.toFixed())
    const stored = { look: { size: 1 }, keys: {} }
    expect(ok(load(needsSize, stored, defaults)).state).toEqual(stored)
    const options = { noDefaults: ['keys'] }
    expect(ok(load(needsSize, { look: {}, keys: {} }, defaults, options)).state).toEqual({
      ...defaults,
      keys: {},
    })
    needsSize.mockClear()
    failed(load(needsSize, { look: { size: null } }, defaults))
    expect(needsSize).toHaveBeenCalledTimes(2)
  })
})

test('V4 a schema in the middle of the chain does not run', () => {
  const early = vi.fn()
  const migrations = chain().validate(early).step('s', add('n', 1))
  for (const version of [0, 1]) ok(upgradeSync(migrations, { state: {}, version }))
  expect(early).not.toHaveBeenCalled()
})

describe('V3 no value of a tuple moves to another position', () => {
  const tuples = {
    zod: z.object({
      at: z.tuple([z.number(), z.number(), z.number().optional(), z.number().optional()]),
    }),
    valibot: v.object({
      at: v.tuple([v.number(), v.number(), v.optional(v.number()), v.optional(v.number())]),
    }),
  }

  describe.each(Object.entries(tuples))('%s', (_, schema) => {
    test.each([
      [
        [null, 48, 300],
        [0, 0],
      ],
      [
        [12, 'x', 300, 4],
        [0, 0],
      ],
      [
        [12, 48, null, 4],
        [12, 48],
      ],
      [
        [12, 48, 300, null],
        [12, 48, 300],
      ],
    ])('%j becomes %j', (at, repaired) => {
      const { state } = ok(load(schema, { at }, { at: [0, 0] }))
      expect(state.at.filter((value) => value !== undefined)).toEqual(repaired)
    })
  })

  test('a tuple with no default goes with its item, and the lists beside it only close up', () => {
    const pin = z.object({
      at: z.tuple([z.number(), z.number(), z.number().optional()]),
      tags: z.array(z.string()),
    })
    const pins = [{ at: [null, 2, 3], tags: [] }, 7, { at: [1, 2], tags: [0, 'a', 'b'] }]
    expect(ok(load(z.object({ pins: z.array(pin) }), { pins }))).toMatchObject({
      state: { pins: [{ at: [1, 2], tags: ['a', 'b'] }] },
    })
  })

  test.each([
    ['a least and a greatest length', z.array(z.number()).min(1).max(3)],
    ['optional items', z.array(z.number().optional())],
    ['a schema that throws on a gap', z.array(z.preprocess((item) => item.valueOf(), z.number()))],
  ])('a list with %s keeps its good items', (_, at) => {
    expect(ok(load(z.object({ at }), { at: ['x', 48, 300] }, { at: [0, 0] })).state).toEqual({
      at: [48, 300],
    })
  })

  test('the schema is asked as often for a thousand lists as for one', () => {
    const runsFor = (count) => {
      const parse = vi.fn((state) => z.object({ rows: z.array(z.array(z.number())) }).parse(state))
      ok(load(parse, { rows: Array.from({ length: count }, () => ['x', 1, 2, 3]) }))
      return parse.mock.calls.length
    }
    expect(runsFor(1000)).toBe(runsFor(1))
  })
})
