// The main job: each host's fixture upgrades a stored record, changes it, and prints what is saved.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { expect } from 'vitest'
import { fixture } from './app'

export const SAVED = {
  status: 'upgraded',
  version: 3,
  look: { dark: false, fontSize: 16 },
  tasks: [{ title: 'Ship', priority: 'high' }],
}

/** The values of a package.json's `type`, by how each loads its dependencies. */
export const LOADERS = { import: 'module', require: 'commonjs' }

/** The jobs, each of which is named after the entry that it is for. */
export const JOBS = ['zustand', 'zustand-lite', 'redux', 'redux-lite', 'react']

/** A lite job is the full one with its import changed. */
const sourceOf = (name) => {
  const [host, size] = name.split('-')
  const source = fixture(`${host}.ts`)
  return size ? source.replace(`'carryover/${host}'`, `'carryover/${host}/${size}'`) : source
}

/** Puts the fixtures in a folder named after `loader`, as TypeScript and as JavaScript. */
export const writeJob = (app, loader) => {
  mkdirSync(join(app.folder, loader), { recursive: true })
  app.write(`${loader}/package.json`, { type: LOADERS[loader] })
  for (const name of ['migrations', ...JOBS]) {
    const source = sourceOf(name)
    const format = loader === 'import' ? 'esm' : 'cjs'
    app.write(`${loader}/${name}.ts`, source)
    app.write(`${loader}/${name}.js`, transformSync(source, { loader: 'ts', format }).code)
  }
}

export const runJob = async (app, loader, name) => {
  writeJob(app, loader)
  // Node 20.19 and later can require an ES module, which would hide that earlier ones cannot.
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : []
  const [logged, result] = (await app.run('node', ...flags, `${loader}/${name}.js`)).split('\n')
  expect(logged).toMatch(/^carryover: ".*app" upgraded from version 0 to 3 \(/)
  return JSON.parse(result)
}
