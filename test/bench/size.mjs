// Measures what the built package adds to an app's bundle, and prints a Markdown table. It exits 1
// above a ceiling, or if an adapter alone brings immer along.
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { bundle, HOSTS } from './bundle.mjs'
import { printHead, printRow } from './table.mjs'

/** The ceilings, in bytes, are what CI holds. */
const BUDGETS = [
  { entry: 'zustand/lite', chain: true, ceiling: 11_000 },
  { entry: 'redux/lite', chain: true, ceiling: 11_000 },
  { entry: 'zustand', chain: true, ceiling: 27_000 },
  { entry: 'redux', chain: true, ceiling: 28_000 },
  { entry: 'zustand', chain: false, ceiling: 23_300 },
  { entry: 'redux', chain: false, ceiling: 24_300 },
]

const importsOf = (entry) =>
  `export { ${entry.startsWith('zustand') ? 'createJSONStorage, persist' : 'persistReducer'} } from 'carryover/${entry}'`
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
for (const { entry, chain, ceiling } of BUDGETS) {
  const title = `\`carryover/${entry}\`${chain ? ' and `defineMigrations`' : ''}`
  const contents = `${importsOf(entry)}\n${chain ? CHAIN : ''}`
  const whole = measure(contents, HOSTS)
  const { bytes } = chain ? measure(contents, [...HOSTS, 'immer']) : whole
  const immer = whole.hasImmer ? kB(whole.bytes - bytes) : 'nothing'
  printRow([title, kB(bytes), kB(ceiling), immer])
  if (bytes > ceiling) refuse(`${title} is ${bytes - ceiling} bytes above its ceiling.`)
  // A chain does have immer, which shows that it would be noticed.
  if (whole.hasImmer !== chain) refuse(`${title} should have ${chain ? '' : 'no '}immer in it.`)
}
