import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { read, root } from './pages'

const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1])

const filesIn = (folder) =>
  readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`
      return entry.isDirectory() ? filesIn(path) : [path]
    })

const nodesOf = (file) => {
  const nodes = []
  const visit = (node) => {
    nodes.push(node)
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true))
  return nodes
}

/** The ids that a text starts with. A title may come from a table of cases, so any text counts. */
const ruleIdsIn = (file) =>
  nodesOf(file)
    .filter((node) => ts.isStringLiteralLike(node) || ts.isTemplateHead(node))
    .flatMap(({ text }) => /^([A-Z]\d+ )+/.exec(text)?.[0].trim().split(' ') ?? [])

test('the contract has each rule that a test names, and each of its rules has a test', () => {
  const rules = captures(read('docs/contract.md'), /^- \*\*([A-Z]\d+) /gm)
  const tested = filesIn('test')
    .filter((file) => /\.(test|test-d|browser|check|storage)\.tsx?$/.test(file))
    .flatMap(ruleIdsIn)
  expect(rules).toContain('K6')
  expect(rules.sort()).toEqual([...new Set(tested)].sort())
})

test('the page of messages has each topic, with a meaning and a fix, and no other', () => {
  const topics = nodesOf('src/common/messages.ts')
    .filter((node) => ts.isPropertyAssignment(node))
    .map(({ name }) => name.text)
  const listed = captures(read('docs/messages.md'), /^\| `([\w-]+)` \| \S.* \| \S.* \|$/gm)
  expect(topics).toContain('step-failed')
  expect(listed.sort()).toEqual(topics.sort())
})

const missingFromApi = (names) =>
  names.filter((name) => !new RegExp(`\`${name}[\`(<]`).test(read('docs/api.md')))

const sourceOf = (entry) => {
  if (entry === '.') return 'src/index.ts'
  return entry === './testing' ? 'src/testing/index.ts' : join('adapters', entry, 'index.ts')
}

const exportedBy = (node) => {
  if (ts.isExportSpecifier(node)) return [node.name.text]
  const isExported = node.name && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export
  return isExported ? [node.name.text] : []
}

const { './package.json': _, ...entries } = JSON.parse(read('package.json')).exports

test.each(Object.keys(entries))('the API page names the entry %s and its exports', (entry) => {
  const names = nodesOf(sourceOf(entry)).flatMap(exportedBy)
  expect(names).not.toEqual([])
  expect(missingFromApi([join('carryover', entry), ...names])).toEqual([])
})

test.each([
  ['SharedOptions', 'src/opening/options.ts'],
  ['Report', 'src/opening/report.ts'],
  ['LiteHandle', 'src/opening/report.ts'],
  ['CarryoverOptions', 'src/storage/api.ts'],
  ['Handle', 'src/storage/api.ts'],
])('the API page names each member of %s', (type, file) => {
  const { members } = nodesOf(file).find(
    (node) => ts.isInterfaceDeclaration(node) && node.name.text === type,
  )
  expect(missingFromApi(members.map(({ name }) => name.text))).toEqual([])
})

test('the files that the architecture names exist', () => {
  const files = [...filesIn('src'), ...filesIn('adapters')]
  const named = captures(read('docs/architecture.md'), /`(\S+\/\w+\.ts)`/g)
  expect(named).not.toEqual([])
  expect(
    named.filter((name) => !files.includes(name) && !files.includes(`src/storage/${name}`)),
  ).toEqual([])
})
