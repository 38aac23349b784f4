import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import * as mistakes from './mistakes'

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url)).replaceAll('\\', '/')
const FILE = at('./typed-in-an-editor.ts')
const START = `
import { add, convert, defineMigrations, remove, rename, upgradeSync } from 'carryover'
interface Tree { label: string; children: Tree[] }
interface State { look: { dark: boolean; size: number }; tasks: { id: string }[]; tree: Tree }
const chain = defineMigrations<State>()
`

let text = ''
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
  getCompilationSettings: () => ({
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    types: [],
    paths: {
      carryover: [at('../../src/index.ts')],
      'carryover/*': [at('../../adapters/*/index.ts')],
    },
  }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [FILE],
  getScriptVersion: (file) => (file === FILE ? text : ''),
  getScriptSnapshot: (file) =>
    ts.ScriptSnapshot.fromString(file === FILE ? text : (ts.sys.readFile(file) ?? '')),
})

/** What an editor offers with the cursor at `|`. */
const completions = (code: string): string[] => {
  text = START + code.replace('|', '')
  const found = service.getCompletionsAtPosition(FILE, START.length + code.indexOf('|'), {})
  return found?.entries.map((entry) => entry.name).sort() ?? []
}

const errors = (code: string, start = START): string[] => {
  text = start + code
  return service
    .getSemanticDiagnostics(FILE)
    .map((error) => ts.flattenDiagnosticMessageText(error.messageText, '\n'))
}

describe('paths complete in an editor', () => {
  test.each([
    ["chain.step('s', remove('|'))", ['look', 'tasks', 'tree']],
    ["chain.step('s', remove('look.|'))", ['look.dark', 'look.size']],
    ["chain.step('s', remove('look.s|'))", ['look.dark', 'look.size']],
    ["chain.step('s', rename('tasks.|'))", ['tasks.*']],
    ["chain.step('s', convert('tasks.*.|', String))", ['tasks.*.id']],
    ["chain.step('s', add('|'))", ['look', 'tasks', 'tree']],
    ["chain.step('s', rename('look.dark', '|'))", ['look', 'tasks', 'tree']],
    ["chain.step('s', remove(['look', '|']))", ['dark', 'size']],
    ["chain.step('s', rename('look', 'ui'), remove('ui.|'))", ['ui.dark', 'ui.size']],
    ["chain.step('a', add('x.y', 1)).step('b', remove('x.|'))", ['x.y']],
    ["chain.nest('|', chain)", ['look', 'tasks', 'tree']],
    [
      "chain.step('s', remove('tree.children.*.children.*.|'))",
      ['tree.children.*.children.*.children', 'tree.children.*.children.*.label'],
    ],
    ["upgradeSync(chain, { state: {} }, { noDefaults: ['|'] })", ['look.dark', 'tasks.*.id']],
  ])('%s', (code, expected) => {
    expect(completions(code)).toEqual(expect.arrayContaining(expected))
  })
})

describe('a wrong change is one short error', () => {
  test.each([
    ["remove('look.drak'), add('x', 1)", /"look\.drak".*type '"look\.\w+" \| "look\.\w+"'\.$/],
    ["convert('tasks.id', (id) => id)", /type '"tasks\.\*"'\.$/],
    ["remove('look.size.px')", /type '"look\.size"'\.$/],
    ["rename('look.dark', 'look.size')", /look\.size exists already/],
    ["rename('tasks.*.id', 'id')", /the same up to their last \*/],
    ["add('look.size.unit', 'px')", /look\.size is not an object/],
    ["add('id', async () => 1)", /add\(\) cannot wait/],
    ["add('id', (n: number) => n)", /passes its function no argument/],
  ])('%s', (changes, message) => {
    const found = errors(`chain.step('s', ${changes})`)
    expect(found).toEqual([expect.stringMatching(message)])
    expect(found[0]?.length).toBeLessThan(200)
  })
})

test.each(mistakes.MISTAKES)('%s is one error that names its cause', (_, code, message) => {
  const found = errors(code, mistakes.START)
  expect(found).toEqual([expect.stringMatching(message)])
  expect(found[0]?.length).toBeLessThan(mistakes.LONGEST_ERROR)
})

test('a chain of 120 inferred steps needs no named type', () => {
  const steps = Array.from(
    { length: 120 },
    (_, i) => `.step('s${i}', rename('tasks.*.id${i || ''}', 'tasks.*.id${i + 1}'))`,
  )
  const last = `.step('last', convert('tasks.*.id120', (id) => id satisfies number))`
  expect(errors(`chain${steps.join('')}${last}`)).toEqual([
    "Type 'string' does not satisfy the expected type 'number'.",
  ])
})
