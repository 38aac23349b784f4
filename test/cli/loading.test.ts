import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { type App, configOf, type Files, findingsOf, installWithTypes, TSCONFIG } from './app'
import { chained, describeReleases, type Row, zustand } from './stores'

// Each run of the command opens a compiler.
vi.setConfig({ testTimeout: 240_000 })

const createApp = installWithTypes()
const idsOf = async (app: App) => findingsOf(await app.run('check --json')).map(({ id }) => id)

const [SIZE, FONT] = ['{ size: number }', '{ font: number }']
const MOVE = 'export const migrate = (old: any) => ({ font: old.size })'
const NATIVE = `import { device } from 'not-installed'`

/** Modules that export a `migrate`. Where there is a text, it cannot run, for that reason. */
const MODULES: Record<string, [source: string, reason?: string]> = {
  browser: [
    `const [, chrome] = navigator.userAgent.match(/Chrome\\/(\\d+)/)!
    const query = matchMedia('(prefers-color-scheme: dark)')
    query.addEventListener('change', () => {})
    const root = document.getElementById('root')!
    while (root.firstChild) root.removeChild(root.firstChild)
    for (let node: any = root; node; ) node = node.parentNode
    document.querySelector('meta')!.setAttribute('content', document.title.trim())
    const { width } = document.createElement('canvas').getContext('2d')!.measureText('m')
    class Box extends HTMLElement {}
    const all = [+chrome, query.matches, width, Box, ...document.querySelectorAll('a')]
    export const migrate = (old: any) => ({ font: old.size + all.length })`,
  ],
  'unused-import': [`${NATIVE}\nimport 'also-missing'\nexport const id = device.id\n${MOVE}`],
  'unused-failure': [`export const storage = new (globalThis as any).MMKV()\n${MOVE}`],
  'unused-wait': [`export const ready = await new Promise(() => {})\n${MOVE}`],
  'unused-exit': [`import './exits'\n${MOVE}`],
  barrel: [`export * from 'not-installed'\nexport * from './move'`],
  circle: [`import { migrate as own } from './back'\nexport const migrate = own`],
  'common-js': [`export { migrate } from './old.cjs'`],
  'config-dir': [`export { migrate } from '~/move'`],
  condition: [`export { migrate } from '#move'`],
  suffix: [`export { migrate } from './platform'`],
  'used-import': [
    `${NATIVE}\nexport const migrate = (old: any) => ({ font: old.size * device.scale })`,
    "Cannot find module 'not-installed'",
  ],
  'used-and-caught': [
    `${NATIVE}\nconst isLarge = device.isTablet
    export const migrate = (old: any) => { try { return { font: isLarge ? 9 : old.size } } catch { return { font: 1 } } }`,
    'not-installed',
  ],
  'half-made': [
    `${NATIVE}\nconst steps: any = {}\nsteps.font = device.step
    export const migrate = (old: any) => ({ font: steps.font?.(old) ?? old.size })`,
    'not-installed',
  ],
  'missing-from-a-barrel': [`export * from 'not-installed'`, 'not-installed'],
  refusing: [`if (!process.env.UNSET_KEY) throw new Error('no key')\n${MOVE}`, 'no key'],
  fetching: [
    `export const migrate = async (old: any) => ({ font: (await fetch('data:,')).status })`,
    'blocks the network',
  ],
}

const LIBRARY: Files = {
  'tsconfig.json': JSON.stringify({ extends: './base/tsconfig.json', include: ['src'] }),
  'base/tsconfig.json': JSON.stringify({
    compilerOptions: {
      ...TSCONFIG.compilerOptions,
      // biome-ignore lint/suspicious/noTemplateCurlyInString: the compiler fills it in
      paths: { '~/*': ['${configDir}/src/lib/*'] },
      customConditions: ['source'],
      moduleSuffixes: ['.ios', ''],
    },
  }),
  'package.json': JSON.stringify({
    imports: { '#move': { source: './src/lib/move.ts', default: './dist/move.js' } },
  }),
  'src/lib/move.ts': MOVE,
  'src/lib/platform.ios.ts': MOVE,
  'src/lib/back.ts': `import './circle'\n${MOVE}`,
  'src/lib/exits.ts': 'process.exit(0)',
  'src/lib/old.cjs': `module.exports = { migrate: require('./move').migrate }`,
  ...Object.fromEntries(
    Object.entries(MODULES).map(([name, [code]]) => [`src/lib/${name}.ts`, code]),
  ),
}

const rowOf = (name: string, reason?: string): Row => ({
  before: zustand(SIZE),
  after: zustand(FONT, 'version: 1, migrate', `import { migrate } from '../lib/${name}'`),
  findings: reason ? ['not-run'] : [],
  says: reason,
})

const blocked = (body: string) =>
  zustand(SIZE, `version: 1, migrate: device.wrap((s: any) => ${body})`, NATIVE)

describeReleases(
  createApp,
  {
    ...Object.fromEntries(
      Object.entries(MODULES).map(([name, [, why]]) => [name, rowOf(name, why)]),
    ),
    'not-run-and-reformatted': {
      before: blocked(`({ size: s['size'] })`),
      after: blocked(`({\n  // As before.\n  size: s["size"],\n})`),
      unexamined: /^Its `migrate`, which was not run: .*not-installed'\.$/,
    },
    'not-run-and-edited': {
      before: blocked('({ size: s.size * 2 })'),
      after: blocked('({ size: s.size / 2 })'),
      findings: ['not-run'],
    },
    'version-not-read': {
      before: zustand(SIZE),
      after: zustand(SIZE, 'version: device.version()', NATIVE),
      findings: ['not-run'],
    },
    'ensure-not-run': {
      before: chained(SIZE, 'defineMigrations()'),
      after: chained(FONT, 'defineMigrations().ensure(() => void device.id)', '', NATIVE),
      findings: ['field-removed:size', 'not-run'],
    },
  },
  LIBRARY,
)

test('C1 an accepted not-run stays away until the version changes again', async () => {
  const release = (type: string, version: number) => ({
    'src/store.ts': zustand(type, `version: ${version}, migrate: device.migrate`, NATIVE),
  })
  const app = createApp(release(SIZE, 1))
  await app.run('snapshot')
  app.write(release(SIZE, 2))
  expect((await app.run('snapshot --accept KEY:not-run')).code).toBe(0)
  app.write(release('{ size: number; wide: boolean }', 2))
  expect(await idsOf(app)).toEqual([])
  app.write(release(SIZE, 3))
  expect(await idsOf(app)).toEqual(['KEY:not-run'])
})

test('the only store can be accepted as one that cannot be read', async () => {
  const app = createApp({ 'src/store.ts': zustand(SIZE) })
  await app.run('snapshot')
  app.write({ 'src/store.ts': zustand(SIZE, 'version: device.version()', NATIVE) })
  expect((await app.run('snapshot --accept KEY:not-run')).code).toBe(0)
  expect(await idsOf(app)).toEqual([])
})

describe("the app's code", () => {
  const release = (head: string, steps = '') => ({
    'src/none.ts': '',
    ...configOf({ app: `{ migrations: defineMigrations()${steps}, defaults: { a: 1 } }` }, head),
  })

  test('C3 reaches no server, by any means', async () => {
    let connections = 0
    const server = createServer((_, response) => response.end()).on(
      'connection',
      () => connections++,
    )
    onTestFinished(() => void server.close())
    await new Promise<void>((done) => server.listen(0, '127.0.0.1', done))
    const { port } = server.address() as AddressInfo
    const head = `import { execFileSync } from 'node:child_process'
      import { get } from 'node:http'
      import { connect } from 'node:net'
      const url = 'http://127.0.0.1:${port}/'
      await fetch(url).catch(() => {})
      await new Promise((done) => get(url, done).on('error', done))
      await new Promise((done) => connect(${port}, '127.0.0.1', done).on('error', done))
      execFileSync(process.execPath, ['-e', 'require("net").connect(${port}, "127.0.0.1", process.exit)'])`
    const app = createApp(release(head))
    await app.run('snapshot')
    app.write(release(head, `.step('double', convert('a', (a) => a * 2))`))
    expect((await app.run('snapshot')).code).toBe(0)
    expect(app.read('carryover/app/v1.snapshot.json')).toContain('"results"')
    expect(connections).toBe(0)
  })

  test('C3 is given no host or path that could be real, in place of its settings', async () => {
    const env = { API: 'https://api.example/v1', HOST: 'db.example', DIR: '/srv/app', PORT: '81' }
    const app = createApp(
      release(`import { appendFileSync } from 'node:fs'
      const { API, HOST, DIR, PORT } = process.env
      appendFileSync('seen.txt', [API, HOST, DIR, PORT].join(' ') + '\\n')`),
    )
    await app.run('snapshot', { env })
    const others = app.read('seen.txt').trim().split('\n')
    expect(others.filter((line) => line !== Object.values(env).join(' '))).toEqual([
      expect.stringMatching(
        /^https:\/\/carryover.invalid carryover.invalid \S*nul+.carryover.invalid 0$/,
      ),
    ])
  })
})
