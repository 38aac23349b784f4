import { upgradeSync } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, frozen, type Loose, ok } from '../migrations/helpers'

const load = (state: unknown, defaults: Loose, noDefaults?: Loose, migrations = chain()) =>
  ok(upgradeSync(migrations, frozen({ state }), { defaults, noDefaults }))

describe('V2 with no schema', () => {
  test('missing fields are filled at every depth, and stored values of any kind stay', () => {
    const defaults = { a: 1, b: { c: 2, d: { e: 3 } }, f: { g: 4 }, h: { i: 5 }, list: [{ j: 6 }] }
    expect(
      load({ b: { c: 0, d: {} }, f: null, h: '', list: [{}], own: 1 }, defaults).state,
    ).toEqual({ a: 1, b: { c: 0, d: { e: 3 } }, f: null, h: '', list: [{}], own: 1 })
  })

  test('nothing inside noDefaults is filled, but a missing container is', () => {
    const defaults = { keys: { a: 1 }, panes: { left: { tabs: { a: 1 }, width: 2 } } }
    const paths = ['keys', ['panes', '*', 'tabs']]
    expect(load({ keys: {}, panes: { left: { tabs: {} } } }, defaults, paths).state).toEqual({
      keys: {},
      panes: { left: { tabs: {}, width: 2 } },
    })
    expect(load({}, defaults, paths).state).toEqual(defaults)
  })

  test('S5 the state shares nothing with the defaults', () => {
    const defaults = { look: { tags: ['a'] } }
    load({}, defaults).state.look.tags.push('b')
    expect(defaults).toEqual({ look: { tags: ['a'] } })
  })
})

describe('V2 with a schema', () => {
  test('a deep optional field that the user removed stays removed; a top-level one returns', () => {
    const note = z.string().optional()
    const migrations = chain().validate(z.object({ note, look: z.object({ note }) }))
    const { state } = load({ look: {} }, { note: 'a', look: { note: 'b' } }, [], migrations)
    expect(state).toEqual({ note: 'a', look: {} })
  })

  test("a part's schema speaks for that part alone", () => {
    const migrations = chain().nest('part', chain().validate(z.record(z.string(), z.number())))
    const defaults = { part: { a: 1 }, rest: { a: 1 } }
    expect(load({ part: {}, rest: {} }, defaults, [], migrations).state).toEqual({
      part: {},
      rest: { a: 1 },
    })
  })
})

describe('V2 actions', () => {
  const [reset, zoom, save] = [() => {}, () => {}, () => {}]
  const defaults = { reset, look: { size: 14, zoom }, actions: { file: { save } } }
  const strict = chain().validate(z.strictObject({ look: z.strictObject({ size: z.number() }) }))

  test.each<[string, object, number, string[]]>([
    ['as JSON stores them', { look: { size: 1 }, actions: { file: {} } }, 1, []],
    ['when a stored value has their name', { look: { size: 1, zoom: 2 }, reset: 3 }, 1, []],
    ['when their object is missing', {}, 14, []],
    ['when their object is reset', { look: 5 }, 14, ['look']],
  ])('are hidden from the schema and then return, %s', (_, stored, size, repaired) => {
    const result = load(stored, defaults, [], strict)
    expect(result.state).toEqual({ ...defaults, look: { size, zoom } })
    expect(result).toMatchObject({ repaired, dropped: [] })
  })
})
