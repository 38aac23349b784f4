// Builds the apps for production, and serves them from one origin, so they share its storage.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, preview } from 'vite'

/** Makes a later release of an app by one edit to its source. */
const editing = (file, from, to) => ({
  name: 'later-release',
  enforce: 'pre',
  transform(code, id) {
    if (!id.endsWith(`/redux-toolkit/src/${file}`)) return
    if (!code.includes(from)) throw new Error(`${file} no longer has ${from}`)
    return code.replace(from, to)
  },
})

const withStep = (recipe) =>
  editing('migrations.ts', '.validate(', `.step('sort-items', ${recipe}).validate(`)

const PLAYGROUND = '../../examples/playground'
const PACKING = '../../examples/redux-toolkit'

const APPS = {
  notes: ['notes'],
  playground: [PLAYGROUND],
  packing: [PACKING],
  'packing-broken': [PACKING, withStep('(d) => d.items.sort()')],
  'packing-next': [
    PACKING,
    withStep('(d) => d.list.items.sort((a, b) => a.text.localeCompare(b.text))'),
  ],
  'packing-retagged': [PACKING, editing('store.ts', "'config-1'", "'config-2'")],
}

export default async function serveApps({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'carryover-apps-'))
  const remove = () => rmSync(folder, { recursive: true })
  const { NODE_ENV } = process.env
  // Vitest has set it to "test", which would select React's development build.
  process.env.NODE_ENV = 'production'
  try {
    for (const [name, [source, ...plugins]] of Object.entries(APPS)) {
      await build({
        root: fileURLToPath(new URL(source, import.meta.url)),
        base: './',
        plugins,
        logLevel: 'warn',
        build: { outDir: join(folder, 'dist', name), emptyOutDir: true },
      })
    }
  } catch (error) {
    remove()
    throw error
  } finally {
    process.env.NODE_ENV = NODE_ENV
  }

  const server = await preview({
    root: folder,
    appType: 'mpa',
    preview: { host: '127.0.0.1', port: 0 },
  })
  provide('origin', server.resolvedUrls.local[0])
  return async () => {
    await server.close()
    remove()
  }
}
