// Gives a store its first chain. Apart from the new step, each record must load as it did before.
import { existsSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import type TS from 'typescript'
import { exportOf } from '../source/calls'
import { ts } from '../source/compiler'
import { ancestorOf, bare, declarationOf, descendants } from '../source/syntax'
import { type FileEdit, newFile, type Writer } from './fileEdit'
import { codeOf, type HostOptions, optionIn } from './hostOptions'
import { isInside, usesOf } from './references'
import { addingItems, removingItems, removingRange, replacing } from './splices'
import { importType, type NewStep, stepCalls } from './stepCode'
import type { StoreCall } from './storeCalls'
import { laidOut, marginAt, quoted } from './style'
import { pathCode } from './valueCode'
import type { Workspace } from './workspace'

/** What a first chain is made of. */
export interface NewChain {
  step: NewStep
  /** The host's version that the chain goes on from. */
  version: number
  noDefaults: string[][]
}

/** Stands in new code for the app's own, which is put in after the layout so that it stays as it is. */
const APP_CODE = '\0'

/** The `from` option of a chain that replaces a host's `version`, and its `migrate` if it has one. */
export const fromCode = (writer: Writer, host: string, version: string, steps?: string) => {
  const adopt = (code: string) =>
    `${writer.import('carryover', 'adopt', { alias: 'adoptSteps' })}(${code}, ${version})`
  if (steps) return adopt(steps)
  // Zustand drops a record of another version that it cannot migrate, and redux-persist loads it.
  if (host === 'zustand') return version === '0' ? undefined : version
  return version === '-1' ? undefined : adopt('(state) => state')
}

/** A chain from its start to its last step. */
export const chainCode = (
  writer: Writer,
  step: NewStep,
  from: string | undefined,
  margin = '',
  isLong = false,
) => {
  const { style } = writer
  const type = writer.hasTypes ? `<${importType(writer, step.types.old())}>` : ''
  const options = isLong ? `{\n\tfrom: ${from}${style.trailingComma}\n}` : `{ from: ${from} }`
  const calls = stepCalls(step, writer, margin + style.indent)
  const steps = calls.map((call) => `\n${call}`.replaceAll('\n', '\n\t')).join('')
  return `${writer.import('carryover', 'defineMigrations')}${type}(${from ? options : ''})${steps}`
}

/** A method becomes a function. */
const migrateText = (migrate: TS.ObjectLiteralElementLike): string => {
  if (!ts.isMethodDeclaration(migrate)) return codeOf(migrate).getText()
  const { text } = migrate.getSourceFile()
  return `${text.slice(migrate.getStart(), migrate.name.getStart())}function ${text.slice(migrate.name.end, migrate.end)}`
}

/** Code from a line with one margin, for a line with another. A template's lines are its value. */
const moved = (code: string, node: TS.Node, margin: string): string => {
  if (/`[^`]*\n[^`]*`/.test(code)) return code
  const old = marginAt(node.getSourceFile().text, node.getStart())
  return code.replace(new RegExp(`\\n${old}(?=[^\\r\\n])`, 'g'), `\n${margin}`)
}

/** What `adopt` is given, with `APP_CODE` for the part that the app has written. */
const adoptedCode = (
  writer: Writer,
  store: StoreCall,
  { manifest }: HostOptions,
  version: number,
): string => {
  if (store.found.host === 'zustand') return APP_CODE
  // The result of `createMigrate` finds the stored version in `_persist`, which a manifest's step sees.
  if (!manifest)
    return `{ ${version < 0 ? quoted('-1', writer.style) : version}: (state) => ${APP_CODE}(state, ${version}) }`
  // The parameters of a manifest that is written in place had their types from `createMigrate`.
  const isUntyped =
    ts.isObjectLiteralExpression(manifest) &&
    descendants(manifest, ts.isParameter).some((one) => !one.type)
  if (!isUntyped || !writer.hasTypes) return APP_CODE
  return `${APP_CODE} satisfies ${writer.import('redux-persist', 'MigrationManifest', { isType: true })}`
}

/**
 * Removes a constant that only `version` used. The chain takes the number itself: someone who raised
 * the constant out of habit would declare every stored record too old.
 */
const removeVersionConstant = (
  edit: FileEdit,
  { project }: StoreCall,
  { version }: HostOptions,
): void => {
  const name = version && bare(codeOf(version))
  if (!name || !ts.isIdentifier(name)) return
  const file = name.getSourceFile()
  const statement = ancestorOf(declarationOf(project.checker, name), ts.isVariableStatement)
  if (!statement || !isInside(statement, file) || usesOf(file, name.text).length > 2) return
  if (!/^const [^,]*$/.test(statement.getText())) return
  edit.splice(removingRange(file.text, statement.getStart(), statement.end))
  edit.discard(statement)
}

const camelCase = (name: string): string =>
  name
    .replace(/[^a-z\d]+(.)?/gi, (_, next = '') => next.toUpperCase())
    .replace(/^\d+/, '')
    .replace(/^./, (first) => first.toLowerCase()) || 'store'

/** A file beside the store's, under a name that nothing has. */
const freePath = (workspace: Workspace, beside: string, store: string): string => {
  const base = store.replace(/[^\p{L}\p{N}_-]+/gu, '-').replace(/^-|-$/g, '') || 'store'
  const extension = extname(beside).replace(/x$/, '')
  for (let n = 1; ; n++) {
    const path = join(dirname(beside), `${base}${n > 1 ? `-${n}` : ''}.migrations${extension}`)
    if (!existsSync(path) && !workspace.has(path)) return path
  }
}

/** The `migrations` option, with the chain in it or in a new file. */
const migrationsOption = (
  workspace: Workspace,
  store: StoreCall,
  options: HostOptions,
  chain: NewChain,
) => {
  const { object, migrate, manifest } = options
  const source = object.getSourceFile()
  const edit = workspace.edit(source, store)
  const isInline = options.usesNames
  const path = freePath(workspace, source.fileName, store.found.name)
  const file = isInline ? undefined : newFile(path, edit.style)
  const writer = file ?? edit
  const margin = isInline
    ? marginAt(source.text, (migrate ?? options.version ?? object).getStart())
    : ''
  const own = manifest?.getText() ?? (migrate ? migrateText(migrate) : '')
  const isLong = own.includes('\n') || own.length > 40
  const steps = migrate && adoptedCode(writer, store, options, chain.version)
  const from = fromCode(writer, store.found.host, `${chain.version}`, steps)
  const code = laidOut(
    chainCode(writer, chain.step, from, margin, isLong),
    edit.style,
    margin,
  ).replace(APP_CODE, () => moved(own, manifest ?? migrate ?? object, margin + edit.style.indent))
  if (!file) return `migrations: ${code}`
  const { semicolon, newline } = edit.style
  workspace.write(path, file.textWith(`export const migrations = ${code}${semicolon}${newline}`))
  const name = edit.import({ file: path }, 'migrations', {
    alias: `${camelCase(store.found.name)}Migrations`,
  })
  return name === 'migrations' ? name : `migrations: ${name}`
}

const noDefaultsOption = (
  { style, hasTypes }: FileEdit,
  { object }: HostOptions,
  paths: string[][],
) => {
  // Outside the call, the compiler would take the paths for any strings.
  const cast = hasTypes && !ts.isCallExpression(object.parent) ? ' as const' : ''
  return `noDefaults: [${paths.map((path) => pathCode(path, style)).join(', ')}]${cast}`
}

/** Puts the chain in the place of `migrate` or `version`, or else after the last option. */
const editOptions = (
  edit: FileEdit,
  options: HostOptions,
  migrations: string,
  noDefaults: string[][],
) => {
  const { object } = options
  const all = [...object.properties]
  const [replaced, ...removed] = [optionIn(object, 'migrate'), options.version].filter(
    (one) => !!one,
  )
  const hasOwn = optionIn(object, 'noDefaults')
  const more = noDefaults.length && !hasOwn ? [noDefaultsOption(edit, options, noDefaults)] : []
  if (!replaced)
    return edit.splice(...addingItems(all.at(-1) as TS.Node, [migrations, ...more], edit.style))
  const { text } = object.getSourceFile()
  const start = replaced.getStart()
  const isOnOneLine = !text.slice(replaced.pos, start).includes('\n')
  const gap = isOnOneLine ? ', ' : `,${edit.style.newline}${marginAt(text, start)}`
  edit.splice(replacing(replaced, [...more, migrations].join(gap)), ...removingItems(all, removed))
  for (const option of [replaced, ...removed]) edit.discard(option)
}

/** Makes the store use an entry of carryover's, and with it that entry's types and JSON storage. */
const switchEntry = (
  workspace: Workspace,
  store: StoreCall,
  options: HostOptions,
  entry: string,
): void => {
  const { call, callee, project } = store
  const { object, annotation } = options
  const { expression } = call.node as TS.CallExpression
  const redirect = (node: TS.Node, name: string, isType?: boolean) => {
    const alias = isType ? `Carryover${name}` : `${name}WithMigrations`
    workspace.edit(node.getSourceFile(), store).redirect(node, entry, name, { isType, alias })
  }
  if (callee.from !== 'carryover') redirect(expression, callee.name)
  if (annotation)
    redirect(annotation.typeName, `${exportOf(project.checker, annotation.typeName)?.name}`, true)
  // The host's own hides the stored text, so a damaged record could never be set aside.
  const storage = optionIn(object, 'storage')
  const made = storage && bare(codeOf(storage))
  const maker = made && ts.isCallExpression(made) && exportOf(project.checker, made.expression)
  if (
    maker &&
    maker.from === 'zustand' &&
    maker.name === 'createJSONStorage' &&
    callee.from !== 'carryover'
  ) {
    workspace
      .edit(made.getSourceFile(), store)
      .redirect(made.expression, entry, maker.name, { alias: 'createCarryoverStorage' })
  }
}

/** @param entry The entry to import from, unless the store has one of carryover's already. */
export const startChain = (
  workspace: Workspace,
  store: StoreCall,
  options: HostOptions,
  chain: NewChain,
  entry: string,
): void => {
  const edit = workspace.edit(options.object.getSourceFile(), store)
  editOptions(edit, options, migrationsOption(workspace, store, options, chain), chain.noDefaults)
  removeVersionConstant(edit, store, options)
  switchEntry(workspace, store, options, entry)
}
