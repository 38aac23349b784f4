import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { type App, configOf, findingsOf, installPackage } from './app'

const createApp = installPackage()
const ZOD = `import { z } from 'zod'`
const idsOf = async (app: App, env?: NodeJS.ProcessEnv) =>
  findingsOf(await app.run('check --json', { env })).map(({ id }) => id)
const kept = (app: App) =>
  Object.fromEntries(Object.entries(app.files()).filter(([name]) => name.startsWith('carryover/')))
const plain = (defaults: string, steps = '') =>
  configOf({ app: `{ migrations: defineMigrations()${steps}, defaults: ${defaults} }` })

test('a store with no snapshot does not pass', async () => {
  const outcome = await createApp(plain('{ a: 1 }')).run('check')
  expect(outcome.code).toBe(1)
  expect(outcome.stdout).toContain('Run carryover snapshot')
})

test('the same release gives the same file, and a second run leaves it alone', async () => {
  const files = plain('{ id: crypto.randomUUID(), b: 1 }', `.step('b', rename('a', 'b'))`)
  const [one, other] = [createApp(files), createApp(files)]
  await one.run('snapshot')
  await other.run('snapshot')
  expect((await other.run('snapshot')).stdout).toBe('app: version 1 is already recorded.\n')
  expect(Object.keys(kept(one))).toEqual(['carryover/app/v1.snapshot.json'])
  expect(kept(other)).toEqual(kept(one))
})

test('a version that gains a field is recorded again, and both shapes are checked', async () => {
  const app = createApp(plain('{ a: 1 }'))
  await app.run('snapshot')
  const first = kept(app)
  app.write(plain(`{ a: 1, b: 'x' }`))
  expect((await app.run('snapshot')).stdout).toContain('again, in carryover/app/v0-2.snapshot.json')
  expect(kept(app)).toMatchObject(first)

  app.write(plain('{ a: 1 }', `.step('count', (d) => { d.a = d.b.length })`))
  expect(findingsOf(await app.run('check --json'))).toMatchObject([
    { id: 'app:field-removed:b', sources: ['v0-2.snapshot.json'] },
    { id: 'app:step-failed:count', sources: ['v0.snapshot.json'] },
  ])
})

test('a harmful release is recorded only once accepted, and for those samples only', async () => {
  const app = createApp(plain('{ a: 1, b: 2 }'))
  await app.run('snapshot')
  const first = kept(app)
  app.write(plain('{ a: 1 }'))
  const refused = await app.run('snapshot')
  expect(refused.code).toBe(1)
  expect(refused.stdout).toContain('carryover snapshot --accept app:field-removed:b')
  expect((await app.run('snapshot --accept app:field-removed:c')).code).toBe(2)
  expect(kept(app)).toEqual(first)

  expect((await app.run('snapshot --accept app:field-removed:b')).code).toBe(0)
  expect(await idsOf(app)).toEqual([])

  app.write(plain('{ a: 1, b: 3, c: 4 }'))
  await app.run('snapshot')
  app.write(plain('{ a: 1, c: 4 }'))
  expect(await idsOf(app)).toEqual(['app:field-removed:b'])
})

test('an accepted edit of a step is what later edits are compared with', async () => {
  const times = (n: number) => plain('{ a: 0 }', `.step('scale', convert('a', (a) => a * ${n}))`)
  const app = createApp(plain('{ a: 0 }'))
  await app.run('snapshot')
  app.write(times(2))
  await app.run('snapshot')
  app.write(times(3))
  expect((await app.run('snapshot --accept app:step-changed:scale')).code).toBe(0)
  expect(await idsOf(app)).toEqual([])
  app.write(times(2))
  expect(await idsOf(app)).toEqual(['app:step-changed:scale'])
})

test('ids and times may vary in a step, and nothing else in it may', async () => {
  const steps = {
    defined: `add('x', Date.now())`,
    imported: `(d) => { d.x = INSTALL }`,
    counted: `(d) => { d.x = counter++ }`,
    year: `(d) => { d.x = new Date().getFullYear() }`,
    coin: `(d) => { d.x = Math.random() < 0.5 ? 'a' : 'b' }`,
    keyed: `(d) => { d.x = { [randomUUID()]: true } }`,
    zoned: `(d) => { d.x = new Date(0).getHours() }`,
  }
  const release = (step?: (change: string) => string) =>
    configOf(
      Object.fromEntries(
        Object.entries(steps).map(([name, change]) => [
          name,
          `{ migrations: defineMigrations()${step?.(change) ?? ''}, defaults: { a: 1 } }`,
        ]),
      ),
      `import { randomUUID } from 'node:crypto'
      const INSTALL = randomUUID()
      let counter = 0`,
    )
  const app = createApp(release())
  await app.run('snapshot')
  app.write(release((change) => `.step('s', ${change}, (d) => { d.a += 2 })`))
  expect((await app.run('snapshot', { env: { TZ: 'Asia/Tokyo' } })).code).toBe(0)
  expect(await idsOf(app, { TZ: 'America/Lima' })).toEqual([])
  app.write(release((change) => `.step('s', ${change}, (d) => { d.a += 3 })`))
  expect(await idsOf(app)).toEqual(Object.keys(steps).map((name) => `${name}:step-changed:s`))
})

test('V3: a real record is a sample, and one that needs repair is a finding', async () => {
  const store = (step: string) =>
    configOf(
      {
        app: `{ migrations: defineMigrations().step('s', ${step}).validate(z.object({ n: z.number() })), defaults: { n: 0 } }`,
      },
      ZOD,
    )
  const app = createApp(store(`convert('n', Number)`))
  expect((await app.run('snapshot')).stderr).toContain('no sample reaches s,')
  app.write({
    'carryover/app/ada.json': '{"state":{"n":"12"},"version":0}',
    'carryover/app/README.md': 'From support.',
  })
  expect((await app.run('snapshot')).stdout).toContain('v1-2.snapshot.json')
  app.write({
    'carryover/app/support/bob.txt': JSON.stringify({ n: '"x"', _persist: '{"version":0}' }),
    'carryover/cy.json': '{"state":{"n":1,"old":true},"version":1}',
  })
  expect(findingsOf(await app.run('check --json'))).toMatchObject([
    { id: 'app:field-retyped:n', sources: ['support/bob.txt'] },
    { id: 'app:field-removed:old', sources: ['../cy.json'] },
  ])
  app.write(store(`convert('n', () => 1)`))
  expect(await idsOf(app)).toContain('app:step-changed:s')
})

describe('one run over several kinds of store', () => {
  const zod = (schema: string, defaults: string, steps = '') =>
    `{ migrations: defineMigrations()${steps}.validate(${schema}), defaults: ${defaults} }`
  const refined = (item: string, steps?: string) =>
    zod(
      `z.object({ lo: z.number(), hi: z.number(), code: z.string().refine((s) => s.startsWith('X-')),
        items: z.array(z.object({ id: z.string().refine((s) => s.length === 21), ${item} })) })
        .refine((s) => s.lo <= s.hi)`,
      `{ lo: 1, hi: 5, code: 'X-1', items: [] }`,
      steps,
    )
  const editor = (factor: number) =>
    `defineMigrations().step('px', convert('w', (w) => w * ${factor}))`
  const nested = (nest: string, defaults = '{ editor: { w: 1 } }', steps = '') =>
    `{ migrations: defineMigrations()${steps}.nest(${nest}), defaults: ${defaults} }`
  const adopted = (factor: number) =>
    `{ migrations: defineMigrations({ from: adopt({ 1: (s) => ({ ...s, w: s.w * ${factor} }) }, 1) }), defaults: { w: 1 } }`
  const rich = zod(
    'z.object({ seen: z.set(z.string()), at: z.date(), $ref: z.string() })',
    `{ seen: new Set(['a']), at: new Date(), $ref: 'x' }`,
  )
  const dictionary = (keys: string) =>
    `{ migrations: defineMigrations(), defaults: { keys: ${keys} }, noDefaults: ['keys'] }`
  const moved = ['{ pane: { w: 1 } }', `.step('move', rename('editor', 'pane'))`] as const

  /** The recorded store, today's, and the finding. */
  const stores: Record<string, [string, string, string?]> = {
    'rules that a shape lacks': [
      refined('title: z.string()'),
      refined('title: z.string()', `.step('s', convert('code', (s) => s.match(/^X-.*/)[0]))`),
    ],
    'a rename beside such rules': [
      refined('title: z.string()'),
      refined('label: z.string()'),
      'field-removed:items.*.title',
    ],
    'a new type beside such rules': [
      refined('title: z.string()'),
      refined('title: z.number()'),
      'field-retyped:items.*.title',
    ],
    'a new rule': [
      zod('z.object({ a: z.string() })', `{ a: 'a' }`),
      zod('z.object({ a: z.string().refine((s) => s) })', `{ a: 'a' }`),
      'field-retyped:a',
    ],
    'a schema that hides a new type': [
      zod('z.object({ a: z.number().catch(1) })', '{ a: 1 }'),
      zod(`z.object({ a: z.string().catch('') })`, `{ a: '' }`),
      'field-retyped:a',
    ],
    'a schema that converts': [
      zod('z.object({ a: z.number() })', '{ a: 1 }'),
      zod('z.object({ a: z.coerce.string() })', `{ a: '' }`),
    ],
    'a schema that keeps unknown fields': [
      zod(`type({ a: 'number' })`, '{ a: 1 }'),
      zod(`type({ b: 'number' })`, '{ b: 1 }'),
      'field-removed:a',
    ],
    'a field of one branch': [
      zod(`z.object({ u: z.union([z.null(), z.object({ x: z.string() })]) })`, '{ u: null }'),
      zod(`z.object({ u: z.union([z.null(), z.object({ y: z.string() })]) })`, '{ u: null }'),
      'field-removed:u.x',
    ],
    'V4 a schema in the middle': [
      zod('z.object({ a: z.number() })', '{ a: 1 }'),
      zod(
        'z.object({ a: z.number() })',
        '{ a: 1 }',
        `.step('s', convert('a', String)).validate(z.object({ a: z.number() })).step('t', convert('a', Number))`,
      ),
      'step-invalid:s',
    ],
    'sets and dates': [rich, rich],
    'another key in a dictionary': [dictionary('{ a: 1 }'), dictionary('{ b: 1 }')],
    'S8 an edited adopted step': [adopted(2), adopted(3), 'step-changed:adopt()'],
    'S9 a moved part that keeps its name': [
      nested(`'editor', ${editor(2)}`),
      nested(`'pane', ${editor(2)}, { name: 'editor' }`, ...moved),
    ],
    'S9 a moved part that does not': [
      nested(`'editor', ${editor(2)}`),
      nested(`'pane', ${editor(2)}`, ...moved),
      'step-renamed:editor/px',
    ],
    'S9 an edited nested step': [
      nested(`'editor', ${editor(2)}`),
      nested(`'editor', ${editor(3)}`),
      'step-changed:editor/px',
    ],
  }

  test('gives each its finding, or none', async () => {
    const rows = Object.entries(stores)
    const release = (i: 0 | 1) =>
      configOf(
        Object.fromEntries(rows.map(([name, row]) => [name, row[i]])),
        `${ZOD}\nimport { type } from 'arktype'`,
      )
    const app = createApp({
      ...release(0),
      'carryover/S8 an edited adopted step/old.json': '{"state":{"w":4},"version":0}',
      'carryover/S9 an edited nested step/old.json': '{"state":{"editor":{"w":4}},"version":0}',
    })
    expect((await app.run('snapshot')).code).toBe(0)
    expect(await idsOf(app)).toEqual([])
    app.write(release(1))
    expect(await idsOf(app)).toEqual(
      rows.flatMap(([name, [, , id]]) => (id ? `${name}:${id}` : [])),
    )
  })
})

test('snapshots of format 1 still open, and still tell', async () => {
  const app = createApp({})
  cpSync(join(import.meta.dirname, 'frozen/format-1'), app.folder, { recursive: true })
  expect(await idsOf(app)).toEqual([])
  const config = app.read('carryover.config.ts')
  app.write({ 'carryover.config.ts': config.replace(`? 'dark'`, `? 'light'`) })
  expect(await idsOf(app)).toEqual(['settings:step-changed:theme'])
})
