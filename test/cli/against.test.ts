import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { type App, type Files, findingsOf, installWithTypes, TSCONFIG } from './app'

// Each run of the command opens two compilers.
vi.setConfig({ testTimeout: 240_000 })

const createApp = installWithTypes()

const git = ({ folder }: App, ...args: string[]) =>
  execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
    cwd: folder,
    stdio: 'pipe',
  })

const commit = (app: App, files: Files = {}) => {
  app.write(files)
  git(app, 'add', '--all')
  git(app, 'commit', '--message', 'Change')
}

/** An app whose first commit is tagged `v1`. */
const released = (files: Files): App => {
  const app = createApp({ '.gitignore': 'node_modules\ndist', ...files })
  git(app, 'init', '--initial-branch', 'main')
  commit(app)
  git(app, 'tag', 'v1')
  return app
}

const store = (name: string, type: string, options = '', head = ''): Files => ({
  [`src/${name}.ts`]: `import { create } from 'zustand'
import { persist } from 'zustand/middleware'
${head}
create<${type}>()(persist(() => null as never, { name: '${name}', ${options} }))`,
})

const idsOf = async (app: App, args: string) =>
  findingsOf(await app.run(`check --json --against ${args}`)).map(({ id }) => id)

test('C4 it finds what changed since the merge base, passes a new store, and changes no file', async () => {
  const app = released({
    ...store('look', '{ size: number }'),
    ...store('gone', '{ a: 1 }'),
    ...store('list', '{ a: 1 }'),
    '.gitattributes': 'src export-ignore',
  })
  commit(app, store('list', '{ a: 1; addedOnMain: 2 }'))
  git(app, 'checkout', '-b', 'behind', 'v1')
  rmSync(join(app.folder, 'src/gone.ts'))
  app.write({ ...store('look', '{ font: number }'), ...store('fresh', '{ a: 1 }') })
  const before = app.files()

  const { code, stdout } = await app.run('check --against main', {
    env: { GITHUB_ACTIONS: 'true' },
  })
  expect(code).toBe(1)
  expect(stdout.match(/--accept .*/g)).toEqual([
    '--accept gone:key-changed',
    '--accept look:field-removed:size',
  ])
  expect(stdout).toContain('fresh: is new since main.')
  expect(stdout).toContain('list: nothing is lost')
  expect(stdout).toContain(
    '::error file=src/look.ts,line=4,title=look%3Afield-removed%3Asize::look:',
  )
  expect(await idsOf(app, 'main --accept gone:key-changed look:field-removed:*')).toEqual([])
  expect(app.files()).toEqual(before)
})

test('a committed acceptance is honoured, but not for a later change of the same kind', async () => {
  const app = released(store('look', '{ a: 1; b: 2 }'))
  app.write(store('look', '{ a: 1 }'))
  expect((await app.run('snapshot --against v1 --accept look:field-removed:b')).code).toBe(0)
  commit(app)
  expect(await idsOf(app, 'v1')).toEqual([])
  expect((await app.run('check')).code).toBe(0)

  commit(app, store('look', '{ a: 1; b: 3 }'))
  app.write(store('look', '{ a: 1 }'))
  expect(await idsOf(app, 'HEAD')).toEqual(['look:field-removed:b'])
})

test("a monorepo's own package is read as it was, also where its build is not committed", async () => {
  const shared = (field: string): Files => ({
    'packages/model/src/index.ts': `export interface State { ${field}: number }`,
    'packages/model/dist/index.d.ts': `export interface State { ${field}: number }`,
  })
  const app = released({
    ...shared('size'),
    'packages/model/package.json': '{ "name": "@app/model", "types": "dist/index.d.ts" }',
    ...store('look', 'State', '', `import type { State } from '@app/model'`),
    'tsconfig.json': JSON.stringify(TSCONFIG),
  })
  mkdirSync(join(app.folder, 'node_modules/@app'), { recursive: true })
  const link = join(app.folder, 'node_modules/@app/model')
  symlinkSync(join(app.folder, 'packages/model'), link, 'junction')
  app.write(shared('font'))
  expect(await idsOf(app, 'v1')).toEqual(['look:field-removed:size'])
})

test('a ref that cannot be had gets its cause', async () => {
  const messageOf = async (app: App, ref: string) => {
    const env = { GIT_CEILING_DIRECTORIES: join(app.folder, '..') }
    const { code, stderr } = await app.run(`check --against ${ref}`, { env })
    expect(code).toBe(2)
    return stderr
  }
  const app = released(store('look', '{ a: 1 }'))
  commit(app, store('look', '{ a: 1; b: 2 }'))
  expect(await messageOf(app, 'v9')).toContain('git knows no commit, tag or branch "v9"')

  const shallow = createApp({})
  expect(await messageOf(shallow, 'v1')).toContain('not in a git repository')
  rmSync(join(shallow.folder, 'tsconfig.json'))
  git(shallow, 'clone', '--depth', '1', '--no-local', app.folder, '.')
  expect(await messageOf(shallow, 'v1')).toMatch(/shallow clone.*fetch-depth: 0/)
  git(shallow, 'fetch', '--depth', '1', 'origin', 'tag', 'v1')
  expect(await messageOf(shallow, 'v1')).toMatch(/shallow clone.*where HEAD left "v1"/)
})
