import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import type { App } from '../app'
import { expectRun, installApps } from './apps'

vi.setConfig({ testTimeout: 240_000 })
const { createApp } = installApps()
const examples = join(import.meta.dirname, '../../../examples')

const copyOf = (name: string): App => {
  const app = createApp({})
  const filter = (path: string) => !/node_modules|\.next$/.test(path.slice(examples.length))
  cpSync(join(examples, name), app.folder, { recursive: true, filter })
  return app
}

test.each([
  [
    'redux-toolkit',
    ['src/schema.ts', 'src/listSlice.ts'],
    'hidePacked',
    'list.hidePacked=list.hideReady',
    'src/migrations.ts',
  ],
  [
    'playground',
    ['src/settings/schemas.ts'],
    'locale',
    'locale=language',
    'src/settings/migrations.ts',
  ],
  ['nextjs', ['app/store.ts'], 'isRead', 'books.*.isRead=books.*.isDone', 'app/migrations.ts'],
])('it adds a step to examples/%s', async (name, files, field, answer, chain) => {
  const app = copyOf(name)
  await expectRun(app, 0, 'snapshot')
  const [from, to] = answer.split('=')
  for (const file of files) {
    app.write({
      [file]: app.read(file).replace(new RegExp(`\\b${field}\\b`, 'g'), `${to.split('.').at(-1)}`),
    })
  }
  await expectRun(app, 0, 'generate', '--rename', answer)
  const before = readFileSync(join(examples, name, chain), 'utf8').split('\n')
  const after = app.read(chain).split('\n')
  expect(after.filter((line) => !before.includes(line)).join('\n')).toContain(
    `rename('${from}', '${to}')`,
  )
  expect(before.filter((line) => !after.includes(line) && !line.startsWith('import'))).toEqual([])
})
