// Gives a store its first chain. Apart from the new step, each record must load as it did before.
import { existsSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import type TS from 'typescript'
import { exportOf } from '../source/calls'
import { ts } from '../source/compiler'
import { bare } from '../source/syntax'
import { adoptingChain } from './chainCode'
import { type FileEdit, newFile } from './fileEdit'
import { codeOf, type HostOptions, optionIn } from './hostOptions'
import { isExported, privateConstant } from './manifest'
import { addingItems, insertAt, removingItems, removingRange, replacing } from './splices'
import type { NewStep } from './stepCode'
import type { StoreCall } from './storeCalls'
import { marginAt } from './style'
import { pathCode } from './valueCode'
import type { Workspace } from './workspace'

/** What a first chain is made of. */
export interface NewChain {
  step: NewStep
  /** The host's version that the chain goes on from. */
  version: number
  noDefaults: string[][]
}

/**
 * Removes the constants that only the replaced options used. The chain takes the version as a number:
 * someone who raised a constant out of habit would declare every stored record too old.
 */
const removeConstants = (edit: FileEdit, { project }: StoreCall, options: HostOptions): void => {
  const { version, migrate, manifest } = options
  for (const option of [version, manifest && migrate]) {
    const statement = option && privateConstant(project.checker, codeOf(option))
    if (!statement) continue
    edit.splice(removingRange(statement.getSourceFile().text, statement.getStart(), statement.end))
    edit.discard(statement)
  }
}

const exportManifest = (
  workspace: Workspace,
  store: StoreCall,
  { manifest }: HostOptions,
): void => {
  if (!manifest || !('constant' in manifest) || isExported(manifest.constant)) return
  const { constant } = manifest
  workspace.edit(constant.getSourceFile(), store).splice(insertAt(constant.getStart(), 'export '))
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
  const { object, migrate } = options
  const source = object.getSourceFile()
  const edit = workspace.edit(source, store)
  if (options.usesNames) {
    const margin = marginAt(source.text, (migrate ?? object).getStart())
    return `migrations: ${adoptingChain(edit, store, options, { ...chain, margin })}`
  }
  const path = freePath(workspace, source.fileName, store.found.name)
  const file = newFile(path, edit.style)
  const code = adoptingChain(file, store, options, { ...chain, margin: '' })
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
    const alias = `${isType ? 'C' : 'c'}arryover${name.charAt(0).toUpperCase()}${name.slice(1)}`
    workspace.edit(node.getSourceFile(), store).redirect(node, entry, name, { isType, alias })
  }
  if (callee.from !== 'carryover') redirect(expression, callee.name)
  if (annotation)
    redirect(annotation.typeName, `${exportOf(project.checker, annotation.typeName)?.name}`, true)
  // The host's own hides the stored text, so a damaged record could never be set aside.
  const storage = optionIn(object, 'storage')
  const made = storage && bare(codeOf(storage))
  if (!made || !ts.isCallExpression(made) || callee.from === 'carryover') return
  const { from, name } = exportOf(project.checker, made.expression) ?? {}
  if (from === 'zustand' && name === 'createJSONStorage') redirect(made.expression, name)
}

/** Gives a store a chain, and the import of `entry` unless it has one of carryover's already. */
export const startChain = (
  workspace: Workspace,
  store: StoreCall,
  options: HostOptions,
  chain: NewChain,
  entry: string,
): void => {
  const edit = workspace.edit(options.object.getSourceFile(), store)
  editOptions(edit, options, migrationsOption(workspace, store, options, chain), chain.noDefaults)
  removeConstants(edit, store, options)
  exportManifest(workspace, store, options)
  switchEntry(workspace, store, options, entry)
}
