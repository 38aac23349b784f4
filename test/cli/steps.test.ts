import { expect, test, vi } from 'vitest'
import { type App, type Files, findingsOf, installWithTypes } from './app'
import { chained, describeReleases, HEAD, type Row, redux, zustand } from './stores'

// Each run of the command opens a compiler.
vi.setConfig({ testTimeout: 240_000 })

const createApp = installWithTypes()

const combined = (type: string) =>
  `${HEAD}persistCombineReducers({ key: 'KEY', storage }, { look: () => ({}) as ${type} })`

const [SIZE, FONT] = ['{ size: number }', '{ font: number }']
const [LOOK, MORE] = ['{ look: { a: 1 } }', '{ look: { a: 1; b: 2 } }']
const ROWS = '{ rows: { id?: string }[] }'
const EMPTY = 'defineMigrations()'
const migrating = (body: string) => `version: 1, migrate(s: any, from: number) { ${body} }`
const NATIVE = `import { scale } from '../lib/scale'`

const ROWS_BY_KEY: Record<string, Row> = {
  unchanged: { before: zustand(SIZE), after: zustand(SIZE) },
  migrated: {
    before: zustand(SIZE),
    after: zustand(FONT, migrating('if (from < 1) s.font = s.size; return s')),
  },
  'migrate-forgets': {
    before: zustand(SIZE),
    after: zustand(FONT, migrating('return s')),
    findings: ['field-removed:size'],
  },
  'migrate-drops': {
    before: zustand('{ a: 1; b: 2 }'),
    after: zustand('{ a: 1; b: 2 }', migrating('return { a: s.a }')),
    unexamined: 'b, which `migrate` leaves out',
  },
  'migrate-throws': {
    before: zustand(ROWS),
    after: zustand(ROWS, migrating('for (const row of s.rows) row.id = row.id.trim(); return s')),
    findings: ['step-failed:migrate'],
  },
  'migrate-returns-nothing': {
    before: zustand(SIZE),
    after: zustand(SIZE, migrating('s.size++')),
    findings: ['step-failed:migrate'],
  },
  'migrate-gives-another-type': {
    before: zustand(SIZE),
    after: zustand(SIZE, migrating('return { size: s.size + "px" }')),
    findings: ['field-retyped:size'],
  },
  'migrate-meets-any': {
    before: zustand('{ a: any }'),
    after: zustand('{ a: string }', migrating('return { a: s.a.text.trim() }')),
    unexamined: 'migrate, which threw on a stand-in',
  },
  'migrate-meets-a-date': {
    before: zustand('{ at: Date }'),
    after: zustand('{ at: number }', migrating('return { at: s.at.getTime() }')),
    findings: ['step-failed:migrate'],
  },
  'migrate-unreached': {
    before: zustand(SIZE, migrating('return s')),
    after: zustand(SIZE, migrating('return s')),
    unexamined: 'migrate, which no record reaches',
  },
  'migrate-through-a-wrapper': {
    before: zustand(SIZE),
    after: `${HEAD}${NATIVE}
      const make = <T>(options: { name: string; to: string; ratio: number }) => {
        const { to } = options
        return create<T>()(persist(() => null as never, { name: options.name, ${migrating('return { [to]: s.size }')} }))
      }
      make<${FONT}>({ name: 'KEY', to: 'font', ratio: 2 })`,
  },
  'no-migrate': {
    before: zustand(SIZE),
    after: zustand(SIZE, 'version: 1'),
    findings: ['not-loaded'],
  },
  lowered: {
    before: zustand(SIZE, 'version: 2'),
    after: zustand(SIZE, migrating('return s')),
    findings: ['version-lowered'],
  },
  'lowered-by-a-chain': {
    before: zustand(SIZE, 'version: 2'),
    after: chained(SIZE, EMPTY),
    findings: ['version-lowered'],
  },
  'own-merge': {
    before: zustand(LOOK),
    after: zustand(MORE, 'merge: (s: any, d) => ({ look: { ...d.look, ...s.look } })'),
  },
  'own-shallow-merge': {
    before: zustand(LOOK),
    after: zustand(MORE, 'merge: (s: any, d) => ({ ...d, ...s })'),
    findings: ['field-required:look.b'],
  },
  'own-merge-not-run': {
    before: zustand(LOOK),
    after: zustand(MORE, 'merge: (s: any) => scale(s)', NATIVE),
    findings: ['not-run'],
    says: 'no bridge',
  },
  'level-1': { before: redux(LOOK), after: redux(MORE), findings: ['field-required:look.b'] },
  'level-2': { before: redux(LOOK), after: redux(MORE, 'stateReconciler: autoMergeLevel2') },
  combined: { before: combined('{ a: 1 }'), after: combined('{ a: 1; b: 2 }') },
  'hard-set': {
    before: redux(SIZE),
    after: redux('{ size: number; b: 2 }', 'stateReconciler: hardSet'),
    findings: ['field-required:b'],
  },
  manifest: {
    before: redux(SIZE),
    after: redux(
      FONT,
      'version: 0, migrate: createMigrate(steps)',
      'const steps: any = {}\nsteps[0] = ({ size, ...rest }: any) => ({ ...rest, font: size })',
    ),
  },
  'manifest-beyond-the-version': {
    before: redux(SIZE, 'version: 1'),
    after: redux(FONT, 'version: 2, migrate: createMigrate({ 3: (s: any) => ({ font: s.size }) })'),
    findings: ['field-removed:size', 'entry-above-version:3'],
  },
  prefix: {
    before: redux(SIZE),
    after: redux(SIZE, `keyPrefix: 'app:'`),
    findings: ['key-changed'],
  },
  transformed: {
    before: redux(SIZE),
    after: redux(SIZE, 'transforms: [{} as never]'),
    unexamined: '`transforms`',
  },
  'to-a-chain': {
    before: zustand(SIZE, 'version: 2'),
    after: chained(FONT, `defineMigrations({ from: 2 }).step('font', rename('size', 'font'))`),
  },
  'chain-among-assets': {
    before: chained(SIZE, EMPTY),
    after: chained(FONT, 'steps', '', `import { steps } from '@/lib/steps'`),
  },
  'chain-beside-a-native-module': {
    before: chained(SIZE, EMPTY),
    after: chained(FONT, `${EMPTY}.step('f', rename('size', 'font'))`, '', `${NATIVE}\nscale(1)`),
  },
  'chain-not-loaded': {
    before: chained(SIZE, EMPTY),
    after: chained(FONT, `${EMPTY}.step('s', convert('size', scale))`, '', NATIVE),
    findings: ['not-run'],
    says: /run: src\/stores\/chain-not-loaded.ts > src\/lib\/scale.ts > src\/lib\/native.ts could not be loaded: no bridge/,
  },
  'chain-not-loaded-and-no-new-step': {
    before: chained(SIZE, `${EMPTY}.step('s', add('size', scale(1)))`, '', NATIVE),
    after: chained(FONT, `${EMPTY}.step('s', add('size', scale(1)))`, '', NATIVE),
    findings: ['field-removed:size', 'not-run'],
  },
  'chain-not-loaded-and-renamed': {
    before: chained(SIZE, `${EMPTY}.step('s', add('size', scale(1)))`, '', NATIVE),
    after: chained(SIZE, `${EMPTY}.step('t', add('size', scale(1)))`, '', NATIVE),
    findings: ['step-renamed:s', 'not-run'],
  },
  'chain-misses-items': {
    before: chained(ROWS, EMPTY),
    after: chained(
      '{ rows: { id: string }[] }',
      `${EMPTY}.step('s', convert('rows.*.id', (id: any) => id.toUpperCase()))`,
    ),
    findings: ['field-required:rows.*.id'],
  },
  'step-unreached': {
    before: chained(SIZE, EMPTY),
    after: chained(SIZE, `${EMPTY}.step('rare', (d: any) => { if (d.size === 77) d.size = 1 })`),
    unexamined: 'rare, which ran and changed no record',
  },
  ensured: {
    before: chained(ROWS, EMPTY),
    after: chained(
      '{ rows: { id: string }[] }',
      `${EMPTY}.ensure((d: any) => { for (const row of d.rows) row.id ??= 'new' })`,
    ),
  },
  'zod-3': {
    before: chained(SIZE, `${EMPTY}.validate(z3.object({ size: z3.number().min(8) }))`),
    after: chained(FONT, `${EMPTY}.validate(z3.object({ font: z3.number().min(8) }))`),
    findings: ['field-removed:size'],
  },
  'schema-with-a-new-default': {
    before: chained(SIZE, `${EMPTY}.validate(z.object({ size: z.int().min(8) }))`),
    after: chained(
      '{ size: number; tag: string }',
      `${EMPTY}.validate(z.object({ size: z.int().min(8), tag: z.string() }))`,
    ),
  },
  'schema-narrowed': {
    before: chained(SIZE, `${EMPTY}.validate(z.object({ size: z.int().min(8) }))`),
    after: chained(SIZE, `${EMPTY}.validate(z.object({ size: z.int().min(10) }))`),
    findings: ['field-retyped:size'],
  },
  untyped: {
    before: zustand('{ a: any; rows: unknown[] }'),
    after: zustand('{ a: any; rows: unknown[] }'),
    unexamined: 'a, rows.*. The type there is any',
  },
}

const LIBRARY: Files = {
  'src/lib/native.ts': `throw new Error('no bridge')\nexport const ratio = 2`,
  'src/lib/scale.ts': `import { ratio } from './native'\nexport const scale = (n: any) => n * ratio`,
  'src/lib/steps.ts': `import { defineMigrations, rename } from 'carryover'
    import './look.scss'
    import classes from './look.module.css'
    import logo from './logo.svg'
    localStorage.setItem('seen', [window.location.href, navigator.language, classes.a, logo].join())
    document.addEventListener('click', () => {})
    Promise.reject(new Error('in the background'))
    export const steps = defineMigrations().step('font', rename('size', 'font'))`,
}

describeReleases(createApp, ROWS_BY_KEY, LIBRARY)

const idsOf = async (app: App) => findingsOf(await app.run('check --json')).map(({ id }) => id)

test('a changed key is a finding, until it is imported or accepted', async () => {
  const store = (key: string, options = '') => ({
    'src/store.ts': chained(SIZE, EMPTY, options).replace('KEY', key),
  })
  const app = createApp(store('old'))
  await app.run('snapshot')
  app.write(store('new'))
  const refused = await app.run('snapshot')
  expect([refused.code, refused.stdout]).toEqual([1, expect.stringContaining('New keys: "new"')])
  app.write(store('new', `importFrom: [storedAt('old')]`))
  expect((await app.run('snapshot')).code).toBe(0)
  app.write(store('new'))
  expect(await idsOf(app)).toEqual(['old:key-changed'])
  expect((await app.run('snapshot --accept old:key-changed')).code).toBe(0)
  expect(await idsOf(app)).toEqual([])
})

test('with no config, an edited step is found, and a real record is run and upgraded', async () => {
  const store = (steps: string) => ({ 'src/store.ts': chained(SIZE, EMPTY + steps) })
  const times = (n: number) => `.step('px', convert('size', (size: any) => size * ${n}))`
  const app = createApp(store(''))
  await app.run('snapshot')
  app.write(store(times(2)))
  expect((await app.run('snapshot')).stderr).toBe('')
  const record = (size: unknown, version: number) => JSON.stringify({ state: { size }, version })
  const upgraded = await app.run('upgrade', { input: record(4, 0) })
  expect(JSON.parse(upgraded.stdout).state).toEqual({ size: 8 })
  app.write({
    ...store(times(3)),
    'carryover/KEY/dump.json': JSON.stringify({ other: 'x', KEY: record('big', 1) }),
  })
  expect(await idsOf(app)).toEqual(['KEY:step-changed:px', 'KEY:field-retyped:size'])
})

test('a field that `migrate` has copied and left behind is no loss in later releases', async () => {
  const copying = migrating('s.font = s.size; return s')
  const app = createApp({ 'src/store.ts': zustand(SIZE) })
  await app.run('snapshot')
  app.write({ 'src/store.ts': zustand(FONT, copying) })
  expect((await app.run('snapshot')).code).toBe(0)
  app.write({ 'src/store.ts': zustand('{ font: number; gap: number }', copying) })
  expect(await idsOf(app)).toEqual([])
  app.write({ 'src/store.ts': zustand(FONT, migrating('return s')) })
  expect(await idsOf(app)).toEqual(['KEY:step-changed:migrate', 'KEY:field-removed:size'])
})

test.each([
  [{ other: '{"state":{},"version":0}' }, 'is a dump of a storage, with no record under "KEY"'],
  [{ theme: 'dark' }, 'has none of the fields of "KEY"'],
  [{ payload: '[]' }, 'is a Redux DevTools export'],
])('the sample %j is refused', async (sample, cause) => {
  const app = createApp({
    'src/store.ts': zustand(SIZE),
    'carryover/KEY/a.json': JSON.stringify(sample),
  })
  expect(await app.run('check')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(cause),
  })
})
