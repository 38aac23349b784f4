// Measures what the built package adds to an app's bundle, and prints a Markdown table. It exits 1
// above a ceiling, or if an adapter alone brings immer along.
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { bundle, HOSTS } from './bundle.mjs'
import { printHead, printRow } from './table.mjs'

/** The ceilings, in bytes, are what CI holds. */
const BUDGETS = [
  { host: 'zustand', chain: false, ceiling: 20_600 },
  { host: 'redux', chain: false, ceiling: 21_800 },
  { host: 'zustand', chain: true, ceiling: 26_700 },
  { host: 'redux', chain: true, ceiling: 27_800 },
]

const ADAPTERS = {
  zustand: "export { createJSONStorage, persist } from 'carryover/zustand'",
  redux: "export { persistReducer } from 'carryover/redux'",
}
const CHAIN = "export { defineMigrations } from 'carryover'"

const root = fileURLToPath(new URL('../..', import.meta.url))
const kB = (bytes) => `${(bytes / 1000).toFixed(2)} kB`

const measure = (contents, external) => {
  const { outputFiles, metafile } = bundle(contents, root, { minify: true, external })
  const inputs = Object.keys(metafile.outputs['app.js'].inputs)
  return {
    bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length,
    hasImmer: inputs.some((file) => file.includes('node_modules/immer/')),
  }
}

const refuse = (message) => {
  console.error(message)
  process.exitCode = 1
}

printHead('Minified and gzipped', ['Imports', 'Size', 'Ceiling', 'immer adds'])
for (const { host, chain, ceiling } of BUDGETS) {
  const title = `\`carryover/${host}\`${chain ? ' and `defineMigrations`' : ''}`
  const contents = `${ADAPTERS[host]}\n${chain ? CHAIN : ''}`
  const whole = measure(contents, HOSTS)
  const { bytes } = chain ? measure(contents, [...HOSTS, 'immer']) : whole
  const immer = whole.hasImmer ? kB(whole.bytes - bytes) : 'nothing'
  printRow([title, kB(bytes), kB(ceiling), immer])
  if (bytes > ceiling) refuse(`${title} is ${bytes - ceiling} bytes above its ceiling.`)
  // A chain does have immer, which shows that it would be noticed.
  if (whole.hasImmer !== chain) refuse(`${title} should have ${chain ? '' : 'no '}immer in it.`)
}
