// A store's module often needs a browser, or starts the app. Its steps seldom do, so they are cut
// out of it, with only the statements and imports that they use.
import type TS from 'typescript'
import type { Excerpt } from '../loading/loader'
import { ts } from './compiler'
import { declarationsOf } from './reflection'
import { ancestorOf, bare, descendants, symbolOf } from './syntax'
import { ABSENT, declared, follow, isValue, type Lookup, type Scope, type Value } from './values'

const isInside = (node: TS.Node, outer: TS.Node) => node.pos >= outer.pos && node.end <= outer.end

const isMemberName = ({ parent, pos }: TS.Node): boolean =>
  !ts.isShorthandPropertyAssignment(parent) && (parent as TS.NamedDeclaration).name?.pos === pos

const isCode = (node: TS.Node) => ts.isExpressionWithTypeArguments(node) || !ts.isTypeNode(node)

/** The declarations elsewhere in its file that a piece of code uses. */
const usedBy = (code: TS.Node, { checker }: Scope): TS.Declaration[] =>
  descendants(code, ts.isIdentifier, isCode)
    .filter((name) => name === code || !isMemberName(name))
    .flatMap((name) => declarationsOf(symbolOf(checker, name)))
    .filter((one) => one.getSourceFile() === code.getSourceFile() && !isInside(one, code))

const isLocal = (node: TS.Node) => !!ancestorOf(node.parent, ts.isFunctionLike)

const statementOf = (node: TS.Node) =>
  ancestorOf(node, ({ parent }) => !!parent && ts.isSourceFile(parent))

/** Whether a statement changes what others declare, as `steps[3] = …` does. */
const changes = (statement: TS.Statement, needed: Set<TS.Node>, scope: Scope): boolean => {
  if (!ts.isExpressionStatement(statement)) return false
  const pattern = /^(?:Object\.assign\()?([\w$]+)/
  const [, name] = pattern.exec(statement.getText()) ?? []
  const isTarget = (one: TS.Node) =>
    ts.isVariableDeclaration(one) &&
    one.name.getText() === name &&
    needed.has(statementOf(one) as TS.Node)
  return name === 'enableMapSet' || usedBy(statement, scope).some(isTarget)
}

const statementsFor = (file: TS.SourceFile, used: TS.Node[], scope: Scope): TS.Node[] => {
  const needed = new Set<TS.Node>()
  const need = (node: TS.Node) => {
    const statement = statementOf(node)
    if (!statement || needed.has(statement)) return
    needed.add(statement)
    if (!ts.isImportDeclaration(statement)) usedBy(statement, scope).forEach(need)
  }
  used.forEach(need)
  for (const statement of file.statements) if (changes(statement, needed, scope)) need(statement)
  return file.statements.filter((one) => needed.has(one))
}

/** Puts each text on the line of its node, as far as that goes, so that a stack has true lines. */
const onTheirLines = (pieces: [TS.Node, string][]): string => {
  let [source, line] = ['', 0]
  for (const [node, text] of pieces.sort(([a], [b]) => a.getStart() - b.getStart())) {
    const start = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line
    source += `${'\n'.repeat(Math.max(start - line, 0))}${text};`
    line = Math.max(start, line) + text.split('\n').length - 1
  }
  return source
}

/** Goes from `options.migrate` in a wrapper to what the wrapper was given, and not all its options. */
const narrowed = (value: Value): Value => {
  const node = bare(value.node)
  const isReference = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)
  const next = isReference && usedBy(node, value.scope).some(isLocal) && follow(value)
  return next && isValue(next) ? narrowed(next) : value
}

const MAX_DEPTH = 12

/** Nothing, for code that depends on what only the running app has. */
export const excerptOf = (found: Lookup, depth = 0): Excerpt | undefined => {
  if (!isValue(found) || depth > MAX_DEPTH) return undefined
  const { node, scope } = narrowed(found)
  const used = [...new Set(usedBy(node, scope))]
  const locals = used.filter(isLocal)
  const inputs: (Excerpt | null)[] = []
  for (const local of locals) {
    const value = declared(local, scope)
    const input = value === ABSENT ? null : excerptOf(value, depth + 1)
    if (input === undefined) return undefined
    inputs.push(input)
  }
  const file = node.getSourceFile()
  const names = locals.map((local) => (local as TS.NamedDeclaration).name?.getText())
  const code = ts.isMethodDeclaration(node)
    ? `Object.values({ ${node.getText()} })[0]`
    : node.getText().replace(/^export (default )?/, '')
  const outer = used.filter((one) => !isLocal(one))
  const source = onTheirLines([
    ...statementsFor(file, outer, scope).map((one): [TS.Node, string] => [one, one.getText()]),
    [node, `export const carryoverExcerpt = (${names.join(', ')}) => (${code})`],
  ])
  return { file: file.fileName, source, inputs }
}
