import { add, adopt, defineMigrations, upgrade, upgradeSync } from 'carryover'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, failed, type Loose, logging, ok, viaJson } from './helpers'

const at = (version?: Loose) => ({ state: { log: [] }, version })
const savedBy = (migrations: Loose) => viaJson(ok(upgradeSync(migrations, at(0))))

describe('S1', () => {
  const names = Array.from({ length: 24 }, (_, i) => `to-${i + 1}`)

  test('each pending step runs once, in order, from any version', () => {
    for (let version = 0; version <= 24; version++) {
      const result = ok(upgradeSync(logging(names), at(version)))
      expect(result.state.log).toEqual(names.slice(version))
      expect(result).toMatchObject({ version: 24, steps: names.slice(version) })
    }
  })

  test('a result is taken back, and then needs no step and no copy', () => {
    const saved = savedBy(logging(names))
    const again = ok(upgradeSync(logging(names), saved))
    expect(again).toStrictEqual({ ...saved, steps: [] })
    expect(again.state).toBe(saved.state)
  })

  test('adding a step leaves the shorter chain as it was', () => {
    const short = logging(['a'])
    short.step('b')
    expect(ok(upgradeSync(short, at(0)))).toMatchObject({ version: 1, steps: ['a'] })
  })
})

describe('S2', () => {
  test('the stamp holds each name, version and compatible mark', () => {
    expect(savedBy(logging(['a', { name: 'b', version: 5, compatible: true }])).carryover).toEqual({
      format: 1,
      from: 0,
      steps: [
        ['a', 1],
        ['b', 5, true],
      ],
    })
  })

  test('a step merged in before others runs once, on records that have had the later ones', () => {
    const merged = logging(['a', { name: 'late', version: 1.5 }, 'b', 'c'])
    const result = ok(upgradeSync(merged, savedBy(logging(['a', 'b']))))
    expect(result.state.log).toEqual(['a', 'b', 'late', 'c'])
    expect(ok(upgradeSync(merged, result)).steps).toEqual([])
    expect(ok(upgradeSync(merged, at(1))).steps).toEqual(['late', 'b', 'c'])
  })

  test('a record with no stamp has had every step up to its version', () => {
    const merged = logging(['a', { name: 'late', version: 1.5 }, 'b'])
    expect(ok(upgradeSync(merged, at(2))).steps).toEqual([])
  })

  test.each([
    ['a later step', ['a', 'b', 'c']],
    ['another name at the same version', ['a', 'other']],
    ['a step merged in', ['a', { name: 'late', version: 1.5 }, 'b']],
  ])('a record with %s is newer', (_, steps) => {
    expect(failed(upgradeSync(logging(['a', 'b']), savedBy(logging(steps)))).code).toBe('newer')
  })

  test.each([
    ['a lower number', ['a', { name: 'b', version: 1.5 }], ['a', 'b'], []],
    ['a higher number', ['a', { name: 'b', version: 7 }], ['a', 'b'], []],
    ['the number of a step from another branch', ['b'], ['a', 'b', 'c'], ['a', 'c']],
  ])('a step that the record had under %s does not run again', (_, had, chain, due) => {
    const result = ok(upgradeSync(logging(chain), savedBy(logging(had))))
    expect([result.steps, result.version]).toEqual([due, chain.length])
    expect(ok(upgradeSync(logging(chain), result)).steps).toEqual([])
  })

  test('a name that is used again above `from` is another step, also after a rollback', () => {
    const first = logging(['tidy'])
    const later = defineMigrations({ from: 1 }).step('tidy', (d) => void d.log.push('again'))
    const result = ok(upgradeSync(later, savedBy(first)))
    expect(result.state.log).toEqual(['tidy', 'again'])
    expect(failed(upgradeSync(first, result)).code).toBe('newer')
  })

  test('a higher version with no stamp is newer', () => {
    expect(failed(upgradeSync(logging(['a']), at(2))).code).toBe('newer')
  })

  test('retired steps are not missed, and leave the stamp', () => {
    const result = ok(upgradeSync(logging(['c'], 2), savedBy(logging(['a', 'b']))))
    expect(result.state.log).toEqual(['a', 'b', 'c'])
    expect(result.carryover).toEqual({ format: 1, from: 2, steps: [['c', 3]] })
  })

  test('a rollback to before a retirement runs no retired step again', () => {
    const saved = viaJson(ok(upgradeSync(logging(['c'], 2), at(2))))
    expect(ok(upgradeSync(logging(['a', 'b', 'c']), saved)).steps).toEqual([])
    expect(failed(upgradeSync(logging(['a']), ok(upgradeSync(logging([], 2), at(2))))).code).toBe(
      'newer',
    )
  })

  test('what else the stamp holds is kept', () => {
    const record = { ...at(0), carryover: { format: 1, tag: 'x', time: 5 } }
    expect(ok(upgradeSync(logging(['a']), record))).toMatchObject({
      steps: ['a'],
      carryover: { tag: 'x', time: 5 },
    })
  })
})

describe('S2 K5 compatible steps', () => {
  const schema = z.object({
    size: z.number(),
    note: z.string().optional(),
    tasks: z.array(z.object({ id: z.number() })),
  })
  const old = chain().step('a').validate(schema)
  const next = chain()
    .step('a')
    .step({ name: 'b', compatible: true }, add('font', 'serif'), add('tasks.*.done', false))
  const savedByNext = (state: object) => viaJson(ok(upgradeSync(next, { state, version: 0 })))

  test('an older chain keeps the newer stamp and the fields that it does not know', () => {
    const saved = savedByNext({ size: 1, tasks: [{ id: 1 }] })
    const result = ok(upgradeSync(old, saved))
    expect(result).toEqual({
      ...saved,
      steps: [],
      carryover: { ...saved.carryover, lacked: ['b'] },
    })
    expect(ok(upgradeSync(next, result)).steps).toEqual([])
  })

  test('what repair removed does not return with the unknown fields', () => {
    const saved = savedByNext({ size: 1, note: 7, tasks: [{ id: 'x' }, { id: 2 }] })
    expect(ok(upgradeSync(old, saved)).state).toEqual({
      size: 1,
      font: 'serif',
      tasks: [{ id: 2, done: false }],
    })
  })

  test('items that share an id each keep their own unknown fields', () => {
    const tasks = [
      { id: 1, done: true },
      { id: 1, done: false },
    ]
    expect(ok(upgradeSync(old, savedByNext({ size: 1, tasks }))).state.tasks).toEqual(tasks)
  })

  test('a retired step that this chain lacks is not taken for a compatible one', () => {
    const saved = ok(upgradeSync(logging([{ name: 'c', compatible: true }], 2), at(2)))
    expect(failed(upgradeSync(logging(['a']), saved)).code).toBe('newer')
  })

  test('one step that is not compatible makes the record newer', () => {
    const saved = ok(upgradeSync(next.step('c'), { state: {}, version: 0 }))
    expect(failed(upgradeSync(old, saved)).code).toBe('newer')
  })
})

describe('S3', () => {
  const gaps = logging([{ name: 'a', version: 0.5 }, { name: 'b', version: 10 }, 'c'])

  test.each([
    [undefined, ['a', 'b', 'c']],
    [null, ['a', 'b', 'c']],
    [-1, ['a', 'b', 'c']],
    [0.5, ['b', 'c']],
    [7, ['b', 'c']],
    ['10', ['c']],
  ])('version %j needs %j', (version, steps) => {
    expect(ok(upgradeSync(gaps, at(version)))).toMatchObject({ steps, version: 11 })
  })

  test.each([2, 0, -1, undefined])('version %j is too old for a chain from 3', (version) => {
    expect(failed(upgradeSync(logging(['d'], 3), at(version))).code).toBe('too-old')
  })
})

describe('S7 a mistake throws at definition', () => {
  test.each<[string, () => unknown, RegExp]>([
    ['a repeated name', () => chain().step('a').step('a'), /"a" needs a name of its own/],
    ['no name', () => chain().step({ version: 1 }), /needs a name/],
    ['a recipe for a name', () => chain().step(() => {}), /needs a name/],
    ['a version for a name', () => chain().step(1, () => {}), /needs a name/],
    ['the same version', () => chain().step('a').step({ name: 'b', version: 1 }), /above 1/],
    ['a version below from', () => chain({ from: 3 }).step({ name: 'a', version: 2 }), /above 3/],
    ['an endless version', () => chain().step({ name: 'a', version: Infinity }), /above 0/],
    ['a list of changes', () => chain().step('a', [add('a', 1)]), /takes recipes/],
    ['a negative from', () => chain({ from: -1 }), /0 or more/],
    ['a from that is no number', () => chain({ from: Number.NaN }), /0 or more/],
    ['a schema that is none', () => chain().validate({}), /Standard Schema/],
    ['a field change for ensure', () => chain().ensure(add('a', 1)), /takes a recipe/],
    ['a part with no chain', () => chain().nest('a', {}), /a path and a chain/],
    ['a part nested twice', () => chain().nest('a', chain()).nest('a', chain()), /Nest it once/],
    ['adopt with no version', () => adopt({}, undefined as never), /the version/],
    ['adopt with no steps', () => adopt(undefined as never, 1), /a manifest/],
  ])('%s', (_, define, message) => {
    expect(define).toThrow(message)
  })
})

describe('I1 a damaged record is a result, never an exception', () => {
  const stamped = (carryover: unknown) => ({ ...at(1), carryover })

  test.each<Loose>([
    [undefined],
    [null],
    [''],
    [[]],
    [{}],
    [{ state: null }],
    [{ state: 'text' }],
    [at('abc')],
    [at('')],
    [at(true)],
    [at(Infinity)],
    [stamped('x')],
    [stamped({})],
    [stamped({ format: 1, from: 'x' })],
    [stamped({ format: 1, steps: 'x' })],
    [stamped({ format: 1, steps: [null] })],
    [stamped({ format: 1, steps: [['a', '1']] })],
    [stamped({ format: 1, nested: { part: null } })],
    [stamped({ format: 1, nested: { part: { steps: [] } } })],
  ])('%j is corrupt', async (record) => {
    expect(failed(upgradeSync(logging(['a']), record)).code).toBe('corrupt')
    expect(failed(await upgrade(logging(['a']), record)).code).toBe('corrupt')
  })

  test('a stamp in a later format is newer', () => {
    expect(failed(upgradeSync(logging(['a']), stamped({ format: 2 }) as Loose)).code).toBe('newer')
  })
})
