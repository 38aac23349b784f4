import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { exports } from '../../package.json'
import { bundle, HOSTS } from '../bench/bundle.mjs'
import { createApp } from './app'

/** The packages that each entry may load. */
const NEEDS = {
  carryover: ['immer'],
  'carryover/zustand': ['zustand'],
  'carryover/zustand/lite': ['immer', 'zustand'],
  'carryover/redux': ['redux-persist'],
  'carryover/redux/lite': ['immer', 'redux-persist'],
  'carryover/react': ['react'],
}

const FORMS = {
  import: (entry) => `export * from '${entry}'`,
  require: (entry) => `module.exports = require('${entry}')`,
}

let app: Awaited<ReturnType<typeof createApp>>
beforeAll(async () => {
  app = await createApp({})
})

const installed = (...path) => join(app.folder, 'node_modules/carryover', ...path)
const read = (file) => readFileSync(file, 'utf8')

/** What a loader that shakes nothing out, such as Node, Jest or Metro, would load. */
const loadedBy = (contents) => {
  const { inputs } = bundle(contents, app.folder, { external: HOSTS }).metafile
  const own = Object.keys(inputs).filter((file) => file.startsWith('node_modules/carryover/'))
  const packages = own
    .flatMap((file) => inputs[file].imports.map(({ original, path }) => original ?? path))
    .filter((path) => /^[\w@]/.test(path))
    .map((path) => path.split('/')[0])
  const texts = own.map((file) => read(join(app.folder, file)))
  const sources = texts.flatMap((text) => text.match(/(?<=^\/\/#region ).*/gm) ?? [])
  return { packages: [...new Set(packages)], sources }
}

describe.each(Object.entries(FORMS))('under %s', (_, contentsOf) => {
  test.each(Object.entries(NEEDS))('%s loads only %j', (entry, needs) => {
    const { packages, sources } = loadedBy(contentsOf(entry))
    const isForeign = (file) =>
      /^src\/(testing|analysis|cli)\//.test(file) ||
      (entry.endsWith('/lite') ? /^src\/(storage|merge|leftovers)\// : /\/lite\//).test(file) ||
      (file.startsWith('adapters/') && !file.startsWith(`adapters/${entry.split('/')[1]}/`))
    expect(packages.sort()).toEqual(needs)
    expect(sources.filter(isForeign)).toEqual([])
  })

  test('the same search finds what the testing helpers load', () => {
    const { packages, sources } = loadedBy(contentsOf('carryover/testing'))
    expect(packages).toContain('fast-check')
    expect(sources).toContain('src/testing/createMemoryStorage.ts')
  })
})

const subpaths = Object.keys(exports).filter((path) => /^\.\/[\w/]+$/.test(path))

test.each(subpaths)('%s leads to the same files without `exports`', (path) => {
  const { main, module, types } = JSON.parse(read(installed(path, 'package.json')))
  expect(installed(path, main)).toBe(installed(exports[path].require))
  expect(installed(path, module)).toBe(installed(exports[path].import))
  expect(existsSync(installed(path, types))).toBe(true)
})

test.each(Object.values(exports['./react']))("%s starts with 'use client'", (file) => {
  expect(read(installed(file))).toMatch(/^["']use client["']/)
})

test.each(['.js', '.cjs'])("NODE_ENV is left for the app's bundler, in %s files", (ending) => {
  const regions = readdirSync(installed('dist'))
    .filter((name) => name.endsWith(ending))
    .flatMap((name) => [
      ...read(installed('dist', name)).matchAll(/^\/\/#region (\S+\.ts)$(.*?)^\/\/#endregion/gms),
    ])
  const asksForMode = (text) => /process\.env\.NODE_ENV [!=]==/.test(text)
  const changed = regions.filter(
    ([, file, built]) => asksForMode(built) !== asksForMode(read(join(inject('copy'), file))),
  )
  expect(regions.map(([, file]) => file)).toContain('src/common/errors.ts')
  expect(changed.map(([, file]) => file)).toEqual([])
})

test.each(['zustand/lite.js', 'redux.cjs'])(
  'dist/%s has a source map, with its sources',
  (file) => {
    expect(read(installed('dist', file))).toContain(`sourceMappingURL=${basename(file)}.map`)
    const { sources, sourcesContent } = JSON.parse(read(installed('dist', `${file}.map`)))
    expect(sources).toContainEqual(expect.stringMatching(/adapters\/.*\.ts$/))
    expect(sourcesContent).toHaveLength(sources.length)
  },
)
