// The React Native app and its test that the manual shows.
import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { run } from '../package/run'
import { at, copyApp, documentedFiles } from './apps'
import { BINARIES, hasHermes } from './hermes/runOnHermes.mjs'
import { bundleWithMetro, EXPORTS } from './metro'

let app: ReturnType<typeof copyApp>
beforeAll(() => {
  app = copyApp('test/platforms/native', 'native', documentedFiles())
})

describe.each(EXPORTS)('Metro, with package exports %s', (exports) => {
  let bundle
  beforeAll(async () => {
    const entry = join(app.folder, 'index.js')
    bundle = await bundleWithMetro(entry, { exports, profile: 'hermes-stable' })
  })

  test('bundles each entry that the app imports once, and nothing of the testing helpers', () => {
    const names = bundle.sources
      .filter((file) => file.includes('node_modules/carryover/'))
      .map((file) => file.replace(/^.*\/dist\/|\.c?js$/g, ''))
    const entries = names.filter((name) => !name.includes('-'))
    expect(entries.sort()).toEqual([
      'index',
      'react',
      'redux',
      'redux/lite',
      'zustand',
      'zustand/lite',
    ])
    expect(bundle.sources.filter((file) => file.includes('/fast-check/'))).toEqual([])
  })

  test.runIf(hasHermes)("gives what React Native's compiler turns into bytecode", async () => {
    const [script, bytecode] = ['js', 'hbc'].map((end) => join(app.folder, `${exports}.${end}`))
    writeFileSync(script, bundle.code)
    const compiler = at('node_modules/hermes-compiler/hermesc', BINARIES, 'hermesc')
    await run(app.folder, compiler, '-O', '-w', '-emit-binary', '-out', bytecode, script)
    expect(statSync(bytecode).size).toBeGreaterThan(0)
  })
})

describe("React Native's Jest preset", () => {
  const STOCK = JSON.stringify({ preset: '@react-native/jest-preset' })

  const jest = async (...args) => {
    const cache = `--cacheDirectory=${join(inject('scratch'), 'jest')}`
    const flags = [cache, '--json', '--runInBand', '--no-watchman', '--testTimeout=120000']
    const { numPassedTests, numTotalTests } = JSON.parse(await app.run('jest', ...flags, ...args))
    return `${numPassedTests} of ${numTotalTests} passed`
  }

  test('runs the adapters as it comes, as it runs the plain hosts', async () => {
    expect(await jest('--config', STOCK, 'stock.test')).toBe('5 of 5 passed')
  })

  test("runs the app's test, and stores with chains, with the documented config", async () => {
    expect(await jest('App.test', 'chains.test')).toBe('6 of 6 passed')
  })
})
