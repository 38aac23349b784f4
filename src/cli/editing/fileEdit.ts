import { readFileSync } from 'node:fs'
import { dirname, extname, relative } from 'node:path'
import type TS from 'typescript'
import { same } from '../../common/data'
import { shown } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import { type Import, importLines, importSplices, localsOf, namedImports } from './imports'
import { isInside, namesIn, usesOf } from './references'
import { replacing, type Splice, spliced } from './splices'
import { importsOf, laidOut, type Style } from './style'

/** What new code needs of the file that it goes into. */
export interface Writer {
  style: Style
  /** Whether the file is TypeScript. */
  hasTypes: boolean
  /** Imports a name, and gives what the file calls it. A module of the app is given by its path. */
  import(module: string | { file: string }, name: string, options?: ImportOptions): string
}

interface ImportOptions {
  isType?: boolean
  /** What to call it, if the file has the name already. */
  alias?: string
}

const IMPORTED_AS: Record<string, string> = { '.mts': '.mjs', '.cts': '.cjs', '.mjs': '.mjs' }

const moduleName = (from: string, file: string, { extension }: Style): string => {
  const path = relative(dirname(from), file).replaceAll('\\', '/')
  const isDeclaration = path.endsWith('.d.ts')
  const end = IMPORTED_AS[extname(path)] ?? (isDeclaration && extension ? '.js' : extension)
  return (path.startsWith('../') ? '' : './') + path.replace(/(\.d)?\.\w+$/, '') + end
}

const withoutEnding = (module: string) => module.replace(/\.[jt]s$/, '')

/** @param known What the file imports already, and `taken`, all the names in it. */
const writerFor = (path: string, style: Style, known: Import[] = [], taken = new Set<string>()) => {
  const added: Import[] = []
  const writer: Writer = {
    style,
    hasTypes: /\.[cm]?tsx?$/.test(path),
    import(source, name, { isType, alias = name } = {}) {
      const module = typeof source === 'string' ? source : moduleName(path, source.file, style)
      const found = [...known, ...added].find(
        (one) =>
          withoutEnding(one.module) === withoutEnding(module) &&
          one.name === name &&
          (isType || !one.isType),
      )
      if (found) return found.local
      let local = taken.has(name) ? alias : name
      for (let n = 2; taken.has(local); n++) local = `${alias}${/\d$/.test(alias) ? '_' : ''}${n}`
      taken.add(local)
      added.push({ module, name, local, isType })
      return local
    },
  }
  return { writer, added }
}

/** A file that does not exist yet. */
export interface NewFile extends Writer {
  /** Its whole text, given what follows the imports. */
  textWith(body: string): string
}

/** Starts the file of a chain, which it exports as `migrations`. */
export const newFile = (path: string, style: Style): NewFile => {
  const { writer, added } = writerFor(path, style, [], new Set(['migrations']))
  const textWith = (body: string) =>
    laidOut(`${importLines(added, style).join('\n')}\n\n`, style) + body
  return { ...writer, textWith }
}

/** The changes to one of the app's files. */
export interface FileEdit extends Writer {
  splice(...splices: Splice[]): void
  /** Notes code that the splices remove. An import that only such code used goes with it. */
  discard(node: TS.Node): void
  /** Makes an expression stand for another module's export. */
  redirect(node: TS.Node, module: string, name: string, options?: ImportOptions): void
  /** The file's new text. */
  finish(): string
}

const BOM = '\ufeff'

/** The compiler's positions are right only for the text that it read, which has no byte-order mark. */
const markOf = ({ fileName, text }: TS.SourceFile): string => {
  const onDisk = readFileSync(fileName, 'utf8')
  const mark = onDisk.startsWith(BOM) && !text.startsWith(BOM) ? BOM : ''
  if (onDisk === mark + text && !Buffer.from(onDisk).compare(readFileSync(fileName))) return mark
  const message = `${shown(fileName)} is not in UTF-8, or has changed since it was read. Nothing was written.`
  throw new Stop(MISUSE, 'file', message)
}

/** Starts an edit of a file that the compiler has read. */
export const editOf = (file: TS.SourceFile, style: Style): FileEdit => {
  const taken = new Set(namesIn(file).map(({ text }) => text))
  const { writer, added } = writerFor(file.fileName, style, namedImports(file), taken)
  const splices: Splice[] = []
  const discarded: TS.Node[] = []
  const redirected: Parameters<FileEdit['redirect']>[] = []
  const isDiscarded = (use: TS.Node) => discarded.some((node) => isInside(use, node))
  const isWrittenAgain = (name: string) =>
    splices.some(({ text }) => text.split(/[^\w$]+/).includes(name))
  const isSpent = (name: string) => {
    const uses = usesOf(file, name)
    return uses.length > 0 && uses.every(isDiscarded) && !isWrittenAgain(name)
  }
  return {
    ...writer,
    // Two stores may need the same edit, such as the export of one manifest.
    splice: (...more) =>
      void splices.push(...more.filter((one) => !splices.some((known) => same(known, one)))),
    discard: (node) => void discarded.push(node),
    redirect(...request) {
      discarded.push(request[0])
      redirected.push(request)
    },
    finish() {
      // Only now is it known whether another store of the file still needs the host's `persist`.
      const dropped = importsOf(file).flatMap(localsOf).filter(isSpent)
      for (const name of dropped) taken.delete(name)
      const renamed = redirected.map(([node, ...name]) => replacing(node, writer.import(...name)))
      const all = [...importSplices(file, added, dropped, style), ...splices, ...renamed]
      return markOf(file) + spliced(file.text, all)
    },
  }
}
