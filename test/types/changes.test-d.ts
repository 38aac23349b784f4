import { add, convert, defineMigrations, remove, rename, replace } from 'carryover'
import { describe, expectTypeOf, test } from 'vitest'
import { stateOf } from './stateOf'

type Theme = 'light' | 'dark'
type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number }
interface Tree {
  label: string
  children: Tree[]
}

const from = defineMigrations

describe('add', () => {
  test('widens literals, and keeps a type that is spelt out', () => {
    const chain = from<{ a: 1 }>().step(
      's',
      add('size', 14),
      add('name', ''),
      add('on', false),
      add('theme', 'light' as Theme),
      add('look', { dense: true, gaps: [1] }),
      add('tags', [] as string[]),
      add('user', null),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      a: 1
      size: number
      name: string
      on: boolean
      theme: Theme
      look: { dense: boolean; gaps: number[] }
      tags: string[]
      user: null
    }>()
  })

  test('makes missing parents, but not lists', () => {
    const chain = from<{ tasks?: { id: string }[] }>().step(
      's',
      add('a.b.c', 1),
      add('tasks.*.meta.done', false),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      a: { b: { c: number } }
      tasks?: { id: string; meta: { done: boolean } }[]
    }>()
  })

  test('an optional parent may be made with no other field, and a null one stays null', () => {
    const chain = from<{ look?: { dark: boolean }; user: { id: string } | null }>().step(
      's',
      add('look.size', 14),
      add('user.admin', false),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      look: { dark?: boolean; size: number }
      user: { id: string; admin: boolean } | null
    }>()
  })

  test('makes an optional field required, in the type that it had', () => {
    const start = from<{ theme?: Theme }>()
    const chain = start.step('s', add('theme', 'light'))
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ theme: Theme }>()
    // @ts-expect-error not a theme
    start.step('s', add('theme', 'blue'))
  })

  test('refuses a path that cannot take a field', () => {
    const start = from<{ size: number; tasks: { id: string }[] }>()
    // @ts-expect-error a number has no fields
    start.step('s', add('size.unit', 'px'))
    // @ts-expect-error a list has no fields
    start.step('s', add('tasks.done', false))
    // @ts-expect-error misspelt list
    start.step('s', add('taks.*.done', false))
    // @ts-expect-error no name
    start.step('s', add('tasks.*', { id: '' }))
  })

  test('takes the type that a function gives', () => {
    const start = from<{ tasks: { theme?: Theme }[] }>()
    const chain = start.step(
      's',
      add('tasks.*.id', () => `${Math.random()}`),
      add('tasks.*.at', Date.now),
      add('tasks.*.look', () => ({ size: 1, tags: [] as string[] })),
      add('tasks.*.theme', () => 'dark'),
    )
    expectTypeOf(stateOf(chain).tasks).toEqualTypeOf<
      { id: string; at: number; look: { size: number; tags: string[] }; theme: Theme }[]
    >()
    // @ts-expect-error not a theme
    start.step('s', add('tasks.*.theme', Date.now))
  })

  test('fills an optional field with null', () => {
    const chain = from<{ due?: string; tags?: string[] }>().step(
      's',
      add('due', null),
      add('tags', []),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ due: string | null; tags: string[] }>()
  })
})

describe('remove', () => {
  test('takes a field out of objects, items and the members of a union that have it', () => {
    const chain = from<{
      old?: number
      byId: Record<string, { a: 1; b?: 2; c: 3 }>
      shapes: Shape[]
    }>().step('s', remove('old'), remove('byId.*.a'), remove('shapes.*.radius'))
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      byId: Record<string, { b?: 2; c: 3 }>
      shapes: ({ kind: 'circle' } | { kind: 'square'; side: number })[]
    }>()
  })

  test('refuses what is no field', () => {
    const start = from<{ when: Date; tags: string[] }>()
    // @ts-expect-error misspelt
    start.step('s', remove('wen'))
    // @ts-expect-error a path does not enter a Date
    start.step('s', remove('when.getTime'))
    // @ts-expect-error no name
    start.step('s', remove('tags.*'))
    // @ts-expect-error an item
    start.step('s', remove('tags.0'))
    // @ts-expect-error gone by then
    start.step('s', remove('when'), remove('when'))
  })
})

describe('rename', () => {
  test('moves a field, and an optional one stays optional', () => {
    const chain = from<{ dark: boolean; size?: number; font?: string }>().step(
      's',
      rename('dark', 'look.dark'),
      rename('size', 'look.size'),
      rename('font', 'text.font'),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      look: { dark: boolean; size?: number }
      text?: { font: string }
    }>()
  })

  test('a field from a parent that may be null is optional', () => {
    const chain = from<{ user: { id: string; token: string } | null }>().step(
      's',
      rename('user.token', 'token'),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ user: { id: string } | null; token?: string }>()
  })

  test('changes only the members of a union that have the field', () => {
    const chain = from<{ shape: Shape }>().step(
      's',
      rename('shape.radius', 'shape.size'),
      rename('shape.side', 'shape.size'),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      shape: { kind: 'circle'; size: number } | { kind: 'square'; size: number }
    }>()
  })

  test('wraps a field in an object of its own name', () => {
    const chain = from<{ font: string }>().step('s', rename('font', 'font.family'))
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ font: { family: string } }>()
  })

  test('a list of keys holds dots and numbers', () => {
    const chain = from<{ 'a.b': string; slots: { 1: boolean } }>().step(
      's',
      rename(['a.b'], ['c.d', 'e']),
      rename(['slots', 1], 'slots.first'),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      'c.d': { e: string }
      slots: { first: boolean }
    }>()
  })

  test('moves a key within a dictionary', () => {
    const chain = from<{ keys: Record<string, number> }>().step('s', rename('keys.a', 'keys.b'))
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ keys: Record<string, number> }>()
  })

  test('refuses a field that exists, no place, and a move between items', () => {
    const start = from<{ a: number; b?: number; tasks: { id: string; key: string }[] }>()
    // @ts-expect-error exists
    start.step('s', rename('a', 'b'))
    // @ts-expect-error exists
    start.step('s', rename('tasks.*.key', 'tasks.*.id'))
    // @ts-expect-error a number has no fields
    start.step('s', rename('b', 'a.b'))
    // @ts-expect-error out of the items
    start.step('s', rename('tasks.*.id', 'id'))
    // @ts-expect-error misspelt
    start.step('s', rename('c', 'd'))
  })
})

describe('convert', () => {
  test('gets the value, null too, and never undefined', () => {
    const chain = from<{ due?: number | null; scores: Record<string, number> }>().step(
      's',
      convert('due', (due) => {
        expectTypeOf(due).toEqualTypeOf<number | null>()
        return String(due)
      }),
      convert('scores.*', (score) => (score > 5 ? 'high' : 'low')),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      due?: string
      scores: Record<string, 'high' | 'low'>
    }>()
  })

  test('one item of a list widens the list, and one of a tuple changes alone', () => {
    const chain = from<{ list: number[]; pair: [number, number] }>().step(
      's',
      convert('list.0', String),
      convert('pair.1', (y) => y > 0),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{
      list: (number | string)[]
      pair: [number, boolean]
    }>()
  })

  test('follows recursive state as deep as the path goes', () => {
    const chain = from<Tree>().step(
      's',
      convert('children.*.children.*.children.*.children.*.children.*.label', (s) => s.length),
      convert('children.*.label', (label) => [label]),
    )
    expectTypeOf(stateOf(chain).label).toEqualTypeOf<string>()
    expectTypeOf(stateOf(chain).children[0]?.label).toEqualTypeOf<string[] | undefined>()
  })

  test('keeps the named fields beside an index signature', () => {
    const chain = from<{ [key: string]: unknown; a: number; b: number }>().step(
      's',
      convert('a', (a) => a.toFixed()),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ [key: string]: unknown; a: string; b: number }>()
  })

  test('refuses a wrong parameter, and a function that waits', () => {
    const start = from<{ size: number }>()
    start.step(
      's',
      // @ts-expect-error a number
      convert('size', (size: string) => size),
    )
    start.step(
      's',
      // @ts-expect-error async
      convert('size', async (size) => size),
    )
  })
})

describe('replace', () => {
  test('infers the next type, sync or async', () => {
    const chain = from<{ a: number }>().step(
      's',
      replace((old) => ({ b: old.a })),
      replace(async (old) => ({ c: [old.b] })),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ c: number[] }>()
  })

  test('must give a state, and the named type if there is one', () => {
    const start = from<{ a: number }>()
    start.step<{ theme: Theme }>(
      's',
      replace((old) => ({ theme: old.a ? 'dark' : 'light' })),
    )
    start.step<{ theme: Theme }>(
      's',
      // @ts-expect-error no theme
      replace((old) => ({ them: old.a })),
    )
    start.step(
      's',
      // @ts-expect-error gives nothing
      replace(() => {}),
    )
  })
})

test('a chain with no type takes any path', () => {
  const chain = from().step(
    's',
    rename('a', 'b.c'),
    add('list.*.d', 1),
    remove('e.f'),
    convert('g', (g: number) => g + 1),
  )
  expectTypeOf(stateOf(chain)).toBeUnknown()
})

test('a chain that starts from any stays there', () => {
  const chain = from<ReturnType<typeof JSON.parse>>().step(
    's',
    rename('a', 'b.c'),
    convert('d', (d) => d.anything),
  )
  expectTypeOf(stateOf(chain)).toBeAny()
})
