// The build shortens the names in build/internalNames.ts. suites.check.ts runs the contract on that.
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
} from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { INTERNAL_NAMES } from '../../build/internalNames'
import { shortNameAt } from '../../build/shortenNames'
import { type Survey, surveyNames } from '../../build/surveyNames'
import { createApp } from './app'
import { NEWEST } from './versions'

describe('the listed names', () => {
  let survey: Survey
  beforeAll(() => {
    survey = surveyNames(inject('copy'))
  })

  test("are not public, stored, a host's or a platform's", () => {
    const unsafe = INTERNAL_NAMES.filter((name) => survey.hazards.has(name))
    expect(unsafe.map((name) => `${name} ${survey.hazards.get(name)}`)).toEqual([])
  })

  test('get short names that nothing else has', () => {
    const short = INTERNAL_NAMES.map((_, i) => shortNameAt(i))
    expect(short.filter((name) => survey.uses.has(name))).toEqual([])
  })

  test.each(['.js', '.cjs'])('are gone from the built %s files', (ending) => {
    const dist = join(inject('copy'), 'dist')
    const code = readdirSync(dist)
      .filter((name) => name.endsWith(ending) && !name.startsWith('cli'))
      .map((name) => readFileSync(join(dist, name), 'utf8'))
      .join('\n')
    // CommonJS chunks reach each other's functions as `require_chunk.name`.
    const isRead = (name) =>
      new RegExp(`(?<!require_\\w+|\\.)\\.${name}\\b(?![-.]\\w*[jt]s\\b)`).test(code)
    expect(isRead('getItem')).toBe(true)
    expect(INTERNAL_NAMES.filter(isRead)).toEqual([])
  })
})

describe('the survey', () => {
  const ADDED = `
    export const probe = (text: string, channel: BroadcastChannel) => {
      const inner = { onlyOurs: 1, inString: 2 }
      const message = { news: { sentToTabs: inner.onlyOurs } }
      const options = { passive: 'inString' in inner }
      channel.postMessage(message)
      channel.addEventListener('message', () => {}, options)
      const { fromCast } = JSON.parse(text) as { fromCast: number }
      ;(inner as { library?: { convert(options: { deepInCast: 1 }): void } }).library?.convert({ deepInCast: 1 })
      const marked = { $marked: 1 }
      return marked.$marked + JSON.stringify([{ writtenOut: JSON.parse(text).fromData + fromCast + screen.availWidth }])
    }`

  let hazards: Survey['hazards']
  beforeAll(() => {
    const root = mkdtempSync(join(inject('scratch'), 'names-'))
    for (const path of ['src', 'adapters', 'dist', 'docs', 'test/formats', 'tsconfig.json']) {
      cpSync(join(inject('copy'), path), join(root, path), { recursive: true })
    }
    symlinkSync(join(inject('copy'), 'node_modules'), join(root, 'node_modules'), 'junction')
    appendFileSync(join(root, 'src/index.ts'), ADDED)
    hazards = surveyNames(root).hazards
  })

  test.each([
    ['whenLoaded', 'published'],
    ['slot', 'stored'],
    ['writtenOut', 'stored'],
    ['sentToTabs', 'stored'],
    ['keyPrefix', "a host's"],
    ['availWidth', 'not ours'],
    ['passive', 'not ours'],
    ['fromData', 'untyped data'],
    ['fromCast', 'cast from data'],
    ['deepInCast', 'cast from data'],
    ['$marked', 'not ours'],
    ['inString', 'a string'],
  ])('refuses %s: %s', (name, reason) => {
    expect(hazards.get(name)).toContain(reason)
  })

  test('allows a name that only our code sees', () => {
    expect(hazards.get('onlyOurs')).toBeUndefined()
  })
})

const MIXED = `
import { createRequire } from 'node:module'
import { createStore } from 'zustand/vanilla'
const loaders = { import: (name) => import(name), require: createRequire(import.meta.url) }
const [core, adapter] = process.argv.slice(2).map((form) => loaders[form])
const { acrossTabs, defineMigrations, rename, storedAt } = await core('carryover')
const { createJSONStorage, persist } = await adapter('carryover/zustand')
const storage = (await core('carryover/testing')).createMemoryStorage()
storage.data.set('former', JSON.stringify({ state: { dark: true }, version: 0 }))
const store = createStore(persist(() => ({ night: false }), {
  name: 'app',
  storage: createJSONStorage(() => storage),
  migrations: defineMigrations().step('night', rename('dark', 'night')),
  importFrom: [storedAt('former')],
  sync: acrossTabs(),
}))
const { status, error } = await store.carryover.whenLoaded()
console.log(JSON.stringify({ status, error, ...store.getState(), former: storage.data.has('former') }))
process.exit()`

test('a chain, a source and acrossTabs of one module form work in an adapter of the other', async () => {
  const app = await createApp({ zustand: NEWEST.zustand })
  app.write('mixed.mjs', MIXED)
  for (const forms of [
    ['import', 'require'],
    ['require', 'import'],
  ]) {
    const printed = await app.run('node', 'mixed.mjs', ...forms)
    expect(JSON.parse(printed)).toEqual({ status: 'upgraded', night: true, former: false })
  }
})
