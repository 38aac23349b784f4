import { add, convert, rename, upgrade, upgradeSync } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, failed, frozen, type Loose, logging, ok, tick, viaJson } from './helpers'

const load = (migrations: Loose, record: Loose, options?: Loose) =>
  viaJson(ok(upgradeSync(migrations, frozen(record), options)))
const start = { state: { log: [], part: { log: [] } }, version: 0 }

describe('S9', () => {
  test('a part has its own version', () => {
    const saved = load(logging(['a']).nest('part', logging(['x'])), start)
    const next = load(logging(['a']).nest('part', logging(['x', 'y'])), saved)
    expect(next).toMatchObject({ version: 1, steps: ['part/y'] })
    expect(next.state).toEqual({ log: ['a'], part: { log: ['x', 'y'] } })
    expect(next.carryover.nested?.part?.steps.flat()).toEqual(['x', 1, 'y', 2])
  })

  test("it runs after all of its parent's steps, at any depth", () => {
    const inner = logging(['x']).nest('part', logging(['deep']))
    const migrations = chain().nest('moved', inner).step('move', rename('part', 'moved'))
    const result = load(migrations, { state: { part: start.state } })
    expect(result.steps).toEqual(['move', 'moved/x', 'moved/part/deep'])
    expect(result.state).toEqual({ moved: { log: ['x'], part: { log: ['deep'] } } })
    expect(load(migrations, result).steps).toEqual([])
  })

  test('one chain serves several parts and stores', () => {
    const shared = logging(['x'])
    const both = chain().nest('part', shared).nest('other', shared)
    const saved = load(chain().nest('part', shared), {
      state: { ...start.state, other: { log: [] } },
    })
    expect(load(both, saved).steps).toEqual(['other/x'])
  })

  test('a part that the record does not mention starts at its from', () => {
    expect(load(chain().nest('part', logging(['d'], 3)), start).steps).toEqual(['part/d'])
  })

  test('each item is upgraded in turn, and what is no object is passed over', async () => {
    const order: number[] = []
    const item = chain().step('slow', async (draft: Loose) => {
      if (draft.n === 1) await tick()
      order.push(draft.n++)
    })
    const state = frozen({ list: [{ n: 1 }, null, { n: 5 }], byId: { a: { n: 9 } } })
    const migrations = chain().nest('list.*', item).nest('byId.*', item).nest('absent', item)
    expect(ok(await upgrade(migrations, { state })).state).toEqual({
      list: [{ n: 2 }, null, { n: 6 }],
      byId: { a: { n: 10 } },
    })
    expect(order).toEqual([1, 5, 9])
  })

  test('a name keeps the history when the path moves', () => {
    const saved = load(chain().nest('part', logging(['x'])), start)
    const moved = chain()
      .step('move', rename('part', 'moved'))
      .nest('moved', logging(['x', 'y']), { name: 'part' })
    expect(load(moved, saved).state.moved.log).toEqual(['x', 'y'])
  })

  test('a failure names the part, the step and the concrete path', () => {
    const item = chain().step(
      'fix',
      convert('n', (n: number) => n.toFixed()),
    )
    const record = { state: { list: [{ n: 1 }, { n: null }] } }
    expect(failed(upgradeSync(chain().nest('list.*', item), record))).toMatchObject({
      step: 'list.*/fix',
      path: 'list.1.n',
    })
  })

  test("a part's version can make the record newer or too old", () => {
    const saved = load(chain().nest('part', logging(['x', 'y'])), start)
    const code = (migrations: Loose) => failed(upgradeSync(migrations, saved)).code
    expect(code(chain().nest('part', logging(['x'])))).toBe('newer')
    expect(code(chain())).toBe('newer')
    expect(code(chain().nest('part', logging([], 3)))).toBe('too-old')
  })

  test('a release that lacks a compatible part keeps its history', () => {
    const next = chain().nest('part', logging([{ name: 'x', compatible: true }]))
    expect(load(next, load(chain(), load(next, start))).state.part.log).toEqual(['x'])
  })

  test('a step of the parent retires a part', () => {
    const saved = load(chain().nest('part', logging(['x'])), start)
    const result = ok(upgradeSync(chain().step('un-nest'), saved))
    expect(result.carryover).toStrictEqual({ format: 1, from: 0, steps: [['un-nest', 1]] })
  })
})

describe('S9 with validation', () => {
  const note = chain()
    .step('add-size', add('size', 1))
    .ensure((draft: Loose) => (draft.title ??= 'Untitled'))
    .validate(z.object({ title: z.string(), size: z.number() }))
  const good = { title: 'a', size: 1 }

  test('V1 a part has its own ensure and schema, and the report has whole paths', () => {
    const result = load(
      chain().nest('note', note),
      { state: { note: { size: 'x', extra: 1 } } },
      { defaults: { note: good } },
    )
    expect(result).toMatchObject({ repaired: ['note.size'], dropped: ['note.extra'] })
    expect(result.state).toEqual({ note: { title: 'Untitled', size: 1 } })
  })

  test("V1 the parent's schema gets the part's output", () => {
    const part = chain().validate(z.object({ n: z.coerce.number() }))
    const migrations = chain()
      .nest('part', part)
      .validate(z.object({ part: z.object({ n: z.number() }) }))
    expect(load(migrations, { state: { part: { n: '4' } } }).state).toEqual({ part: { n: 4 } })
  })

  test('V3 an item that its own schema refuses is removed, and the rest stay', () => {
    const notes = [good, { title: 'b', size: 'x' }, 7, null, good]
    const result = load(chain().nest('notes.*', note), { state: { notes } })
    expect(result.state.notes).toEqual([good, null, good])
    expect(result.repaired.sort()).toEqual(['notes.1', 'notes.2'])
  })

  test('V3 the limit on repair weighs the whole record, not the part', () => {
    const migrations = chain().nest('part', chain().validate(z.array(z.number())))
    const part = Array(12).fill('bad')
    expect(load(migrations, { state: { part, rest: Array(12).fill(1) } }).state.part).toEqual([])
    expect(failed(upgradeSync(migrations, { state: { part } })).code).toBe('invalid')
  })
})
