import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import type { App, Files } from '../app'
import {
  compile,
  expectRun,
  installApps,
  load,
  REDUX_STORAGE,
  recordOf,
  type State,
  storeCode,
} from './apps'

vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 })
const { changedApp } = installApps()

const stateWith = (field: string): State => [
  `{ ${field}: number; trail: string }`,
  `{ ${field}: 14, trail: '' }`,
]
const MARK = "(old) => ({ ...(old as State), trail: 'migrated' })"
const MANIFEST = "{ 1: (state) => state && { ...state, trail: 'one' }, 2: (state) => state }"
const CREATE_MIGRATE = "import { createMigrate } from 'redux-persist'"

/** Stores in which `size` becomes `px`. */
const storesWith = (field: string): Files => {
  const state = stateWith(field)
  const zustand = (name: string, options: string, head?: string) => ({
    [`src/${name}.ts`]: storeCode(name, 'plain', state, options, head),
  })
  const redux = (name: string, options: string, head?: string) => ({
    [`src/${name}.ts`]: storeCode(name, 'redux', state, options, head),
  })
  return {
    ...zustand('ownNames', `,\n    version: 2,\n    migrate: ${MARK}`),
    ...zustand(
      'method',
      `,\n    async migrate(old, version) {\n      // Kept.\n      return { ...(old as object), trail: \`from \${version}\` } as never\n    },\n    version: 2`,
    ),
    ...zustand('versionOnly', ',\n    version: VERSION', 'const VERSION = 2'),
    ...zustand(
      'jsonStorage',
      ', storage: createJSONStorage(() => localStorage)',
      "import { createJSONStorage } from 'zustand/middleware'",
    ),
    ...zustand('raised', field === 'px' ? ', version: 1' : ''),
    ...redux('unversioned', ''),
    ...redux('identity', ', version: 2'),
    ...redux('manifest', `, version: 2, migrate: createMigrate(${MANIFEST})`, CREATE_MIGRATE),
    ...redux('imported', ', version: 2, migrate', "import { migrate } from './steps'"),
    'src/steps.ts': `import { createMigrate, type MigrationManifest } from 'redux-persist'
const migrations: MigrationManifest = ${MANIFEST}
export const migrate = createMigrate(migrations)`,
    ...redux(
      'constant',
      ', version: 2, migrate',
      `${CREATE_MIGRATE}\nconst migrate = createMigrate(${MANIFEST})`,
    ),
    'src/full.ts': storeCode('full', 'plain', state).replace(
      'zustand/middleware',
      'carryover/zustand',
    ),
    'src/pair.ts': `${storeCode('pair', 'plain', state)}
export const other = createStore(persist(() => ({ n: 1 }), { name: 'other' }))
other.persist.rehydrate()`,
    'src/slices.ts': `import { configureStore, createSlice } from "@reduxjs/toolkit";
import { combineReducers } from "redux";
import { type PersistConfig, persistReducer, persistStore } from "redux-persist";

${REDUX_STORAGE};
const look = createSlice({
\tname: "look",
\tinitialState: { ${field}: 14, keys: { quit: "q" } as Record<string, string> },
\treducers: {}
});
const rootReducer = combineReducers({ look: look.reducer });
const config: PersistConfig<ReturnType<typeof rootReducer>> = {
\tkey: "slices",
\tstorage // Shared.
};
export const store = configureStore({ reducer: persistReducer(config, rootReducer), middleware: () => [] as never });
persistStore(store);
`.replaceAll('\n', '\r\n'),
    'src/deep.ts': storeCode('deep', 'plain', [
      `{ ${field}: number; keys: Record<string, string>; empty: Record<string, string>; view: { kind: 'grid'; columns: number } | { kind: 'list' }; look: { accent?: string }; free: { nick?: string } }`,
      `{ ${field}: 14, keys: { quit: 'q' }, empty: {}, view: { kind: 'grid', columns: 2 }, look: { accent: 'red' }, free: {} }`,
    ]),
  }
}

describe('a store with no chain', () => {
  let app: App
  let output: string
  const old = { size: 18, trail: '' }
  beforeAll(async () => {
    app = await changedApp(storesWith('size'), storesWith('px'))
    output = (await expectRun(app, 0, 'generate', '--rename', 'size=px', 'look.size=look.px'))
      .stdout
  })

  test('compiles, with no name left unused', () => {
    expect(compile(app)).toBe('')
  })

  test.each([
    ['ownNames', 'plain', 1, 'migrated'],
    ['ownNames', 'plain', 2, ''],
    ['method', 'plain', 1, 'from 1'],
    ['versionOnly', 'plain', 2, ''],
    ['jsonStorage', 'plain', 0, ''],
    ['full', 'plain', 0, ''],
    ['raised', 'plain', 0, ''],
    ['pair', 'plain', 0, ''],
    ['unversioned', 'redux', -1, ''],
    ['identity', 'redux', -1, ''],
    ['manifest', 'redux', 0, 'one'],
    ['manifest', 'redux', 1, ''],
    ['imported', 'redux', -1, 'one'],
    ['imported', 'redux', 1, ''],
    ['constant', 'redux', 0, 'one'],
  ] as const)(
    '%s, on %s, loads version %d as before, but for the step',
    (name, kind, version, trail) => {
      expect(load(app, [name], [recordOf(name, kind, old, version)])[name]).toEqual({
        px: 18,
        trail,
      })
    },
  )

  test('drops a version that Zustand could not migrate, as before', () => {
    const { versionOnly } = load(app, ['versionOnly'], [recordOf('versionOnly', 'plain', old, 1)])
    expect(versionOnly).toEqual({ px: 14, trail: '' })
  })

  test('gets no defaults where the host gave none', () => {
    const state = { keys: {}, empty: {}, view: { kind: 'list' }, look: {}, free: {} }
    const records = [
      recordOf('deep', 'plain', { ...state, size: 18 }),
      recordOf('slices', 'redux', { look: { size: 18, keys: {} } }),
    ]
    expect(load(app, ['deep', 'slices'], records)).toEqual({
      deep: { ...state, px: 18 },
      slices: { look: { px: 18, keys: {} } },
    })
    expect(app.read('src/deep.ts')).toContain("noDefaults: ['keys', 'look', 'view'],")
  })

  test('gets a file of its own, unless `migrate` uses the names of its file', () => {
    expect(app.read('src/method.migrations.ts')).toContain('// Kept.')
    expect(app.files()).not.toHaveProperty(['src/ownNames.migrations.ts'])
    expect(app.read('src/ownNames.ts')).toContain(`adopt(${MARK}, 2)`)
  })

  test('imports the lite entry, unless it has one of carryover', () => {
    expect(app.read('src/jsonStorage.ts')).toContain(
      "import { createJSONStorage, persist } from 'carryover/zustand/lite'",
    )
    expect(app.read('src/full.ts')).not.toContain('lite')
    expect(app.read('src/pair.ts')).toContain("import { persist } from 'zustand/middleware'")
    expect(output).toMatch(/identity: .*carryover\/redux\/lite add about \d+ kB/)
  })

  test("gets code in its file's quotes, semicolons, indentation and line ends", () => {
    expect(app.read('src/slices.migrations.ts').split('\r\n')).toEqual([
      'import { defineMigrations, rename } from "carryover";',
      'import type { Unversioned } from "../carryover/slices/v-1";',
      '',
      'export const migrations = defineMigrations<Unversioned>()',
      '\t.step("rename-look-size", rename("look.size", "look.px"));',
      '',
    ])
    expect(app.read('src/slices.ts')).toContain(
      '\tstorage, // Shared.\r\n\tmigrations,\r\n\tnoDefaults: ["look.keys"] as const\r\n};',
    )
  })
})

test('where it cannot be sure, it prints the code and the place, and changes nothing', async () => {
  const release = (field: string): Files => ({
    'src/wrapper.ts': `import { persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
const make = <T>(name: string, initial: T) => createStore<T>()(persist(() => initial, { name }))
export const a = make('a', { ${field}: 1 })
export const b = make('b', { n: 1 })`,
    'src/hard.ts': storeCode(
      'hard',
      'redux',
      [`{ ${field}: number; tip?: string }`, `{ ${field}: 1, tip: 'Hi' }`],
      ', stateReconciler: false',
    ),
    'src/generic.ts': `import { persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
const make = <T>(name: string, initial: T) => createStore<T>()(persist(() => initial, { name }))
export const only = make('only', { ${field}: 1 })`,
    'src/always.ts': storeCode(
      'always',
      'redux',
      stateWith(field),
      ', version: 2, migrate: async (state) => state',
    ),
    'src/spread.ts': storeCode(
      'spread',
      'plain',
      stateWith(field),
      ', ...shared',
      'const shared = { version: 2 }',
    ),
  })
  const app = await changedApp(release('size'), release('px'))
  const files = app.files()
  const { stdout } = await expectRun(app, 1, 'generate', '--rename', 'size=px')
  expect(stdout).toMatch(/a: .* several stores share its wrapper.*\nAt src\/wrapper.ts:4: /)
  expect(stdout).toMatch(/only: .* its wrapper is made for any store/)
  expect(stdout).toMatch(/hard: .* would fill in its optional fields/)
  expect(stdout).toMatch(/always: .* runs at every load.*\nAt src\/always.ts:13: /)
  expect(stdout).toMatch(/spread: .* its `version` is not written among its options/)
  expect(stdout).toContain(
    "defineMigrations<V2>({ from: adopt(manifest, 2) })\n  .step('rename-size', rename('size', 'px'))",
  )
  expect(app.files()).toEqual(files)
})

test('it stops if carryover is not installed', async () => {
  const release = (field: string) => ({ 'src/a.ts': storeCode('a', 'plain', stateWith(field)) })
  const made = await changedApp(release('size'), release('px'))
  const elsewhere = mkdtempSync(join(tmpdir(), 'carryover-test-'))
  onTestFinished(() => rmSync(elsewhere, { recursive: true }))
  mkdirSync(join(elsewhere, 'node_modules'))
  for (const name of ['typescript', 'zustand']) {
    symlinkSync(
      join(made.folder, '../node_modules', name),
      join(elsewhere, 'node_modules', name),
      'junction',
    )
  }
  const folder = join(elsewhere, 'app')
  renameSync(made.folder, folder)
  const { stderr } = await expectRun({ ...made, folder }, 2, 'generate', '--rename', 'size=px')
  expect(stderr).toContain('Run npm install carryover')
})
