import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { type App, configOf, findingsOf, installWithTypes } from './app'

// Each run of the command opens a compiler.
vi.setConfig({ testTimeout: 240_000 })

const createApp = installWithTypes()
const idsOf = async (app: App) => findingsOf(await app.run('check --json')).map(({ id }) => id)
const remove = (app: App, name: string) => rmSync(join(app.folder, name))
const kept = (app: App) =>
  Object.entries(app.files())
    .filter(([name]) => name.startsWith('carryover/'))
    .join()

const withoutTypes = (files: Record<string, string | Uint8Array>) => {
  const app = createApp(files)
  remove(app, 'tsconfig.json')
  return app
}

describe('a store that was recorded from its config', () => {
  const source = (type: string, key = 'app-settings') => ({
    'src/chain.ts': `import { defineMigrations } from 'carryover'
      export const migrations = defineMigrations()`,
    'src/store.ts': `import { persist } from 'carryover/zustand'
      import { create } from 'zustand'
      import { migrations } from './chain'
      create<${type}>()(persist(() => null as never, { name: '${key}', migrations }))
      create(persist(() => ({ n: 1 }), { name: 'unlisted' }))`,
  })
  const TYPE = `{ mode: 'a' | 'b'; rows: { id: string }[]; user: { id: string } | null }`
  const recorded = async () => {
    const app = withoutTypes({
      ...source(TYPE),
      'carryover.config.ts': `import { migrations } from './src/chain'
        const defaults = { mode: 'a', rows: [], user: null, isLoading: false }
        export default { stores: { settings: { migrations, defaults } } }`,
      'carryover/real.json': '{"state":{"mode":"z","rows":[{}]},"version":0}',
    })
    await app.run('snapshot')
    return app
  }
  const TSCONFIG = { 'tsconfig.json': '{ "compilerOptions": { "module": "preserve" } }' }

  test('raises no finding when its type is read, and is then checked by it', async () => {
    const app = await recorded()
    expect((await app.run('check')).stdout).toMatch(/^settings: no finding.*\n {2}- rows, user\./)
    app.write(TSCONFIG)
    expect(await idsOf(app)).toEqual([])
    expect((await app.run('snapshot')).stdout).toContain('carryover/settings/v0-2.snapshot.json')
    expect(await idsOf(app)).toEqual([])
    app.write(source(TYPE.replace(` | 'b'`, ''), 'other'))
    expect(await idsOf(app)).toEqual(['settings:key-changed', 'settings:field-retyped:mode'])
  })

  test('keeps its folder, and is checked by its type, when the config cannot load', async () => {
    const app = await recorded()
    remove(app, 'carryover/real.json')
    app.write(TSCONFIG)
    await app.run('snapshot')
    app.write(source(TYPE.replace(` | 'b'`, '')))
    app.write({
      'src/chain.ts': `import { Platform } from 'react-native'\n${app.read('src/chain.ts')}.ensure(Platform.select({}))`,
    })
    const outcome = await app.run('check --json')
    expect(outcome.stderr).toMatch(/config.ts > src\/chain.ts could not be loaded.*react-native/)
    expect(findingsOf(outcome).map(({ id }) => id)).toEqual([
      'settings:field-retyped:mode',
      'settings:not-run',
    ])
  })
})

test("a config takes a host's version and migrate as they are", async () => {
  const HEAD = `import { createMigrate } from 'redux-persist'`
  const [before, after] = ['{ look: { size: 1 } }', '{ look: { font: 1 } }']
  const move = '(s) => ({ look: { font: s.look.size } })'
  const first = `{ version: 1, defaults: ${before} }`
  const app = withoutTypes(configOf({ zustand: first, redux: first, forgets: first }))
  expect((await app.run('snapshot')).code).toBe(0)
  const second = (migrate: string) => `{ version: 2, migrate: ${migrate}, defaults: ${after} }`
  const stores = {
    zustand: second(`(s, from) => (from === 1 ? (${move})(s) : s)`),
    redux: second(`createMigrate({ 2: ${move} })`),
    forgets: second('(s) => s'),
  }
  app.write(configOf(stores, HEAD))
  expect(await idsOf(app)).toEqual(['forgets:field-removed:look.size'])
  const input = '{"state":{"look":{"size":9}},"version":1}'
  expect((await app.run('upgrade --store zustand', { input })).stdout).toBe(
    '{"state":{"look":{"font":9}},"version":2}\n',
  )
})

test.each([
  ['in any environment', ''],
  ['only in its own', `if (!import.meta.env.VITE_KEY.startsWith('sk-')) throw new Error('no key')`],
])('nothing from the environment reaches a snapshot of code that loads %s', async (_, guard) => {
  const env = { VITE_KEY: 'sk-live-0451', PIN: '7291' }
  const derived = guard ? '' : 'basic: btoa(KEY), pin: +process.env.PIN, code: process.env.PIN'
  const defaults = `{ theme: 'dark', id: crypto.randomUUID(), seen: new Set([KEY]), key: KEY, urls: ['/?key=' + KEY], ${derived} }`
  const release = (steps: string) =>
    configOf(
      {
        plain: `{ migrations: defineMigrations()${steps}, defaults: ${defaults} }`,
        schema: `{ migrations: defineMigrations().validate(z.object({ key: z.string().max(12) })), defaults: { key: KEY } }`,
      },
      `import { z } from 'zod'\nconst KEY = import.meta.env.VITE_KEY\n${guard}`,
    )
  const app = withoutTypes(release(''))
  expect((await app.run('snapshot', { env })).code).toBe(0)
  app.write(release(`.step('key', (d) => { d.key += KEY })`))
  expect((await app.run('snapshot', { env })).code).toBe(0)
  expect(kept(app)).toMatch(/"theme": "dark",\s*"id": "[\da-f-]{36}"/)
  for (const secret of [...Object.values(env), btoa(env.VITE_KEY)]) {
    expect(kept(app)).not.toContain(secret)
  }
  expect((await app.run('check', { env: { ...env, VITE_KEY: 'sk-other-1' } })).code).toBe(0)
})

test('a step that changes no record is named, and recorded once one reaches it', async () => {
  const store = (to: number) =>
    configOf({
      app: `{ migrations: defineMigrations().step('rare', (d) => { if (d.n === 77) d.n = ${to} }), defaults: { n: 1 } }`,
    })
  const app = withoutTypes({ ...store(2), 'carryover/a.json': '{"state":{"n":5},"version":0}' })
  expect((await app.run('snapshot')).stderr).toContain('no sample is changed by rare,')
  expect(app.read('carryover/app/v1.snapshot.json')).not.toContain('results')
  app.write({ 'carryover/b.json': '{"state":{"n":77},"version":0}' })
  await app.run('snapshot')
  app.write(store(3))
  expect(await idsOf(app)).toEqual(['app:step-changed:rare'])
})

test('snapshots of types, and their type files, still open and still tell', async () => {
  const app = createApp({})
  cpSync(join(import.meta.dirname, 'frozen/format-1-typed'), app.folder, { recursive: true })
  const before = app.files()
  expect(await idsOf(app)).toEqual([])
  await app.run('snapshot', { env: { CI: 'true' } })
  expect(app.files()).toEqual(before)
  app.write({ 'src/stores.ts': app.read('src/stores.ts').replace(` | 'sepia'`, '') })
  expect(await idsOf(app)).toEqual(['settings:field-retyped:theme'])
})
