import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { type App, configOf, installPackage } from './app'

const createApp = installPackage()
const config = configOf(
  {
    app: `{
      migrations: defineMigrations()
        .step('group', rename('dark', 'look.dark'))
        .step('loud', (d) => { console.log('noise'); if (d.name === 'bad') throw new Error('no\\x1b[2J') })
        .validate(v.object({ name: v.string(), look: v.object({ dark: v.boolean() }) })),
      defaults: { name: '', look: { dark: false } },
    }`,
  },
  `import * as v from 'valibot'`,
)
const name = 'Zoë "Z"'
const zustand = (state: object = { dark: true, name }) => JSON.stringify({ state, version: 0 })
const redux = JSON.stringify({
  dark: 'true',
  name: JSON.stringify(name),
  _persist: '{"version":-1,"rehydrated":true}',
})
const state = { name, look: { dark: true } }
const carryover = {
  format: 1,
  from: 0,
  steps: [
    ['group', 1],
    ['loud', 2],
  ],
}
const upgraded = { state, version: 2, carryover }

let app: App
beforeAll(() => {
  app = createApp(config)
})

test('prints a Zustand record alone, writes nothing, and takes its own output', async () => {
  app.write({ 'in.json': zustand() })
  const before = app.files()
  const { code, stdout } = await app.run('upgrade in.json')
  expect([code, JSON.parse(stdout)]).toEqual([0, upgraded])
  expect(app.files()).toEqual(before)
  const again = await app.run('upgrade --json', { input: stdout })
  expect(JSON.parse(again.stdout)).toEqual({
    ok: true,
    from: 2,
    version: 2,
    steps: [],
    repaired: [],
    dropped: [],
    record: upgraded,
  })
})

test('keeps a redux-persist record in its own format', async () => {
  const record: Record<string, string> = JSON.parse(
    (await app.run('upgrade -', { input: redux })).stdout,
  )
  expect(
    Object.fromEntries(Object.entries(record).map(([key, text]) => [key, JSON.parse(text)])),
  ).toEqual({
    ...state,
    _persist: { version: 2, rehydrated: true, carryover },
  })
})

test('S3: plain JSON is the oldest version, unless --from says otherwise', async () => {
  const oldest = await app.run('upgrade', { input: JSON.stringify({ dark: true, name }) })
  expect(JSON.parse(oldest.stdout)).toEqual(upgraded)
  expect(oldest.stderr).toContain('has no version')
  const later = await app.run('upgrade --from 1 --json', { input: JSON.stringify(state) })
  expect(JSON.parse(later.stdout).steps).toEqual(['loud'])
  expect((await app.run('upgrade --from 1', { input: zustand() })).code).toBe(2)
})

test('--explain shows each diff, and stored control characters stay text', async () => {
  const hostile = '\x1b[2J\x9b\x7f\u202e'
  const input = zustand({ dark: hostile, name: hostile, [hostile]: 1 })
  const { stdout, stderr } = await app.run('upgrade --explain', { input })
  expect(stderr).toContain(
    'group (version 1)\n  - dark: "\\u001b[2J\\u009b\\u007f\\u202e"\n  + look: ',
  )
  expect(stderr).toContain('loud (version 2)\n  no change')
  expect(stderr).toContain('Dropped by the schema: \\u001b[2J')
  expect((stdout + stderr).replaceAll('\n', '')).toMatch(/^[ -~]+$/)
  expect(JSON.parse(stdout).state.name).toBe(hostile)
})

test('--out writes the record, but not over the only copy of a repaired value', async () => {
  const damaged = zustand({ dark: 'yes', name })
  app.write({ 'good.json': zustand(), 'damaged.json': damaged })
  expect(await app.run('upgrade good.json --out good.json')).toMatchObject({ code: 0, stdout: '' })
  expect(JSON.parse(app.read('good.json'))).toEqual(upgraded)
  expect((await app.run('upgrade damaged.json --out ./damaged.json')).code).toBe(1)
  expect(app.read('damaged.json')).toBe(damaged)
  const lost = await app.run('upgrade good.json --out nowhere/x.json')
  expect([lost.code, lost.stderr]).toEqual([2, expect.stringContaining('nowhere/x.json could not')])
})

describe('I1: a file as people save it gives the same record', () => {
  const pretty = JSON.stringify(JSON.parse(zustand()), null, '\t').replaceAll('\n', '\r\n')
  test.each<[string, string | Buffer]>([
    ['a byte-order mark, CRLF and tabs', `\uFEFF${pretty}\r\n`],
    ['UTF-16 from PowerShell', Buffer.from(`\uFEFF${pretty}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(pretty, 'utf16le').swap16()],
    ["Chrome's quotes", `'${zustand().replaceAll('\\', '\\\\')}'\n`],
    ['quotes with nothing escaped', `"${zustand()}"`],
    ['a JSON string', JSON.stringify(zustand())],
  ])('%s', async (_, content) => {
    app.write({ 'saved.txt': content })
    expect(JSON.parse((await app.run('upgrade saved.txt')).stdout)).toEqual(upgraded)
  })
})

describe('the record is found in a dump of its storage', () => {
  const stale = zustand({ dark: false, name: 'from a backup' })
  const storage = {
    'app-carryover-1': stale,
    'app.carryover.1': stale,
    theme: 'dark',
    other: stale,
    app: zustand(),
  }
  const { app: _, ...others } = storage
  test.each<[string, unknown, string?]>([
    ['JSON.stringify(localStorage)', storage],
    ["the same in a console's quotes", JSON.stringify(storage)],
    ['multiGet', [['gone', null], ...Object.entries(storage)]],
    ["under redux-persist's key", { ...others, 'persist:app': zustand() }],
    ['under the key that is named', { ...others, own: zustand() }, '--key own'],
  ])('%s', async (_, dump, flags = '') => {
    const { stdout } = await app.run(`upgrade ${flags}`, { input: JSON.stringify(dump) })
    expect(JSON.parse(stdout)).toEqual(upgraded)
  })

  const actions = [{ type: 'persist/REHYDRATE', key: 'app', payload: state }]
  test.each<[string, unknown, string]>([
    ['a dump without it', others, 'no record under "app". It has records under "other". Name'],
    ['a multiGet that found nothing', [['app', null]], 'no record under "app"'],
    ['a dump with no record at all', { theme: 'dark' }, 'none of the fields of "app"'],
    [
      'a dump in which it is cut off',
      { app: zustand().slice(0, 20) },
      '"app" in Standard input is cut off',
    ],
    [
      'a DevTools export',
      { payload: JSON.stringify(actions), preloadedState: '{}' },
      'Redux DevTools',
    ],
    ["DevTools' list of actions", actions, 'Redux DevTools'],
    ["DevTools' whole history", { actionsById: {}, stagedActionIds: [0] }, 'Redux DevTools'],
  ])('%s is refused', async (_, dump, cause) => {
    expect(await app.run('upgrade', { input: JSON.stringify(dump) })).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(cause),
    })
  })
})

describe('a bad file gets its cause, and nothing is written', () => {
  test.each<[string, string | Buffer, string, string]>([
    ['empty', '', 'corrupt', 'is empty'],
    ['cut off', zustand().slice(0, 30), 'corrupt', 'is cut off'],
    ['no object', '[]', 'corrupt', 'a record is an object'],
    ['a bad version', '{"state":{},"version":"abc"}', 'corrupt', 'its version'],
    ['encrypted', '{"a":"U2Fs","_persist":"\\"U2Fs\\""}', 'corrupt', '"a" is not JSON'],
    ['a code page', Buffer.from(zustand(), 'latin1'), 'ambiguous', 'Save it as UTF-8'],
    ['backslashes in quotes', `'{"name":"a\\\\nb"}'`, 'ambiguous', 'backslashes'],
    ['an envelope with more', '{"state":{},"version":1,"x":1}', 'ambiguous', '--format'],
    ['serialized fields', '{"look":"{}"}', 'ambiguous', 'redux-persist'],
    ['a version inside', '{"name":"","version":2}', 'ambiguous', '--from'],
    ['I2: too deep', `{"a":${'['.repeat(9999)}${']'.repeat(9999)}}`, 'too-large', 'nested'],
    ['K5: newer', '{"state":{},"version":9}', 'newer', 'newer release'],
    ['a step throws', zustand({ name: 'bad' }), 'step-failed', 'Cause: no\\u001b[2J'],
  ])('%s', async (_, content, code, cause) => {
    app.write({ 'bad.json': content, 'out.json': 'before' })
    const outcome = await app.run('upgrade bad.json --out out.json --json')
    expect(outcome.code).toBe(1)
    expect(JSON.parse(outcome.stdout)).toMatchObject({ ok: false, error: { code } })
    expect(outcome.stderr).toMatch(/^(noise\n)?bad\.json .*\n$/)
    expect(outcome.stderr).toContain(cause)
    expect(app.read('out.json')).toBe('before')
  })

  test('I2: oversized', async () => {
    const big = createApp({ ...config, 'big.json': '' })
    truncateSync(join(big.folder, 'big.json'), 300e6)
    expect(await big.run('upgrade big.json')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^big\.json is too large.*\n$/),
    })
  })
})

test('--format settles a doubt', async () => {
  const input = '{"dark":"true","name":"\\"Ada\\""}'
  const { stdout } = await app.run('upgrade --format redux-persist', { input })
  expect(JSON.parse(stdout)).toMatchObject({ name: '"Ada"', look: '{"dark":true}' })
})
