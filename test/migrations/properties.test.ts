import { add, convert, downgrade, remove, rename, upgradeSync } from 'carryover'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { chain, frozen, type Loose, ok, viaJson } from './helpers'

// Few keys, so that random paths often meet random data.
const key = fc.constantFrom('a', 'b', 'c')
const { value, fields } = fc.letrec<{ value: unknown; fields: Loose }>((tie) => ({
  fields: fc.dictionary(key, tie('value'), { noNullPrototype: true, size: 'max', maxKeys: 3 }),
  value: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.constantFrom(null, 0, 1, '', 'x', false),
    { arbitrary: tie('fields'), weight: 3 },
    fc.array(tie('value'), { maxLength: 3 }),
  ),
}))
const items = fc.constantFrom<string[]>([], [], ['*'], ['a', '*'], ['*', '*'], ['*', 'b', '*'])
const field = fc.array(key, { minLength: 1, maxLength: 3 })
const RUNS = { numRuns: 1000 }

// The recipes that a person would write. They share no code with the field changes.
const isObject = (x: unknown): boolean => typeof x === 'object' && x !== null
const isFields = (x: unknown) => isObject(x) && !Array.isArray(x)
const all = (root: Loose, keys: string[]): Loose[] =>
  keys.reduce(
    (found, k) => found.filter(isObject).flatMap((x) => (k === '*' ? Object.values(x) : [x[k]])),
    [root],
  )
const read = (item: Loose, keys: string[]) => all(item, keys)[0]
const write = (item: Loose, keys: string[], x: unknown): boolean => {
  const [first = '', ...rest] = keys
  if (!isFields(item)) return false
  if (!rest.length) item[first] = x
  else if (item[first] === undefined) item[first] = {}
  return !rest.length || write(item[first], rest, x)
}
const erase = (item: Loose, keys: string[]) => {
  const parent = read(item, keys.slice(0, -1))
  if (isFields(parent)) delete parent[keys.at(-1) as string]
}

const agree = (state: unknown, change: Loose, recipe: (draft: Loose) => void) => {
  const before = viaJson(state)
  const [actual, expected] = [change, recipe].map((one) => {
    const result = upgradeSync(chain().step('s', one), { state })
    return result.ok ? result.state : result.error.code
  })
  expect(actual).toEqual(expected)
  expect(state).toEqual(before)
}

test('S5 add equals its recipe, and leaves its input alone', () => {
  fc.assert(
    fc.property(fields, items, field, value, (state, each, keys, x) =>
      agree(state, add([...each, ...keys] as Loose, frozen(x)), (draft) => {
        for (const item of all(draft, each)) {
          if (read(item, keys) === undefined) write(item, keys, viaJson(x))
        }
      }),
    ),
    RUNS,
  )
})

test('S5 remove equals its recipe, and leaves its input alone', () => {
  fc.assert(
    fc.property(fields, items, field, (state, each, keys) =>
      agree(state, remove([...each, ...keys] as Loose), (draft) => {
        for (const item of all(draft, each)) erase(item, keys)
      }),
    ),
    RUNS,
  )
})

test('S5 rename equals its recipe, and leaves its input alone', () => {
  fc.assert(
    fc.property(fields, items, field, field, (state, each, from, to) =>
      agree(state, rename([...each, ...from] as Loose, [...each, ...to] as Loose), (draft) => {
        for (const item of all(draft, each)) {
          const moved = read(item, from)
          if (moved === undefined) continue
          erase(item, from)
          if (!write(item, to, moved)) throw new Error('no place')
        }
      }),
    ),
    RUNS,
  )
})

test('S5 convert equals its recipe, and leaves its input alone', () => {
  const path = fc.array(fc.oneof(key, fc.constant('*')), { minLength: 1, maxLength: 4 })
  const wrap = (x: unknown) => ({ was: x })
  fc.assert(
    fc.property(fields, path, (state, keys) =>
      agree(state, convert(keys.join('.'), wrap), (draft) => {
        const last = keys.at(-1) as string
        for (const parent of all(draft, keys.slice(0, -1)).filter(isObject)) {
          for (const k of last === '*' ? Object.keys(parent) : [last]) {
            if (parent[k] !== undefined) parent[k] = wrap(parent[k])
          }
        }
      }),
    ),
    RUNS,
  )
})

test('downgrade undoes any series of add and rename', () => {
  // Each goes to a name that is new, as the compiler demands of a rename.
  const change = fc.record({
    each: items,
    from: fc.option(
      fc.oneof(
        field,
        fc.nat(3).map((i) => [`new${i}`]),
      ),
    ),
    parents: fc.array(fc.constantFrom('a', 'made'), { maxLength: 2 }),
    x: fc.constantFrom(1, null, 'x', [1]),
  })
  // An empty object that was stored cannot be told from one that a change made.
  const withoutEmpty = (x: Loose): Loose =>
    Array.isArray(x)
      ? x.map(withoutEmpty)
      : isObject(x)
        ? { ...Object.fromEntries(Object.entries(x).map(([k, v]) => [k, withoutEmpty(v)])), z: 0 }
        : x
  fc.assert(
    fc.property(fields.map(withoutEmpty), fc.array(change, { maxLength: 4 }), (state, list) => {
      const migrations = list.reduce((built, { each, from, parents, x }, i) => {
        const to: Loose = [...each, ...parents, `new${i}`]
        return built.step(`s${i}`, from ? rename([...each, ...from] as Loose, to) : add(to, x))
      }, chain())
      const up = upgradeSync(migrations, frozen({ state, version: 0 }))
      fc.pre(up.ok)
      expect(ok(downgrade(migrations, frozen(viaJson(ok(up))), 0)).state).toEqual(state)
    }),
    RUNS,
  )
})
