import { describe, expect, test, vi } from 'vitest'
import type { App } from '../app'
import {
  commit,
  compile,
  expectRun,
  git,
  installApps,
  load,
  recordOf,
  type State,
  storeCode,
} from './apps'

vi.setConfig({ testTimeout: 400_000 })
const { createApp } = installApps()

const stateWith = (a: string, b: string): State => [
  `{ ${a}: number; ${b}: string }`,
  `{ ${a}: 0, ${b}: '' }`,
]

const storeWith = (a: string, b: string) => ({
  'src/prefs.ts': storeCode(
    'prefs',
    'plain',
    stateWith(a, b),
    ', migrations',
    "import { migrations } from './chain'",
  ).replace('zustand/middleware', 'carryover/zustand'),
})

const repository = (files: Record<string, string>): App => {
  const app = createApp(files)
  git(app, 'init', '--initial-branch', 'main')
  return app
}

/** Two branches that have each generated version 1, merged as far as a developer would by hand. */
const merged = async (conflictStyle: string) => {
  const chain =
    "import { defineMigrations } from 'carryover'\n\nexport const migrations = defineMigrations()\n"
  const app = repository({ ...storeWith('size', 'name'), 'src/chain.ts': chain })
  await expectRun(app, 0, 'snapshot')
  commit(app)
  const snapshots: unknown[] = []
  for (const [branch, a, b, flag] of [
    ['theirs', 'size', 'title', 'name=title'],
    ['ours', 'px', 'name', 'size=px'],
  ]) {
    git(app, 'checkout', '-b', branch, 'main')
    app.write(storeWith(a, b))
    await expectRun(app, 0, 'generate', '--rename', flag)
    snapshots.push(JSON.parse(app.read('carryover/prefs/v1.snapshot.json')))
    commit(app)
  }
  const { stdout } = git(app, '-c', `merge.conflictStyle=${conflictStyle}`, 'merge', 'theirs')
  expect(stdout).toMatch(/CONFLICT.*v1\.d\.ts[\s\S]*CONFLICT.*v1\.snapshot\.json/)
  const chainOf = (branch: string) => git(app, 'show', `${branch}:src/chain.ts`).stdout
  const both = chainOf('ours') + chainOf('theirs').match(/ +\.step.*\n/)
  app.write({ ...storeWith('px', 'title'), 'src/chain.ts': both })
  return { app, snapshots }
}

const expectPutRight = async (app: App, snapshots: unknown[]) => {
  await expectRun(app, 0, 'generate')
  const files = app.files()
  const own = Object.entries(files).filter(([name]) => name.startsWith('carryover/'))
  expect(own.filter(([, text]) => text.includes('<<<<<<<'))).toEqual([])
  const recorded = own
    .filter(([name]) => name.endsWith('.json'))
    .map(([, text]) => JSON.parse(text))
  expect(recorded.map(({ version }) => version).sort()).toEqual([0, 1, 1, 2])
  expect(recorded).toEqual(expect.arrayContaining(snapshots))
  expect((await expectRun(app, 0, 'generate')).stdout).toContain('Nothing has changed')
}

describe('two branches that have each generated a step', () => {
  test("one run puts the folder right, and keeps both branches' snapshots", async () => {
    const { app, snapshots } = await merged('diff3')
    expect((await expectRun(app, 2, 'check')).stderr).toContain('run npx carryover generate')
    // The marks in the files are enough, with no help from git's index.
    commit(app)
    git(app, 'update-index', '--clear-resolve-undo')
    await expectPutRight(app, snapshots)
    expect(compile(app)).toBe('')
    expect(app.read('carryover/prefs/v1.d.ts')).toContain('px: number')

    const carryover = { format: 1, from: 0, steps: [['rename-name', 1]] }
    const record = JSON.stringify({ state: { size: 3, title: 'Ada' }, version: 1, carryover })
    expect(load(app, ['prefs'], [['prefs', record]]).prefs).toEqual({ px: 3, title: 'Ada' })
  })

  test('a snapshot comes back where the conflict was settled by taking one side', async () => {
    const { app, snapshots } = await merged('merge')
    git(app, 'checkout', '--ours', 'carryover')
    await expectPutRight(app, snapshots)
  })
})

test('--against takes the released store from a commit, and records it too', async () => {
  const release = (field: string) => ({
    'src/prefs.ts': storeCode('prefs', 'plain', stateWith(field, 'name')),
  })
  const app = repository(release('size'))
  commit(app)
  app.write(release('px'))
  expect((await expectRun(app, 1, 'check', '--against', 'main')).stdout).toContain(
    'npx carryover generate --against main\n',
  )
  await expectRun(app, 0, 'generate', '--against', 'main', '--rename', 'size=px')
  expect(compile(app)).toBe('')
  expect(Object.keys(app.files()).filter((name) => name.endsWith('.snapshot.json'))).toHaveLength(2)
  await expectRun(app, 0, 'check')
  const record = recordOf('prefs', 'plain', { size: 3, name: 'Ada' })
  expect(load(app, ['prefs'], [record]).prefs).toEqual({ px: 3, name: 'Ada' })
})
