import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { hasHermes, runOnHermes, withGlobals } from '../../platforms/hermes/runOnHermes.mjs'
import { bundle } from '../bundle.mjs'
import { printHead, printRow } from '../table.mjs'

const at = (path) => fileURLToPath(new URL(path, import.meta.url))
const SCRIPT = at('../../platforms/node_modules/.cache/bench.js')

/** The benchmark as one script, in the syntax that React Native's Babel preset leaves. */
const compile = () => {
  const require = createRequire(at('../../platforms/package.json'))
  const { outputFiles } = bundle(readFileSync(at('measure.mjs'), 'utf8'), at('.'), {
    format: 'iife',
    target: 'es2020',
    external: [],
    // This VM is too old for zod 4, which the workload imports and these rows do not use.
    alias: { zod: 'zod/v3' },
  })
  const preset = { dev: false, enableBabelRuntime: false, unstable_transformProfile: 'default' }
  const { code } = require('@babel/core').transformSync(outputFiles[0].text, {
    filename: 'bench.js',
    presets: [[require('@react-native/babel-preset'), preset]],
    configFile: false,
    babelrc: false,
    compact: false,
  })
  return withGlobals(code)
}

/** Gives each row's title, and the milliseconds of carryover (`ours`) and of the host (`theirs`). */
export const measureHermes = () => {
  mkdirSync(dirname(SCRIPT), { recursive: true })
  writeFileSync(SCRIPT, compile())
  return runOnHermes(SCRIPT)
}

export const printHermes = () => {
  if (!hasHermes) return console.log('\nThere is no Hermes VM for this machine.')
  printHead('On Hermes 0.12: 1 MB, 1 step', ['Work', 'carryover', 'Plain host', 'Ratio'])
  for (const { title, ours, theirs } of measureHermes()) {
    const times = [ours, theirs].map((time) => `${time.toFixed(1)} ms`)
    printRow([title, ...times, `${(ours / theirs).toFixed(2)}x`])
  }
}
