import { readFileSync } from 'node:fs'
import { type } from 'arktype'
import { defineMigrations, rename } from 'carryover'
import { assertUpgrades, generateRecords } from 'carryover/testing'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'

interface Old {
  note?: string | undefined
  size: number
  mail: string
  tags: string[]
  login: { kind: 'none' } | { kind: 'user'; name: string | null }
}

const schemas = {
  zod: z.object({
    note: z.string().optional(),
    size: z.int().min(8).max(32),
    mail: z.email(),
    tags: z.array(z.string().regex(/^#[a-f]{3}$/)),
    login: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('none') }),
      z.object({ kind: z.literal('user'), name: z.string().nullable() }),
    ]),
  }),
  valibot: v.object({
    note: v.optional(v.string()),
    size: v.pipe(v.number(), v.integer(), v.minValue(8), v.maxValue(32)),
    mail: v.pipe(v.string(), v.email()),
    tags: v.array(v.pipe(v.string(), v.regex(/^#[a-f]{3}$/))),
    login: v.variant('kind', [
      v.object({ kind: v.literal('none') }),
      v.object({ kind: v.literal('user'), name: v.nullable(v.string()) }),
    ]),
  }),
  arktype: type({
    'note?': 'string',
    size: '8 <= number.integer <= 32',
    mail: 'string.email',
    tags: type(/^#[a-f]{3}$/).array(),
    login: type({ kind: "'none'" }).or({ kind: "'user'", name: 'string | null' }),
  }),
}

const failureOf = (promise: Promise<void>) =>
  promise.then(
    () => expect.unreachable('It passed.'),
    (error: Error & { record: { state: unknown } }) => error,
  )

describe.each(Object.entries(schemas))('V4: from a %s schema', (_, schema) => {
  const start = defineMigrations().validate<Old>(schema as never)
  const migrations = start.step('nothing', () => {})

  test('the fixed records are valid, and reach each branch and edge', async () => {
    const records = await generateRecords(migrations, { runs: 0 })
    const states = records.map(({ state }) => schemas.zod.strict().parse(state))
    const seen = (pick: (state: Old) => unknown) => new Set(states.map(pick))
    expect(new Set(records.map(({ version }) => version))).toEqual(new Set([0]))
    expect(seen((state) => 'note' in state)).toEqual(new Set([true, false]))
    expect(seen((state) => state.tags.length)).toEqual(new Set([0, 1]))
    expect([...seen((state) => state.size)]).toEqual(expect.arrayContaining([8, 32]))
    expect(seen(({ login }) => (login.kind === 'none' ? 'none' : typeof login.name))).toEqual(
      new Set(['none', 'string', 'object']),
    )
  })

  test('the seed decides the random ones', async () => {
    const records = (seed: number) => generateRecords(migrations, { seed })
    expect(await records(7)).toEqual(await records(7))
    expect(await records(7)).not.toEqual(await records(8))
  })

  test('a failure is shrunk to what causes it', async () => {
    const picky = start.step('picky', (_, old) => {
      if (old.note?.includes('w')) throw new Error('no w')
    })
    const { record } = await failureOf(assertUpgrades(picky))
    expect(schemas.zod.parse(record.state)).toMatchObject({ note: 'w', tags: [] })
  })

  test('a sound chain passes, and random records find a combination', async () => {
    await assertUpgrades(migrations)
    const picky = start.step('picky', (_, old) => {
      if (old.tags.length > 1 && old.login.kind === 'user') throw new Error('too many')
    })
    const error = await failureOf(assertUpgrades(picky))
    expect(error.message).toContain('Step "picky" throws: too many')
    const { tags, login, ...rest } = schemas.zod.parse(error.record.state)
    expect(tags).toHaveLength(2)
    expect(login).toEqual({ kind: 'user', name: expect.toBeOneOf(['', null]) })
    expect(rest).not.toHaveProperty('note')
  })
})

test('a recursive schema gives children', async () => {
  const Node = z.object({
    get children() {
      return z.array(Node)
    },
  })
  const chain = defineMigrations()
    .validate(Node)
    .step('s', () => {})
  const states = (await generateRecords(chain)).map(({ state }) => state)
  expect(states).toContainEqual({ children: [{ children: [] }] })
})

test("no record breaks the schema's own rules", async () => {
  const range = z.object({ lo: z.number(), hi: z.number() }).refine(({ lo, hi }) => lo <= hi)
  const records = await generateRecords(
    defineMigrations()
      .validate(range)
      .step('s', () => {}),
  )
  expect(records.length).toBeGreaterThan(10)
  for (const { state } of records) range.parse(state)
})

test('V3: a lost value fails, and so does `each`', async () => {
  const start = defineMigrations().validate(z.object({ a: z.number() }))
  const next = z.object({ b: z.number() })
  const defaults = { b: 0 }
  const forgetful = start.step('s', () => {}).validate(next)
  await expect(assertUpgrades(forgetful, { defaults })).rejects.toThrow("rename('a', 'b')")

  const sound = start.step('s', rename('a', 'b')).validate(next)
  const each = ({ b }: { b: number }) => expect(b).toBeLessThan(2)
  const { record } = await failureOf(assertUpgrades(sound, { defaults, each }))
  expect(record.state).toEqual({ a: 2 })
})

test("S9: a nested chain's past versions are generated within today's state", async () => {
  const editor = defineMigrations()
    .validate(z.object({ w: z.number().optional() }))
    .step('round', (_, old) => void (old.w as number).toFixed())
  const chain = defineMigrations<{ editor: { w?: number | undefined } }>().nest('editor', editor)
  const error = await failureOf(assertUpgrades(chain, { defaults: { editor: { w: 1 } } }))
  expect(error.message).toContain('Step "editor/round" throws')
  expect(error.record.state).toEqual({ editor: {} })
})

test('a snapshot stands in for a schema that is gone', async () => {
  const file = '../cli/frozen/format-1/carryover/settings/v0.snapshot.json'
  const snapshots = [JSON.parse(readFileSync(new URL(file, import.meta.url), 'utf8'))]
  const chain = defineMigrations().step('s', () => {})
  const states = (await generateRecords(chain, { snapshots })).map(({ state }) => state)
  expect(states).toContainEqual(expect.objectContaining({ dark: true }))
  await expect(generateRecords(chain, { snapshots: [{ format: 1 }] })).rejects.toThrow(
    'snapshots[0]',
  )
})

test('with nothing to generate from, it does not pass', async () => {
  const chain = defineMigrations().step('s', () => {})
  await expect(assertUpgrades(chain)).rejects.toThrow('No past version has a shape')
})
