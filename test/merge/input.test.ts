import { describe, expect, test } from 'vitest'
import { merge } from '../../src/merge/merge'
import { clean, join, nest } from './helpers'

const conflictAt = (path, state) => ({ state, conflicts: [path] })

describe('I3 keys that objects inherit', () => {
  test.each(['__proto__', 'constructor', 'toString'])('%s is added, merged and deleted', (key) => {
    const holding = (value, n = 0) => JSON.parse(JSON.stringify({ n, [key]: value }))
    const merged = (...sides) => {
      const { state } = join(...sides)
      expect(Object.getPrototypeOf(state)).toBe(Object.prototype)
      return Object.entries(state)
    }
    expect(merged({ n: 0 }, { n: 1 }, holding({ a: 1 }))).toEqual([
      ['n', 1],
      [key, { a: 1 }],
    ])
    expect(merged(holding({}), holding({ a: 1 }), holding({ b: 2 }))[1]).toEqual([
      key,
      { a: 1, b: 2 },
    ])
    expect(merged(holding({}), holding({}, 1), { n: 0 })).toEqual([['n', 1]])
    expect({}.a).toBeUndefined()
  })

  test('as ids, they are ids like any other', () => {
    const [a, b] = [{ id: '__proto__' }, { id: 'constructor' }]
    expect(join([], [a], [b])).toEqual(clean([a, b]))
  })
})

describe('M1 items with an id', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((id) => ({ id, text: id, isDone: false }))

  test('merge by field, in the order of the side that moved them', () => {
    const [renamed, ticked] = [{ text: 'new' }, { isDone: true }]
    expect(join([a, b], [{ ...a, ...renamed }, b], [b, { ...a, ...ticked }])).toEqual(
      clean([b, { ...a, ...renamed, ...ticked }]),
    )
  })

  test('an edit and a deletion conflict', () => {
    const edited = { ...b, text: 'new' }
    expect(join([a, b], [a, edited], [a])).toEqual(conflictAt('1', [a, edited]))
    expect(join([a, b], [a, edited], [a], 'theirs')).toEqual(conflictAt('1', [a]))
  })

  test('two new ones with one id are not fused', () => {
    const [ours, theirs] = [
      { id: 1, text: 'ours' },
      { id: 1, isDone: true },
    ]
    expect(join([], [ours], [theirs])).toEqual(conflictAt('0', [ours]))
  })

  test('1 and "1" are two ids, and 0 is one', () => {
    expect(join([], [{ id: 1 }], [{ id: '1' }])).toEqual(clean([{ id: 1 }, { id: '1' }]))
    expect(join([{ id: 0 }], [{ id: 0, a: 1 }], [{ id: 0, b: 1 }])).toEqual(
      clean([{ id: 0, a: 1, b: 1 }]),
    )
  })

  test('a repeated id makes the list one value', () => {
    const twin = { ...a, text: 'twin' }
    expect(join([a], [a, twin], [a, c])).toEqual(conflictAt('', [a, twin]))
    expect(join([a, twin], [a, twin], [twin, c])).toEqual(clean([twin, c]))
  })
})

describe('M1 items with no id', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((text) => ({ text, size: 1 }))

  test('are known by their value, in any key order', () => {
    expect(join([a], [{ size: 1, text: 'a' }, b], [c])).toEqual(clean([c, b]))
  })

  test('equal ones are counted', () => {
    expect(join(['x', 'x'], ['x'], ['x', 'x', 'y'])).toEqual(clean(['x', 'y']))
  })

  test('two edits of one item do not make two items', () => {
    const [ours, theirs] = [2, 3].map((size) => [{ ...a, size }, b])
    expect(join([a, b], ours, [...theirs, c])).toEqual(conflictAt('', ours))
  })

  test('an edit conflicts with the emptying of its list', () => {
    expect(join([a], [], [{ ...a, size: 2 }])).toEqual(conflictAt('', []))
  })

  test('null and undefined are items', () => {
    expect(join([], [null, 1], [undefined])).toEqual(clean([null, 1, undefined]))
  })

  test('an object is not the list of its entries', () => {
    expect(join([], [{}], [[]])).toEqual(clean([{}, []]))
  })
})

describe('M1 a pair', () => {
  test('takes a half from each side', () => {
    expect(join([1, 2], [3, 2], [1, 4])).toEqual(clean([3, 4]))
  })

  test('is one value where both sides changed one half', () => {
    expect(join([1, 2], [3, 2], [4, 2])).toEqual(conflictAt('', [3, 2]))
  })

  test('is still a pair where both halves take one value', () => {
    expect(join([1, 2], [5, 2], [1, 5]).state).toHaveLength(2)
  })
})

describe('M1 S5 values from a custom serializer', () => {
  test.each([
    ['Map', (...keys) => new Map(keys.map((key) => [key, 0]))],
    ['Set', (...keys) => new Set(keys)],
  ])('a %s is one value, which is compared by what it holds', (_, of) => {
    expect(join(of(1), of(1), of(1, 2))).toEqual(clean(of(1, 2)))
    expect(join(of(1), of(1, 3), of(1, 2))).toEqual(conflictAt('', of(1, 3)))
  })

  test('a Date is one value, and equals a Date of the same time', () => {
    const [base, ours, theirs] = [0, 1, 2].map((time) => new Date(time))
    expect(join(base, new Date(0), theirs)).toEqual(clean(theirs))
    expect(join(base, ours, theirs)).toEqual(conflictAt('', ours))
  })

  test('an invalid Date is no change', () => {
    const invalid = () => new Date(Number.NaN)
    expect(join(invalid(), invalid(), new Date(1))).toEqual(clean(new Date(1)))
  })

  test('a BigInt is an item and an id', () => {
    expect(join([], [1n], [{ id: 2n }])).toEqual(clean([1n, { id: 2n }]))
  })

  test("an instance of the app's class is taken whole", () => {
    const [base, ours, theirs] = ['a', 'b', 'c'].map((name) => new URL(`app:${name}`))
    expect(join({ url: base }, { url: ours }, { url: theirs }).state.url).toBe(ours)
  })

  test('values of different kinds conflict', () => {
    expect(join([], [1], new Set([2]))).toEqual(conflictAt('', [1]))
    expect(join({}, { a: 1 }, null, 'theirs')).toEqual(conflictAt('', null))
  })
})

describe('M1 I2 cyclic and deep states', () => {
  const cyclic = (fields) => {
    const state = { ...fields }
    state.self = state
    return state
  }

  test('1,000 levels are merged', () => {
    const { state, conflicts } = join(nest(1000, {}), nest(1000, { a: 1 }), nest(1000, { b: 1 }))
    expect(conflicts).toEqual([])
    expect(JSON.stringify(state)).toBe(JSON.stringify(nest(1000, { a: 1, b: 1 })))
  })

  test.each([
    ['a state that is too deep', (fields) => nest(1e5, fields)],
    ['a cyclic state', cyclic],
    ['a list with a cyclic item', (fields) => [cyclic(fields)]],
  ])('%s is one value', (_, make) => {
    const theirs = make({ b: 1 })
    const { state, conflicts } = join(make({}), make({ a: 1 }), theirs, 'theirs')
    expect(state === theirs).toBe(true)
    expect(conflicts).toEqual([''])
  })

  test('a cycle that neither side has touched is not entered', () => {
    const loop = cyclic({})
    const { state } = join({ loop }, { loop, a: 1 }, { loop, b: 1 })
    expect(state).toEqual({ loop, a: 1, b: 1 })
  })
})

test('M1 a list is one value where the sides do not agree on the length of its base', () => {
  const choose = () => 'conflict'
  expect(merge([['a', 'x'], ['a'], ['a', 'b', 'y'], ['a', 'b']], { choose })).toBe('conflict')
})
