import { add, adopt, convert, defineMigrations, rename, replace, upgrade } from 'carryover'
import { explainUpgrade } from 'carryover/testing'
import { expect, test } from 'vitest'
import { z } from 'zod'

const migrations = defineMigrations<{ dark: boolean }>()
  .step('group', rename('dark', 'look.dark'))
  .step('size', add('look.size', 14))
  .step(
    'larger',
    convert('look.size', (size) => size + 2),
  )

test.each([
  ['a record', { state: { dark: true }, version: 0 }],
  ["Zustand's text", '{"state":{"dark":true},"version":0}'],
  ["redux-persist's text", '{"dark":"true","_persist":"{\\"version\\":-1}"}'],
])('S1: gives each diff of %s as it was at that step', async (_, record) => {
  const result = await explainUpgrade(migrations, record)
  expect(result).toMatchObject({ ok: true, state: { look: { dark: true, size: 16 } }, version: 3 })
  expect(result.diffs).toStrictEqual([
    {
      step: 'group',
      version: 1,
      diff: [
        { path: ['dark'], before: true },
        { path: ['look'], after: { dark: true } },
      ],
    },
    { step: 'size', version: 2, diff: [{ path: ['look', 'size'], after: 14 }] },
    { step: 'larger', version: 3, diff: [{ path: ['look', 'size'], before: 14, after: 16 }] },
  ])
})

test('keeps the diffs that came before a step threw', async () => {
  const failing = migrations.step('fail', () => {
    throw new Error('no')
  })
  const result = await explainUpgrade(failing, { state: { dark: true }, version: 0 })
  expect(result).toMatchObject({ ok: false, error: { code: 'step-failed', step: 'fail' } })
  expect(result.diffs).toHaveLength(3)
})

test('I1: text that is no record is a result', async () => {
  expect(await explainUpgrade(migrations, '{"sta')).toMatchObject({ error: { code: 'corrupt' } })
})

test('I3, S5: sees into a Set, and takes `constructor` as a key', async () => {
  const chain = defineMigrations<object>().step(
    's',
    replace(() => ({ seen: new Set([1, 2]), constructor: 1 })),
  )
  const { diffs } = await explainUpgrade(chain, { state: { seen: new Set([1]) } })
  expect(diffs[0]?.diff).toStrictEqual([
    { path: ['seen'], before: new Set([1]), after: new Set([1, 2]) },
    { path: ['constructor'], after: 1 },
  ])
})

test('V4: a schema in the middle runs here, and not in a load', async () => {
  const chain = defineMigrations<{ n: unknown }>()
    .step('text', convert('n', String))
    .validate(z.object({ n: z.number() }))
    .step('number', convert('n', Number))
  const record = { state: { n: 1 }, version: 0 }
  expect(await upgrade(chain, record)).toMatchObject({ ok: true })
  expect(await explainUpgrade(chain, record)).toMatchObject({
    ok: false,
    error: { code: 'invalid', step: 'text', path: 'n' },
  })
})

test('V4: it runs after the last adopted step', async () => {
  const chain = defineMigrations({
    from: adopt({ 1: () => ({ n: 'a' }), 2: () => ({ n: 'b' }) }, 3),
  })
    .validate(z.object({ n: z.number() }))
    .step('later', () => {})
  expect(await explainUpgrade(chain, { state: {}, version: 0 })).toMatchObject({
    error: { step: 'adopted-2' },
  })
})

test('S2, V4: it does not judge a later record that a merged step runs on', async () => {
  const chain = defineMigrations<{ a: number }>()
    .step({ name: 'merged', version: 0.5 }, () => {})
    .validate(z.object({ a: z.number() }))
    .step('rename', rename('a', 'b'))
  const result = await explainUpgrade(chain, {
    state: { b: 1 },
    version: 1,
    carryover: { format: 1, from: 0, steps: [['rename', 1]] },
  })
  expect(result).toMatchObject({ ok: true, steps: ['merged'] })
})
