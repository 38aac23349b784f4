import { describe, expect, test } from 'vitest'
import { version } from '../../package.json'
import { configOf, type Files, installPackage } from './app'

const createApp = installPackage()
const STORE = '{ migrations: defineMigrations(), defaults: { a: 1 } }'
const config = configOf({ app: STORE })

test('--version and --help need no config', async () => {
  const app = createApp({})
  expect(await app.run('--version')).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' })
  expect(await app.run('upgrade --help')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/--explain.*--json.*Exit codes/s),
  })
})

test('colour is for terminals, and NO_COLOR wins', async () => {
  const app = createApp(config)
  const isColoured = async (env: NodeJS.ProcessEnv) =>
    (await app.run('check', { env })).stdout.includes('\x1b[')
  expect(await isColoured({ CI: '1' })).toBe(false)
  expect(await isColoured({ FORCE_COLOR: '1' })).toBe(true)
  expect(await isColoured({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false)
})

describe('a config loads', () => {
  const paths = '{ /* aliases */ "compilerOptions": { "paths": { "@/*": ["./src/*"] }, } }'
  const aliased = {
    'web/src/store.tsx': `import { defineMigrations } from 'carryover'
      enum Size { Small = 1 }
      setInterval(() => {}, 1000)
      export const View = () => <p />
      export const app = { migrations: defineMigrations<{ a: Size }>(), defaults: { a: Size.Small } }`,
    'web/carryover.config.ts': `import { app } from '@/store'; export default { stores: { app } }`,
  }
  test.each<[string, Files]>([
    ['with tsconfig paths', { ...aliased, 'web/tsconfig.json': paths }],
    [
      "with those of Vite's template",
      { ...aliased, 'web/tsconfig.json': '{ "files": [] }', 'web/tsconfig.app.json': paths },
    ],
  ])('%s', async (_, files) => {
    expect(await createApp(files).run('snapshot --config web/carryover.config.ts')).toEqual({
      code: 0,
      stdout: 'app: recorded version 0, in web/carryover/app/v0.snapshot.json\n',
      stderr: '',
    })
  })

  test('as JavaScript, with a storage key as a name', async () => {
    const { 'carryover.config.ts': text = '' } = configOf({ 'persist:root': STORE })
    const { stdout } = await createApp({ 'carryover.config.mjs': text }).run('snapshot')
    expect(stdout).toContain('carryover/persist%3aroot/v0.snapshot.json')
  })
})

describe('a wrong call or config exits 2 with one line, and writes nothing', () => {
  const snapshot = (text: string) => ({ ...config, 'carryover/app/v0.snapshot.json': text })
  const two = configOf({ a: STORE, b: STORE })
  const sound = { format: 1, version: 0, from: 0, steps: [], shape: {}, sample: {} }
  test.each<[string, string, Files, string]>([
    ['an unknown command', 'chek', config, 'Did you mean check?'],
    ['an unknown flag', 'check --out x', config, "unknown option '--out'"],
    ['a missing file', 'upgrade x.json', config, 'x.json could not be read: there is no such'],
    ['no store named', 'upgrade', two, '--store with one of: a, b'],
    ['no config', 'check', {}, 'There is no carryover.config.ts'],
    [
      'a syntax error',
      'check',
      { 'carryover.config.ts': 'export {' },
      'config.ts could not be loaded',
    ],
    [
      'a missing import',
      'check',
      configOf({ app: 'app' }, `import { app } from './gone'`),
      './gone',
    ],
    ['no stores', 'check', configOf({}), 'names no store'],
    ['no chain', 'check', configOf({ app: '{ defaults: {} }' }), '"app" needs `migrations`'],
    [
      'a misspelt option',
      'check',
      configOf({ app: '{ migrations: defineMigrations(), default: {} }' }),
      'unknown option, `default`',
    ],
    [
      'nothing to record in one store',
      'snapshot',
      configOf({ a: STORE, b: '{ migrations: defineMigrations() }' }),
      '"b" needs `defaults`',
    ],
    [
      'a sample of no store',
      'check',
      { ...two, 'carryover/x.json': '{}' },
      'carryover/x.json could be',
    ],
    [
      'a cut-off snapshot',
      'snapshot',
      snapshot('{"format": 1, "ver'),
      'v0.snapshot.json is cut off',
    ],
    [
      'a conflict',
      'check',
      snapshot('{\n<<<<<<< HEAD\n}'),
      'v0.snapshot.json has a merge conflict',
    ],
    [
      'a damaged shape',
      'check',
      snapshot(JSON.stringify({ ...sound, shape: { fields: { a: 1 } } })),
      'v0.snapshot.json cannot be used: its "shape"',
    ],
    [
      'a later format',
      'check',
      snapshot(JSON.stringify({ ...sound, format: 2 })),
      'Update carryover',
    ],
  ])('%s', async (_, args, files, message) => {
    const app = createApp(files)
    const { code, stdout, stderr } = await app.run(args)
    expect(stderr).toContain(message)
    expect([code, stdout, stderr.split('\n').length]).toEqual([2, '', 2])
    expect(app.files()).toEqual(files)
  })
})

test('a step that never ends does not pass', async () => {
  const stuck = `{ migrations: defineMigrations().step('s', () => new Promise(() => {})) }`
  expect(await createApp(configOf({ stuck })).run('upgrade', { input: '{}' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('never comes'),
  })
})
