// Runs the project's own suites on the installed tarball, where `npm test` runs them on the source.
import { cpSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { expect, inject, test } from 'vitest'
import { devDependencies } from '../../package.json'
import { createApp } from './app'
import { repo } from './run'
import { NEWEST, nameOf, PEER_SETS } from './versions'

const SUITES = ['contract', 'zustand', 'redux', 'react']
/** These do not depend on a peer's version, so one run is enough. */
const OTHER_SUITES = ['formats', 'migrations', 'validation', 'testing']

/** What the suites use that imports a peer, and so has to be installed beside it. */
const companionsOf = ({ react, redux }) => ({
  'react-dom': react,
  '@testing-library/dom': devDependencies['@testing-library/dom'],
  '@testing-library/react': devDependencies['@testing-library/react'],
  'redux-persist-transform-encrypt': devDependencies['redux-persist-transform-encrypt'],
  '@reduxjs/toolkit': /^\^?4/.test(redux) ? '^1.9.7' : devDependencies['@reduxjs/toolkit'],
})

const createSuiteApp = async (peers, options = {}) => {
  // vitest and the other tools are the checkout's, found one folder up.
  const parent = mkdtempSync(join(inject('scratch'), 'suites-'))
  symlinkSync(join(repo, 'node_modules'), join(parent, 'node_modules'), 'junction')
  // Redux Toolkit would otherwise bring a Redux of its own.
  const overrides = { redux: '$redux' }
  const app = await createApp({ ...peers, ...companionsOf(peers) }, { parent, overrides })
  cpSync(join(inject('copy'), 'test'), join(app.folder, 'test'), { recursive: true })
  app.write('test/tsconfig.json', { compilerOptions: { jsx: 'react-jsx' } })
  const config = { test: { testTimeout: 60_000, ...options } }
  app.write('vitest.config.mjs', `export default ${JSON.stringify(config)}`)
  return app
}

const expectToPass = async (app, suites) => {
  const folders = suites.map((suite) => `test/${suite}/`)
  const vitest = join(repo, 'node_modules/vitest/vitest.mjs')
  const reporters = ['--reporter=dot', '--reporter=json', '--outputFile.json=results.json']
  await app.run('node', vitest, 'run', '--bail=10', ...reporters, ...folders)
  const { testResults } = JSON.parse(readFileSync(join(app.folder, 'results.json'), 'utf8'))
  const ran = folders.filter((folder) => testResults.some(({ name }) => name.includes(folder)))
  expect(ran).toEqual(folders)
}

for (const peers of PEER_SETS) {
  test(`the suites pass on ${nameOf(peers)}`, async () => {
    await expectToPass(await createSuiteApp(peers), SUITES)
  })
}

test('the other suites pass on the newest peers', async () => {
  // Inlined, the package gets the immer that a test has mocked.
  const app = await createSuiteApp(NEWEST, { server: { deps: { inline: ['carryover'] } } })
  await expectToPass(app, OTHER_SUITES)
})

test('the contract suite passes on a minified build', async () => {
  const app = await createSuiteApp(NEWEST, { env: { SHORT_MESSAGES: '1' } })
  const dist = join(app.folder, 'node_modules/carryover/dist')
  for (const name of readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.js'),
  )) {
    const source = readFileSync(join(dist, name), 'utf8')
    const define = { 'process.env.NODE_ENV': '"production"' }
    writeFileSync(
      join(dist, name),
      transformSync(source, { minify: true, format: 'esm', define }).code,
    )
  }
  await expectToPass(app, ['contract'])
})
