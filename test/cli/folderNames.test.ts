import { expect, test } from 'vitest'
import { folderName } from '../../src/cli/snapshots/folderNames'
import { configOf, findingsOf, installPackage } from './app'

const createApp = installPackage()

test.each(['settings', 'myStore', 'app.v2', 'console', 'заметки'])(
  '%s is its own folder',
  (key) => {
    expect(folderName(key, [key], [])).toBe(key)
  },
)

test.each(['CON', 'aux.state', 'com1', 'Nul .x', 'a.', 'a ', 'store.ts', 'a.md', 'é'.repeat(200)])(
  '%s gets a name that every system takes, unless it has a folder already',
  (key) => {
    expect(folderName(key, [key], [])).toMatch(/^[\p{L}\d_]{1,22}-[\da-f]{8}$/u)
    expect(folderName(key, [key], [key])).toBe(key)
  },
)

test('keys that differ only in case get folders that differ in more, and keep them', () => {
  const [upper, lower] = ['App', 'app'].map((key) => folderName(key, ['App', 'app'], []))
  expect(upper.toLowerCase()).not.toBe(lower.toLowerCase())
  expect(folderName('App', ['App'], [upper, lower])).toBe(upper)
  expect(folderName('App', ['App', 'app'], ['App'])).toBe('App')
  expect(folderName('app', ['app'], ['App'])).toBe(lower)
})

test('such stores are recorded and checked, also in a folder that ends in .ts', async () => {
  const keys = ['aux', 'App', 'app', 'new.ts', 'old.ts']
  const release = (defaults: string) =>
    configOf(Object.fromEntries(keys.map((key) => [key, `{ version: 0, defaults: ${defaults} }`])))
  const app = createApp({ ...release('{ a: 1, b: 2 }'), 'carryover/old.ts/README.md': '' })
  const { stdout, stderr } = await app.run('snapshot')
  expect(stdout).toContain('carryover/old.ts/v0.snapshot.json')
  expect(stderr).toMatch(/^carryover\/old.ts does not work on every system. Rename it to \S+\n$/)
  app.write(release('{ a: 1 }'))
  expect(findingsOf(await app.run('check --json')).map(({ id }) => id)).toEqual(
    keys.map((key) => `${key}:field-removed:b`),
  )
})
