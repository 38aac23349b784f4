import { isBuiltin } from 'node:module'
import { runInNewContext } from 'node:vm'
import { beforeAll, expect, test } from 'vitest'
import { exports } from '../../package.json'
import { bundle, HOSTS } from '../bench/bundle.mjs'
import { createApp } from './app'
import { JOBS, SAVED, writeJob } from './job'
import { NEWEST } from './versions'

const NODE_GLOBALS = ['process', 'Buffer', 'global', 'setImmediate', '__dirname', '__filename']

const entries = Object.keys(exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => path.replace('.', 'carryover'))

let app: Awaited<ReturnType<typeof createApp>>
beforeAll(async () => {
  app = await createApp(NEWEST)
  writeJob(app, 'import')
})

/** The Node modules and globals that a module uses, itself or through its dependencies. */
const nodeApisOf = (path) => {
  const { outputFiles, metafile } = bundle(`export * from '${path}'`, app.folder, {
    platform: 'node',
    ignoreAnnotations: true,
    // fast-check names `Buffer`, after asking whether there is one.
    external: [...HOSTS, 'fast-check'],
    // `define` replaces globals only, and leaves a variable or a field of the same name alone.
    define: {
      ...Object.fromEntries(NODE_GLOBALS.map((name) => [name, `NODE_API.${name}`])),
      'process.env.NODE_ENV': '"production"',
    },
  })
  const modules = metafile.outputs['app.js'].imports.map((one) => one.path).filter(isBuiltin)
  return [
    ...modules,
    ...NODE_GLOBALS.filter((name) => outputFiles[0].text.includes(`NODE_API.${name}`)),
  ]
}

test.each(entries)('%s uses no Node API', (entry) => {
  expect(nodeApisOf(entry)).toEqual([])
})

test('the same search finds the Node APIs of the command', () => {
  expect(nodeApisOf('./node_modules/carryover/dist/cli.js')).toEqual(
    expect.arrayContaining(['node:fs', 'process']),
  )
})

test.each(JOBS)(
  '%s does its job with no global but the console and timers',
  async (name) => {
    const options = { format: 'iife', external: [] }
    const { outputFiles } = bundle(`import './import/${name}.js'`, app.folder, options)
    const printed = await new Promise<string>((log, error) => {
      const timers = { setTimeout, clearTimeout, setInterval, clearInterval }
      runInNewContext(outputFiles[0].text, { ...timers, console: { log, error, warn: error } })
    })
    expect(JSON.parse(printed)).toEqual(SAVED)
  },
  60_000,
)
