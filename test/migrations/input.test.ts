import { add, adopt, convert, downgrade, remove, rename, upgradeSync } from 'carryover'
import { afterEach, describe, expect, test } from 'vitest'
import { z } from 'zod'
import { chain, failed, type Loose, ok } from './helpers'

describe('I2', () => {
  const nested = (depth: number) =>
    JSON.parse(`${'{"next":'.repeat(depth)}{"n":"bad"}${'}'.repeat(depth)}`)
  const bottom = (state: Loose) => {
    let node = state
    while (node.next) node = node.next
    return node
  }

  test('1,000 levels go through every kind of step, the defaults and repair', () => {
    const schema = (state: Loose) => {
      if (bottom(state).n === undefined) return structuredClone(state)
      throw { issues: [{ message: 'bad', path: [...Array(1000).fill('next'), 'n'] }] }
    }
    const migrations = chain({ from: adopt((state) => state, 1) })
      .step('fields', add('a', 1), rename('a', 'b'))
      .step('recipe', (draft: Loose) => (bottom(draft).list = []))
      .ensure((draft: Loose) => (bottom(draft).list = [1]))
      .validate(schema)
    const result = ok(upgradeSync(migrations, { state: nested(1000) }, { defaults: { c: 1 } }))
    expect(bottom(result.state)).toEqual({ list: [1] })
    expect(result.repaired).toHaveLength(1)
  })

  test('nesting that overflows the stack is too-large', () => {
    const state = nested(100_000)
    const node: z.ZodType = z.lazy(() => z.object({ next: node.optional() }))
    const stepping = chain().step('s', add('a', 1))
    expect(failed(upgradeSync(stepping, { state })).code).toBe('too-large')
    expect(failed(downgrade(stepping, { state, version: 1 }, 0)).code).toBe('too-large')
    const checking = chain().validate((value: unknown) => node.parse(value))
    expect(failed(upgradeSync(checking, { state })).code).toBe('too-large')
  })

  test('a step that calls itself without end is step-failed', () => {
    const loop = (): number => loop() + 1
    expect(failed(upgradeSync(chain().step('s', loop), { state: {} })).code).toBe('step-failed')
  })

  test('30,000 items, a third of them bad, cost the schema four passes, one to tell a tuple', () => {
    const schema = z.object({ list: z.array(z.object({ n: z.number() })) })
    let passes = 0
    const migrations = chain().validate((state: unknown) => {
      passes++
      return schema.parse(state)
    })
    const list = Array.from({ length: 30_000 }, (_, n) => ({ n: n % 3 ? n : 'bad' }))
    const result = ok(upgradeSync(migrations, { state: { list } }))
    expect([result.state.list.length, result.repaired.length, passes]).toEqual([20_000, 10_000, 4])
  })
})

describe.each(['__proto__', 'constructor', 'toString', 'hasOwnProperty'])('I3 %s', (key) => {
  /** From JSON text in which K stands for the key. */
  const data = (text: string) => JSON.parse(text.replaceAll('K', `"${key}"`))
  const expectData = (actual: unknown, text: string) =>
    expect(JSON.stringify(actual)).toBe(JSON.stringify(data(text)))
  const run = (migrations: Loose, text: string, options?: Loose) =>
    ok(upgradeSync(migrations, { state: data(text) }, options))
  const builtIn = () => [Object.prototype, Object, Object.prototype.toString].map(Reflect.ownKeys)
  const before = builtIn()

  afterEach(() => expect(builtIn()).toEqual(before))

  test.each<[string, Loose, string, string]>([
    ['add', add(`${key}.x`, 1), '{}', '{K:{"x":1}}'],
    ['add through it', add(`${key}.prototype.x`, 1), '{}', '{K:{"prototype":{"x":1}}}'],
    ['remove', remove(key), '{K:1,"a":2}', '{"a":2}'],
    ['remove beside it', remove('a'), '{K:{"x":1},"a":2}', '{K:{"x":1}}'],
    ['rename to it', rename('a', key), '{"a":{"x":1}}', '{K:{"x":1}}'],
    ['rename from it', rename(key, 'a'), '{K:{"x":1}}', '{"a":{"x":1}}'],
    ['rename when absent', rename(key, 'a'), '{}', '{}'],
    ['convert', convert('*.x', String), '{K:{"x":1}}', '{K:{"x":"1"}}'],
    ['add beside it', add('*.b', 1), '{K:{K:1}}', '{K:{K:1,"b":1}}'],
    ['rename beside it', rename('*.a', '*.b'), '{K:{K:{},"a":1}}', '{K:{K:{},"b":1}}'],
    ['convert when absent', convert(key, String), '{}', '{}'],
    ['a recipe beside it', (d: Loose) => d.a++, '{K:{"x":1},"a":1}', '{K:{"x":1},"a":2}'],
    ['a recipe in it', (d: Loose) => d[key].x++, '{K:{"x":1}}', '{K:{"x":2}}'],
  ])('stays data in %s', (_, change, stored, expected) => {
    const { state } = run(chain().step('s', change), stored)
    expectData(state, expected)
    expect(Object.getPrototypeOf(state)).toBe(Object.prototype)
  })

  test('stays data in the defaults', () => {
    const defaults = data('{K:{"x":1},"a":{K:{"x":1,"y":2}}}')
    const { state } = run(chain(), '{"a":{K:{"x":0}}}', { defaults })
    expectData(state, '{"a":{K:{"x":0,"y":2}},K:{"x":1}}')
  })

  test('stays data in repair', () => {
    const schema = (state: Loose) => {
      if (Object.hasOwn(state[key], 'x')) throw { issues: [{ path: [key, 'x'] }] }
    }
    expectData(run(chain().validate(schema), '{K:{"x":1,"y":2}}').state, '{K:{"y":2}}')
  })

  test('can name a step and a part', () => {
    const migrations = chain().nest(
      key,
      chain().step(key, (d: Loose) => d.x++),
    )
    const saved = JSON.parse(JSON.stringify(run(migrations, '{K:{"x":1}}')))
    expectData(ok(upgradeSync(migrations, saved)).state, '{K:{"x":2}}')
  })
})

describe('I4', () => {
  const leak = (value: unknown) => {
    throw new Error(`cannot use ${JSON.stringify(value)}`)
  }
  const token = z.string().refine(() => false, { error: (issue) => `${issue.input}` })

  test.each<[string, Loose, object]>([
    ['a recipe', chain().step('s', leak), { code: 'step-failed', step: 's' }],
    ['convert', chain().step('s', convert('token', leak)), { step: 's', path: 'token' }],
    ['ensure', chain().ensure(leak), { code: 'step-failed', step: 'ensure' }],
    ['a function', chain().validate(leak), { code: 'invalid' }],
    ['a schema', chain().validate(z.object({ token })), { code: 'invalid', path: 'token' }],
  ])('when %s quotes a stored value, only cause holds it', (_, migrations, expected) => {
    const { cause, ...rest } = failed(upgradeSync(migrations, { state: { token: 'hunter2' } }))
    expect(rest).toMatchObject(expected)
    expect(JSON.stringify(rest)).not.toContain('hunter2')
    expect(`${cause} ${JSON.stringify(cause)}`).toContain('hunter2')
  })

  test.each([undefined, null, 'text'])('a step that throws %j is reported', (cause) => {
    const migrations = chain().step('s', () => {
      throw cause
    })
    expect(failed(upgradeSync(migrations, { state: {} }))).toEqual({
      code: 'step-failed',
      step: 's',
      cause,
      message:
        'Step "s" (version 1) failed. The stored record is untouched; fix the step and it will run again.',
    })
  })
})
