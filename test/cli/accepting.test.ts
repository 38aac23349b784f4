import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { applyAccept, byCause, type Finding } from '../../src/cli/checks/findings'
import { type App, findingsOf, installWithTypes } from './app'
import { zustand } from './stores'

// Each run of the command opens a compiler.
vi.setConfig({ testTimeout: 240_000 })

const createApp = installWithTypes()
const idsOf = async (app: App) => findingsOf(await app.run('check --json')).map(({ id }) => id)

describe('--accept', () => {
  const finding = (code: Finding['code'], path: string, cause?: string): Finding => ({
    id: `a:b:${code}:${path}`,
    store: 'a:b',
    ...{ code, path, cause, message: '', fix: '', sources: [] },
  })
  const findings = [
    finding('field-removed', 'left.x', 'pane'),
    finding('field-removed', 'tabs.*.x', 'pane'),
    finding('field-removed', 'tabs.*.y'),
    finding('field-retyped', '*'),
    finding('field-retyped', 'n'),
  ]

  test.each([
    ['a:b:field-removed:left.x', ['left.x']],
    [byCause(findings)[0].id, ['left.x', 'tabs.*.x']],
    ['a:b:field-removed:*', ['left.x', 'tabs.*.x', 'tabs.*.y']],
    ['a:b:field-removed:tabs.*.y', ['tabs.*.y']],
    ['a:b:field-retyped:*', ['*']],
    ['a:b:field-removed:tabs.*', []],
    ['a:b:*:n', []],
    ['a:*', []],
  ])('%s means %j', (id, paths) => {
    const { left, unknown } = applyAccept([id], findings)
    expect(findings.filter((one) => !left.includes(one)).map(({ path }) => path)).toEqual(paths)
    expect(unknown).toEqual(paths.length ? [] : [id])
  })
})

test('a store that the config ignores is never checked, and the others still are', async () => {
  const stores = (type: string) =>
    Object.fromEntries(
      ['cache', 'kept'].map((name) => [`src/${name}.ts`, zustand(type).replace('KEY', name)]),
    )
  const app = createApp(stores('{ a: 1; b: 2 }'))
  await app.run('snapshot')
  app.write({
    ...stores('{ a: 1 }'),
    'src/new.ts': zustand('{ a: 1 }'),
    'carryover.config.ts': `export default { ignore: ['cache'] }`,
  })
  expect(await idsOf(app)).toEqual(['kept:field-removed:b', 'KEY:not-recorded'])
})

describe('a folder that 0.2.0 wrote', () => {
  const frozen = () => {
    const app = createApp({})
    cpSync(join(import.meta.dirname, 'frozen/release-0.2'), app.folder, { recursive: true })
    const edit = (from: string, to: string) =>
      app.write({ 'src/stores.ts': app.read('src/stores.ts').replace(from, to) })
    return { app, edit }
  }
  const harm = ({ edit }: ReturnType<typeof frozen>) => {
    edit('size * 2))', `size * 2)).step('tidy', (draft) => { draft.notes = [] })`)
    edit('max(12)', 'max(10)')
    edit('seen: Set<string>', 'seen: Set<string>; pins: Map<string, 1>')
    edit('delay * 1000', 'delay * 100')
  }

  test('C2 still tells of the old kinds, and gives notes for the new', async () => {
    const sample = frozen()
    const { app, edit } = sample
    const before = app.files()
    expect((await app.run('snapshot', { env: { CI: 'true' } })).code).toBe(0)
    expect(app.files()).toEqual(before)
    harm(sample)
    const { code, stdout } = await app.run('check')
    expect([code, stdout]).toEqual([0, expect.not.stringContaining('nothing is lost')])
    for (const note of ['sets notes to []', 'columns can hold', 'pins is a Map', 'entry 2']) {
      expect(stdout).toContain(note)
    }
    edit('size * 2', 'size * 3')
    edit('{ open: boolean;', '{')
    expect(await idsOf(app)).toEqual([
      'editor:step-changed:px',
      'ui:panes:field-removed:left.open+1',
    ])
  })

  test('gains the facts with the next snapshot, and keeps its files', async () => {
    const { app } = frozen()
    const before = app.files()
    expect((await app.run('snapshot', { env: { CI: '' } })).code).toBe(0)
    expect(app.files()).toMatchObject(before)
    const added = Object.keys(app.files()).filter((name) => !(name in before))
    expect(added.map((name) => 'facts' in JSON.parse(app.read(name)))).toEqual(Array(4).fill(true))
  })

  test('gives findings for the new kinds, once it has snapshots with facts', async () => {
    const sample = frozen()
    const { app } = sample
    cpSync(join(import.meta.dirname, 'frozen/with-facts'), app.folder, { recursive: true })
    expect(await idsOf(app)).toEqual([])
    harm(sample)
    expect(await idsOf(app)).toEqual([
      'editor:field-overwritten:notes',
      'grid.ts:field-retyped:columns',
      'timer:step-changed:migrate/1',
      'ui:panes:not-json:pins',
    ])
  })
})
