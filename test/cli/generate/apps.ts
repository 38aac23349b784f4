import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { buildSync } from 'esbuild'
import { expect } from 'vitest'
import { type App, type Files, installWithTypes, type Outcome, TSCONFIG } from '../app'

export const CLI = join(import.meta.dirname, '../../../dist/cli.js')

/** The code that the command writes must pass the strictest settings that an app may have. */
export const STRICT = {
  ...TSCONFIG,
  compilerOptions: {
    ...TSCONFIG.compilerOptions,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    verbatimModuleSyntax: true,
  },
}

/** Runs the command with arguments that may hold spaces. */
export const run = async ({ folder }: App, ...args: string[]): Promise<Outcome> => {
  const env = { ...process.env, FORCE_COLOR: undefined, GITHUB_ACTIONS: undefined }
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, env, stdio: 'pipe' })
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  return { code, stdout, stderr }
}

/** Runs the command, which must end with this code. */
export const expectRun = async (app: App, code: number, ...args: string[]): Promise<Outcome> => {
  const outcome = await run(app, ...args)
  expect(outcome.code, outcome.stdout + outcome.stderr).toBe(code)
  return outcome
}

/** Gives makers of apps: one with no snapshot, and one that has recorded `before` and now has `after`. */
export const installApps = () => {
  const install = installWithTypes()
  const createApp = (files: Files) => install({ 'tsconfig.json': JSON.stringify(STRICT), ...files })
  const changedApp = async (before: Files, after: Files): Promise<App> => {
    const app = createApp(before)
    await expectRun(app, 0, 'snapshot')
    app.write(after)
    return app
  }
  return { createApp, changedApp }
}

/** The errors that the app's own compiler finds. */
export const compile = ({ folder }: App): string => {
  const tsc = join(folder, '../node_modules/typescript/bin/tsc')
  const { stdout, stderr } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' })
  return stdout + stderr
}

/** A state's type, and its defaults, as source text. */
export type State = [type: string, defaults: string]

export type Kind = 'plain' | 'chain' | 'redux'

export const REDUX_STORAGE = `const storage = {
  getItem: async (key: string) => localStorage.getItem(key),
  setItem: async () => {},
  removeItem: async () => {},
}`

const stateCode = ([type, defaults]: State) => `type State = ${type}
const defaults: State = ${defaults}
// The store.`

/** The source of a file that exports `store`. */
export const storeCode = (
  name: string,
  kind: Kind,
  state: State,
  options = '',
  head = '',
): string => {
  if (kind === 'redux') {
    return `import { legacy_createStore } from 'redux'
import { persistReducer, persistStore } from 'redux-persist'
${head}
${REDUX_STORAGE}
${stateCode(state)}
export const store = legacy_createStore(
  persistReducer({ key: '${name}', storage${options} }, (state: State = defaults) => state),
)
persistStore(store)
`
  }
  const isChain = kind === 'chain'
  return `${isChain ? "import { defineMigrations } from 'carryover'\n" : ''}import { persist } from '${isChain ? 'carryover/zustand' : 'zustand/middleware'}'
import { createStore } from 'zustand/vanilla'
${head}
${stateCode(state)}
export const store = createStore<State>()(
  persist((): State => defaults, {
    name: '${name}'${options},${isChain ? '\n    migrations: defineMigrations<State>(),' : ''}
  }),
)
`
}

/** Gives a store's file another state, and keeps what the command has written there. */
export const withState = (source: string, state: State): string =>
  source.replace(/type State = [\s\S]*?\/\/ The store\./, () => stateCode(state))

/** A key and the text that a host would have stored under it. */
export const recordOf = (
  name: string,
  kind: Kind,
  state: object,
  version?: number,
): [string, string] => {
  if (kind !== 'redux') return [name, JSON.stringify({ state, version: version ?? 0 })]
  const slices = Object.entries({ ...state, _persist: { version: version ?? -1 } })
  const texts = slices.map(([key, value]) => [key, JSON.stringify(value)])
  return [`persist:${name}`, JSON.stringify(Object.fromEntries(texts))]
}

/** Starts the `store` of each of these files of `src` on some records, and gives their states. */
export const load = ({ folder }: App, files: string[], records: [string, string][]) => {
  const contents = `
    ${files.map((file, i) => `import { store as store${i} } from './src/${file}'`).join('\n')}
    const stores = { ${files.map((file, i) => `'${file}': store${i}`).join(', ')} }
    setTimeout(() => {
      const states = Object.entries(stores).map(([name, store]) => [name, { ...store.getState(), _persist: undefined }])
      process.stdout.write('\\n' + JSON.stringify(Object.fromEntries(states)), () => process.exit())
    }, 20)`
  const js = `const kept = new Map(${JSON.stringify(records)})
    globalThis.window = globalThis
    globalThis.localStorage = { getItem: (key) => kept.get(key) ?? null, setItem: (key, text) => void kept.set(key, text), removeItem: (key) => void kept.delete(key) };`
  const stdin = { contents, resolveDir: folder }
  const [bundle] = buildSync({ stdin, bundle: true, write: false, banner: { js } }).outputFiles
  const output = execFileSync(process.execPath, { input: bundle.text, encoding: 'utf8' })
  return JSON.parse(output.slice(output.lastIndexOf('\n'))) as Record<string, unknown>
}

export const git = ({ folder }: App, ...args: string[]) =>
  spawnSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
    cwd: folder,
    encoding: 'utf8',
  })

export const commit = (app: App): void => {
  git(app, 'add', '--all')
  expect(git(app, 'commit', '--message', 'Change').status).toBe(0)
}
