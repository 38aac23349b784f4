import { type } from 'arktype'
import {
  add,
  adopt,
  convert,
  defineMigrations,
  downgrade,
  type Migrations,
  type Problem,
  remove,
  rename,
  replace,
  type UpgradeResult,
  upgrade,
  upgradeSync,
} from 'carryover'
import * as v from 'valibot'
import { describe, expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import { stateOf } from './stateOf'

const from = defineMigrations

test('field changes, a recipe and a schema make one chain', () => {
  const PRIORITIES = ['low', 'normal', 'high'] as const
  type Task = { title: string; priority: number }
  type V0 = { dark: boolean; name: string; tasks: Task[] }
  type V2 = {
    look: { dark: boolean; fontSize: number }
    profile: { first: string; last: string }
    tasks: Task[]
  }
  const chain = defineMigrations<V0>()
    .step('group-look', rename('dark', 'look.dark'), add('look.fontSize', 14))
    .step<V2>('split-name', (draft) => {
      const [first = '', ...rest] = draft.name?.split(' ') ?? []
      draft.profile = { first, last: rest.join(' ') }
      delete draft.name
    })
    .step(
      'name-priorities',
      convert('tasks.*.priority', (n) => PRIORITIES[n] ?? 'normal'),
    )
  expectTypeOf(stateOf(chain).tasks).toEqualTypeOf<
    { title: string; priority: 'low' | 'normal' | 'high' }[]
  >()
  expectTypeOf(chain.version).toBeNumber()
})

describe('step', () => {
  test('threads the type through recipes and changes in any order', () => {
    const double = (draft: { c: number }) => {
      draft.c *= 2
    }
    const chain = from<{ a: number }>().step(
      's',
      (draft) => draft.a++,
      rename('a', 'b'),
      async (draft) => draft.b++,
      (draft, old) => (draft.b = old.b),
      rename('b', 'c'),
      double,
      convert('c', (c) => c.toFixed()),
      add('d', 1),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ c: string; d: number }>()
  })

  test('keeps the type with no change, whatever type is expected of it', () => {
    const start = from<{ a: number }>()
    expectTypeOf(stateOf(start.step({ name: 's', version: 4, compatible: true }))).toEqualTypeOf<{
      a: number
    }>()
    // @ts-expect-error no step makes b
    start.step('s', (draft) => draft.a++) satisfies Migrations<{ b: string }>
    start.step('s', rename('a', 'b')) satisfies Migrations<{ b: number }>
  })

  test('checks a field change against a named type', () => {
    const start = from<{ a: number }>()
    start.step<{ b: number }>('s', rename('a', 'b'))
    // @ts-expect-error gives c
    start.step<{ b: number }>('s', rename('a', 'c'))
  })

  test('refuses what is no change', () => {
    // @ts-expect-error an object
    from<{ a: number }>().step('s', {})
    // @ts-expect-error no name
    from<{ a: number }>().step({ version: 2 })
  })
})

describe('a recipe', () => {
  interface Old {
    readonly look: { readonly colour: string; size: number }
    readonly tasks: readonly { readonly text: string; priority: number }[]
    byId: Record<string, { n: number }>
    seen: Map<string, { at: number }>
    user: { name: string } | null
  }
  interface Next {
    look: { color: string; size: number }
    tasks: { title: string; priority: 'low' | 'high' }[]
    byId: Record<string, { count: number }>
    seen: Map<string, { when: Date }>
    user: { nick: string } | null
    extra: { on: boolean }
  }

  test('reads and deletes old fields and writes new ones, at any depth', () => {
    const chain = from<Old>().step<Next>('s', (draft, old) => {
      draft.look.color = old.look.colour
      delete draft.look.colour
      draft.look.size++
      for (const [i, task] of draft.tasks.entries()) {
        task.title = task.text ?? ''
        delete task.text
        task.priority = (old.tasks[i]?.priority ?? 0) > 1 ? 'high' : 'low'
      }
      draft.tasks.push({ title: 'new', priority: 'low' })
      for (const item of Object.values(draft.byId)) item.count = item.n
      for (const item of draft.seen.values()) item.when = new Date(item.at ?? 0)
      if (draft.user) draft.user.nick = draft.user.name
      draft.extra = { on: true }
      draft.extra.on = false
    })
    expectTypeOf(stateOf(chain)).toEqualTypeOf<Next>()
  })

  test('is held to both types', () => {
    from<Old>().step<Next>('s', (draft, old) => {
      // @ts-expect-error misspelt
      draft.look.colr = ''
      // @ts-expect-error a string
      draft.look.color = 1
      // @ts-expect-error the next version has it
      delete draft.look.size
      // @ts-expect-error not there yet
      draft.extra.on = true
      // @ts-expect-error read-only
      old.look.size = 1
      // @ts-expect-error read-only
      old.seen.clear()
      // @ts-expect-error not in the old type
      old.extra
    })
  })

  test('narrows a union by its tag', () => {
    type Before = { kind: 'circle'; r: number } | { kind: 'square'; side: number }
    type After = { kind: 'circle'; radius: number } | { kind: 'box'; width: number }
    from<{ shapes: Before[] }>().step<{ shapes: After[] }>('s', ({ shapes }) => {
      for (const [i, shape] of shapes.entries()) {
        if (shape.kind === 'circle') {
          shape.radius = shape.r
          delete shape.r
          // @ts-expect-error a box's
          shape.width = 1
        } else if (shape.kind === 'square') shapes[i] = { kind: 'box', width: shape.side }
      }
    })
  })

  test('walks recursive state', () => {
    type Before = { label: string; children: Before[] }
    type After = { title: string; children: After[] }
    from<Before>().step<After>('s', function walk(node): void {
      node.title = node.label
      delete node.label
      for (const child of node.children) expectTypeOf(child).toEqualTypeOf(node)
    })
  })
})

describe('down', () => {
  const start = from<{ size: number }>()

  test('a recipe goes from the inferred type to the old one', () => {
    const chain = start.step(
      {
        name: 's',
        down: (draft, next) => {
          draft.size = next.label.length
          delete draft.label
        },
      },
      rename('size', 'label'),
      convert('label', (size) => 'x'.repeat(size)),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ label: string }>()
  })

  test('takes a change or a list of them', () => {
    start.step({ name: 's', down: add('size', 0) }, remove('size'))
    const chain = start.step(
      { name: 's', down: [convert('label', (label: string) => +label), rename('label', 'size')] },
      replace((old) => ({ label: `${old.size}` })),
    )
    expectTypeOf(stateOf(chain)).toEqualTypeOf<{ label: string }>()
  })

  test('with a named type, the first path is checked, and later ones may follow it', () => {
    start.step<{ px: number }>(
      { name: 's', down: [rename('px', 'size'), convert('size', (size: number) => size / 2)] },
      () => {},
    )
    // @ts-expect-error misspelt
    start.step<{ px: number }>({ name: 's', down: rename('pix', 'size') }, () => {})
  })

  test('cannot wait', () => {
    // @ts-expect-error async
    start.step({ name: 's', down: async () => {} }, remove('size'))
  })
})

test('nest gives the part the type of its own chain', () => {
  const note = from<{ text: string }>().step('s', rename('text', 'body'))
  const start = from<{ draft: unknown; pinned?: { text: string } | null; notes: object[] }>()
  const chain = start.nest('draft', note).nest('pinned', note).nest('notes.*', note, { name: 'n' })
  expectTypeOf(stateOf(chain)).toEqualTypeOf<{
    draft: { body: string }
    pinned?: { body: string } | null
    notes: { body: string }[]
  }>()
  // @ts-expect-error misspelt
  start.nest('nots.*', note)
})

test('ensure gets a writable draft, and keeps the type', () => {
  type State = { readonly tabs: readonly string[] }
  const chain = from<State>().ensure((draft) => draft.tabs.push('home'))
  expectTypeOf(stateOf(chain)).toEqualTypeOf<State>()
})

test('validate sets the type to the output of the schema', () => {
  const start = from<{ old: true }>()
  type Output = { size: number }
  const zod = z.object({ size: z.number().default(1) })
  expectTypeOf(stateOf(start.validate(zod))).toEqualTypeOf<Output>()
  expectTypeOf(stateOf(start.validate(v.object({ size: v.number() })))).toEqualTypeOf<Output>()
  expectTypeOf(stateOf(start.validate(type({ size: 'number' })))).toEqualTypeOf<Output>()
  expectTypeOf(stateOf(start.validate((state) => zod.parse(state)))).toEqualTypeOf<Output>()
  expectTypeOf(stateOf(start.validate((state) => zod.parseAsync(state)))).toEqualTypeOf<Output>()
  expectTypeOf(stateOf(start.validate(() => {}))).toEqualTypeOf<{ old: true }>()
  // @ts-expect-error a test, which neither returns the state nor throws
  start.validate((state) => typeof state === 'object')
})

test('adopt takes a manifest or a migrate function, as apps have typed them', () => {
  const manifest = { 0: (state: { a: number }) => ({ b: state.a }), 2: async () => {} }
  const migrate = (state: { a: number }, version: number) => (version ? state : {})
  const chain = defineMigrations<{ b: number }>({ from: adopt(manifest, 2) })
  expectTypeOf(stateOf(chain)).toEqualTypeOf<{ b: number }>()
  adopt(migrate, 2)
  adopt((state, version) => {
    expectTypeOf(state).toBeUnknown()
    expectTypeOf(version).toBeNumber()
  }, 2)
  // @ts-expect-error no version
  adopt(manifest)
})

test('upgrade, upgradeSync and downgrade give results that they take again', async () => {
  type State = { size: number; byId: Record<string, string> }
  const chain = from<State>()
  const record = { state: {}, version: 0 }
  const result = upgradeSync(chain, record, { defaults: { size: 1 }, noDefaults: ['byId'] })
  expectTypeOf(result).toEqualTypeOf<UpgradeResult<State>>()
  if (!result.ok) return expectTypeOf(result.error).toEqualTypeOf<Problem>()
  expectTypeOf(await upgrade(chain, result)).toEqualTypeOf<UpgradeResult<State>>()
  expectTypeOf(downgrade(chain, result, 0)).toEqualTypeOf<UpgradeResult<unknown>>()
  // @ts-expect-error a number
  upgradeSync(chain, record, { defaults: { size: '1' } })
  // @ts-expect-error misspelt
  upgradeSync(chain, record, { noDefaults: ['byID'] })
})

test('a chain takes its first type from an annotation, or from a type parameter', () => {
  const annotated: Migrations<{ a: number }> = defineMigrations()
  const generic = <T>(): Migrations<T> => defineMigrations<T>()
  expectTypeOf(generic<{ a: number }>()).toEqualTypeOf(annotated)
})
