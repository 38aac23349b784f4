import type TS from 'typescript'
import { ts } from '../source/compiler'
import {
  addingItems,
  insertAt,
  removingItems,
  removingRange,
  replacing,
  type Splice,
} from './splices'
import {
  importsOf,
  laidOut,
  marginAt,
  moduleOf,
  pastComment,
  quoted,
  type Style,
  startsLine,
} from './style'

/** A name to import. */
export interface Import {
  module: string
  name: string
  /** What the file calls it. */
  local: string
  isType?: boolean
}

const specifiersOf = ({ importClause }: TS.ImportDeclaration): TS.ImportSpecifier[] => {
  const bindings = importClause?.namedBindings
  return bindings && ts.isNamedImports(bindings) ? [...bindings.elements] : []
}

const isTypeOnly = (declaration: TS.ImportDeclaration): boolean =>
  /^import\s+type\s*[{*]/.test(declaration.getText())

/** What a file imports by name. */
export const namedImports = (file: TS.SourceFile): Import[] =>
  importsOf(file).flatMap((declaration) =>
    specifiersOf(declaration).map((specifier) => ({
      module: moduleOf(declaration),
      name: (specifier.propertyName ?? specifier.name).text,
      local: specifier.name.text,
      isType: isTypeOnly(declaration) || specifier.isTypeOnly,
    })),
  )

/** The names that an import declaration gives, in any form. */
export const localsOf = (declaration: TS.ImportDeclaration): string[] => {
  const { name, namedBindings } = declaration.importClause ?? {}
  const whole =
    namedBindings && ts.isNamespaceImport(namedBindings) ? namedBindings.name : undefined
  return [name, whole, ...specifiersOf(declaration).map((one) => one.name)].flatMap(
    (one) => one?.text ?? [],
  )
}

const specifierText = ({ name, local }: Import) => (name === local ? name : `${name} as ${local}`)

const markedText = (one: Import) => (one.isType ? 'type ' : '') + specifierText(one)

const isBefore = (a: string, b: string) => a.localeCompare(b, 'en') < 0

const byName = (imports: Import[]) =>
  [...imports].sort((a, b) => (isBefore(a.name, b.name) ? -1 : 1))

/** Packages come before the app's own files. */
const rankOf = (module: string) => (/^[.~#]|^@\//.test(module) ? `1${module}` : `0${module}`)

const modulesOf = (imports: Import[]): string[] =>
  [...new Set(imports.map(({ module }) => module))].sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1))

const declarationText = (module: string, imports: Import[], style: Style): string => {
  const own = byName(imports.filter((one) => one.module === module))
  const isType = own.every((one) => one.isType)
  const names = own.map(isType ? specifierText : markedText).join(', ')
  return `import ${isType ? 'type ' : ''}{ ${names} } from ${quoted(module, style)}${style.semicolon}`
}

/** The lines that import some names. */
export const importLines = (imports: Import[], style: Style): string[] =>
  modulesOf(imports).map((module) => declarationText(module, imports, style))

/** Adds names to a declaration that keeps some, each before the first that sorts after it. */
const addingNames = (kept: TS.ImportSpecifier[], imports: Import[], style: Style): Splice[] => {
  const following = (one: Import) =>
    kept.find(({ propertyName, name }) => isBefore(one.name, (propertyName ?? name).text))
  const sorted = byName(imports)
  const before = sorted.flatMap((one) => {
    const next = following(one)
    if (!next) return []
    const [{ text }, start] = [next.getSourceFile(), next.getStart()]
    const gap = startsLine(text, start) ? laidOut('\n', style, marginAt(text, start)) : ' '
    return [insertAt(start, `${markedText(one)},${gap}`)]
  })
  const last = sorted.filter((one) => !following(one)).map(markedText)
  return [...before, ...(last.length ? addingItems(kept.at(-1) as TS.Node, last, style) : [])]
}

/** A new declaration goes where it sorts, but above no comment, and no import that is run for its effect. */
const addingDeclaration = (
  file: TS.SourceFile,
  all: TS.ImportDeclaration[],
  module: string,
  line: string,
  style: Style,
) => {
  const [first] = all
  const after = all
    .filter((one) => !one.importClause || rankOf(moduleOf(one)) < rankOf(module))
    .at(-1)
  const anchor =
    after ?? (first && file.text.slice(first.pos, first.getStart()).trim() ? first : undefined)
  if (anchor) return insertAt(pastComment(file.text, anchor.end), style.newline + line)
  const [top] = importsOf(file)
  return insertAt((first ?? top)?.getStart() ?? 0, line + style.newline)
}

/**
 * The splices that change a file's imports.
 *
 * @param dropped The local names that are no longer needed.
 */
export const importSplices = (
  file: TS.SourceFile,
  added: Import[],
  dropped: string[],
  style: Style,
) => {
  const splices: Splice[] = []
  let waiting = added
  const emptied: TS.ImportDeclaration[] = []
  for (const declaration of importsOf(file)) {
    const [locals, specifiers] = [localsOf(declaration), specifiersOf(declaration)]
    const kept = specifiers.filter(({ name }) => !dropped.includes(name.text))
    if (locals.length && locals.every((name) => dropped.includes(name))) emptied.push(declaration)
    if (!kept.length) continue
    splices.push(
      ...removingItems(
        specifiers,
        specifiers.filter((one) => !kept.includes(one)),
      ),
    )
    if (isTypeOnly(declaration)) continue
    const own = waiting.filter(({ module }) => module === moduleOf(declaration))
    splices.push(...addingNames(kept, own, style))
    waiting = waiting.filter((one) => !own.includes(one))
  }
  const staying = importsOf(file).filter((one) => !emptied.includes(one))
  for (const module of modulesOf(waiting)) {
    const line = declarationText(module, waiting, style)
    // The import of an entry takes the place of the host's.
    const isHeir = (one: Import) => (old: TS.ImportDeclaration) =>
      one.module === module && localsOf(old).includes(one.local)
    const old = waiting.flatMap((one) => emptied.find(isHeir(one)) ?? [])[0]
    if (old) staying.push(...emptied.splice(emptied.indexOf(old), 1))
    staying.sort((a, b) => a.pos - b.pos)
    splices.push(old ? replacing(old, line) : addingDeclaration(file, staying, module, line, style))
  }
  return [...splices, ...emptied.map((one) => removingRange(file.text, one.getStart(), one.end))]
}
