// Asking the checker about every call of a large app is slow. Names narrow them down first.
import type TS from 'typescript'
import { ts } from './compiler'
import type { Project } from './projects'
import { bare, descendants } from './syntax'

interface Index {
  calls: { call: TS.CallExpression; name?: string }[]
  /** For a name, the others that some import, export or constant gives to it, or to its result. */
  aliases: Map<string, string[]>
}

/** `f` for `f`, `a.f` and `f()()`. */
const nameIn = (given?: TS.Node): string | undefined => {
  const node = given && bare(given)
  if (!node || ts.isIdentifier(node)) return node?.text
  if (ts.isPropertyAccessExpression(node)) return node.name.text
  return ts.isCallExpression(node) ? nameIn(node.expression) : undefined
}

const aliasIn = (node: TS.Node): [original?: string, alias?: string] => {
  if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node)) {
    return [node.propertyName?.text, node.name.text]
  }
  if (ts.isImportClause(node)) return ['default', node.name?.text]
  if (ts.isExportAssignment(node)) return [nameIn(node.expression), 'default']
  return ts.isVariableDeclaration(node) ? [nameIn(node.initializer), nameIn(node.name)] : []
}

const KINDS = [
  'CallExpression',
  'ImportSpecifier',
  'ExportSpecifier',
  'ImportClause',
  'ExportAssignment',
  'VariableDeclaration',
] as const

const indexes = new WeakMap<Project, Index>()

const indexOf = (project: Project): Index => {
  const known = indexes.get(project)
  if (known) return known
  const index: Index = { calls: [], aliases: new Map() }
  const kinds = new Set<TS.SyntaxKind>(KINDS.map((kind) => ts.SyntaxKind[kind]))
  const matters = (node: TS.Node): node is TS.Node => kinds.has(node.kind)
  for (const node of project.files.flatMap((file) => descendants(file, matters))) {
    if (ts.isCallExpression(node)) index.calls.push({ call: node, name: nameIn(node.expression) })
    const [original, alias] = aliasIn(node)
    if (!original || !alias) continue
    if (!index.aliases.get(original)?.push(alias)) index.aliases.set(original, [alias])
  }
  indexes.set(project, index)
  return index
}

export const callsIn = (project: Project): TS.CallExpression[] =>
  indexOf(project).calls.map(({ call }) => call)

/** The calls that may be of something with one of these names, which may also be a default export. */
export const callsNamed = (project: Project, given: string[]): TS.CallExpression[] => {
  const { calls, aliases } = indexOf(project)
  const names = new Set([...given, 'default'])
  // A set's loop also visits what is added on the way.
  for (const name of names) for (const alias of aliases.get(name) ?? []) names.add(alias)
  return calls.flatMap(({ call, name }) => (name === undefined || names.has(name) ? call : []))
}
