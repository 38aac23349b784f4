import { type } from 'arktype'
import { upgrade } from 'carryover'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, failed, frozen, type Loose, ok, tick } from '../migrations/helpers'

const zod = z.object({
  theme: z.enum(['light', 'dark']),
  look: z.object({ size: z.number(), font: z.string(), note: z.string().optional() }),
  user: z.object({ id: z.string() }).nullable(),
  tasks: z.array(z.object({ id: z.number(), tags: z.array(z.string()) })),
  sites: z.record(z.string(), z.object({ zoom: z.number() })),
  point: z.tuple([z.number(), z.number()]),
})
const valibot = v.object({
  theme: v.picklist(['light', 'dark']),
  look: v.object({ size: v.number(), font: v.string(), note: v.optional(v.string()) }),
  user: v.nullable(v.object({ id: v.string() })),
  tasks: v.array(v.object({ id: v.number(), tags: v.array(v.string()) })),
  sites: v.record(v.string(), v.object({ zoom: v.number() })),
  point: v.tuple([v.number(), v.number()]),
})
const arktype = type({
  '+': 'delete',
  theme: "'light' | 'dark'",
  look: { '+': 'delete', size: 'number', font: 'string', 'note?': 'string' },
  user: type({ id: 'string' }).or('null'),
  tasks: type({ '+': 'delete', id: 'number', tags: 'string[]' }).array(),
  sites: { '[string]': { zoom: 'number' } },
  point: ['number', 'number'],
})

const defaults = frozen({
  theme: 'light',
  look: { size: 14, font: 'serif' },
  user: { id: 'guest' },
  tasks: [{ id: 0, tags: ['sample'] }],
  sites: { 'example.com': { zoom: 1 } },
  point: [0, 0],
})
const task = (id: unknown, ...tags: unknown[]) => ({ id, tags })
const good = {
  theme: 'dark',
  look: { size: 20, font: 'mono' },
  user: null,
  tasks: [task(1, 'a'), task(2)],
  sites: { 'a.org': { zoom: 2 } },
  point: [3, 4],
}

describe.each<[string, Loose]>([
  ['zod', zod],
  ['Valibot', valibot],
  ['ArkType', arktype],
  ['async zod', zod.refine(() => tick().then(() => true))],
  [
    'async Valibot',
    v.pipeAsync(
      valibot,
      v.checkAsync(async () => true),
    ),
  ],
  ['a function around zod', (state: unknown) => zod.parse(state)],
  ['an async function around Valibot', (state: unknown) => v.parseAsync(valibot, state)],
])('%s', (_, schema) => {
  const load = (stored: object, options?: object) =>
    upgrade(chain().validate(schema), frozen({ state: { ...good, ...stored }, version: 0 }), {
      defaults,
      ...options,
    })
  const expectLoad = async (stored: object, state: object, report: object = {}) => {
    const result = ok(await load(stored))
    expect(result.state).toEqual({ ...good, ...state })
    const found = { repaired: result.repaired.sort(), dropped: result.dropped.sort() }
    expect(found).toEqual({ repaired: [], dropped: [], ...report })
  }

  test('V2 deleted items, deleted entries and null stay as they were stored', () =>
    expectLoad({ tasks: [], sites: {} }, { tasks: [], sites: {} }))

  test('V2 missing fields come from the defaults, which is no repair', async () => {
    const stored = { theme: undefined, look: { size: 20 } }
    await expectLoad(stored, { theme: 'light', look: { size: 20, font: 'serif' } })
    ok(await load(stored, { onInvalid: 'reject' }))
  })

  test('V1 stripped fields are reported, by their stored positions', () =>
    expectLoad(
      { old: 1, look: { ...good.look, old: 2 }, tasks: [7, { ...task(1), old: 3 }] },
      { tasks: [task(1)] },
      { dropped: ['look.old', 'old', 'tasks.1.old'], repaired: ['tasks.0'] },
    ))

  test('V3 a bad value takes its default, or goes if it is optional', () =>
    expectLoad(
      { theme: 'blue', look: { size: null, font: 'mono', note: 5 } },
      { theme: 'light', look: { size: 14, font: 'mono' } },
      { repaired: ['look.note', 'look.size', 'theme'] },
    ))

  test('V3 a container of the wrong kind takes its default', () =>
    expectLoad(
      { look: 'big', tasks: {} },
      { look: defaults.look, tasks: defaults.tasks },
      { repaired: ['look', 'tasks'] },
    ))

  test('V3 bad items of a list are removed, and never filled from the default list', () =>
    expectLoad(
      { tasks: [task('x'), null, task(2, 'a', 5, 'b'), { tags: [] }, task(4), task('y', 5)] },
      { tasks: [task(2, 'a', 'b'), task(4)] },
      { repaired: ['tasks.0', 'tasks.1', 'tasks.2.tags.1', 'tasks.3', 'tasks.5'] },
    ))

  test('V3 an undefined item is removed alone', () =>
    expectLoad({ tasks: [undefined, task(1)] }, { tasks: [task(1)] }, { repaired: ['tasks.0'] }))

  test('V3 a bad item of a dictionary is removed, or reset if it has a default', () =>
    expectLoad(
      { sites: { ...good.sites, a: { zoom: 'x' }, 'a.b': 5, 'example.com': { zoom: 'x' } } },
      { sites: { ...good.sites, ...defaults.sites } },
      { repaired: ['sites.a', 'sites.a.b', 'sites.example.com.zoom'] },
    ))

  test('V3 a tuple with a bad item is reset whole', () =>
    expectLoad({ point: ['x', 4] }, { point: [0, 0] }, { repaired: ['point'] }))

  test('V2 noDefaults keeps repair from filling a dictionary', async () => {
    const stored = { sites: { ...good.sites, 'example.com': { zoom: 'x' } } }
    expect(ok(await load(stored, { noDefaults: ['sites'] })).state).toEqual(good)
  })

  test('V3 reject repairs nothing, and names the value', async () => {
    const error = failed(await load({ tasks: [task(1), task('x')] }, { onInvalid: 'reject' }))
    expect(error).toMatchObject({ code: 'invalid', path: 'tasks.1.id' })
    expect(error.message).toBe(
      'The record at tasks.1.id is invalid. Add a step, or fix the schema.',
    )
  })

  test('V3 the error names the value that has no default, not one that was mended', async () => {
    const result = await load({ theme: 'blue', point: 5 }, { defaults: { theme: 'light' } })
    expect(failed(result)).toMatchObject({ code: 'invalid', path: 'point' })
  })
})

describe.each<[string, Loose]>([
  ['zod', z.strictObject({ look: z.strictObject({ size: z.number() }) })],
  ['Valibot', v.strictObject({ look: v.strictObject({ size: v.number() }) })],
  ['ArkType', type({ '+': 'reject', look: { '+': 'reject', size: 'number' } })],
])('a strict object of %s', (_, schema) => {
  const record = frozen({ state: { look: { size: 20, a: 1, b: 2 }, c: 3 } })
  const load = (onInvalid?: 'reject') =>
    upgrade(chain().validate(schema), record, { defaults: { look: { size: 14 } }, onInvalid })

  test('V1 V3 refuses an unknown field as a bad value, which does not cost its neighbours', async () => {
    const result = ok(await load())
    expect(result.state).toEqual({ look: { size: 20 } })
    expect(result.repaired.sort()).toEqual(['c', 'look.a', 'look.b'])
    expect(failed(await load('reject')).code).toBe('invalid')
  })
})
