import { existsSync, readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type TS from 'typescript'
import { shown, tell } from '../output'
import { MISUSE, Stop } from '../stop'
import { ts } from './compiler'

/** What one tsconfig describes. */
export interface Project {
  tsconfig: string
  checker: TS.TypeChecker
  /** The app's own source files. */
  files: TS.SourceFile[]
  isBuiltIn(node: TS.Node): boolean
}

const SETTINGS = /\.config\.[cm]?[jt]s$/
const TEST = /\.(test|spec|stories)\.[cm]?[jt]sx?$|\/__(tests|mocks)__\//

/** The codes of "cannot read file" and "file not found", which `extends` gives. */
const MISSING_BASE = [5083, 6053]

/** A tsconfig, given it or its folder. */
export const findTsconfig = (path: string): string | undefined =>
  [path, join(path, 'tsconfig.json'), join(path, 'jsconfig.json')]
    .map((file) => resolve(file))
    .find((file) => existsSync(file) && statSync(file).isFile())

const textOf = ({ messageText }: TS.Diagnostic) => ts.flattenDiagnosticMessageText(messageText, ' ')

const parse = (file: string): TS.ParsedCommandLine => {
  const { error } = ts.readConfigFile(file, ts.sys.readFile)
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} }
  const parsed = !error && ts.getParsedCommandLineOfConfigFile(file, {}, host)
  if (!parsed) {
    const cause = error ? textOf(error) : 'It is no file.'
    throw new Stop(MISUSE, 'config', `${shown(file)} could not be read: ${cause}`)
  }
  for (const missing of parsed.errors.filter(({ code }) => MISSING_BASE.includes(code))) {
    tell(`${shown(file)} is read without what it extends: ${textOf(missing)}`, 'yellow')
  }
  return parsed
}

/** A tsconfig, and all that it refers to. */
const withReferences = (file: string, found = new Map<string, TS.ParsedCommandLine>()) => {
  const parsed = parse(file)
  found.set(file, parsed)
  for (const { path } of parsed.projectReferences ?? []) {
    const other = findTsconfig(path)
    if (!other) tell(`${shown(file)} refers to ${shown(path)}, which is not there.`, 'yellow')
    else if (!found.has(other)) withReferences(other, found)
  }
  return found
}

const open = (tsconfig: string, rootNames: string[], given: TS.CompilerOptions): Project => {
  // Without strictNullChecks, the checker forgets which fields may be null or absent.
  const options = { ...given, strictNullChecks: true, allowJs: true, noEmit: true }
  const host = ts.createCompilerHost(options)
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeInfo
  // With no references given, an import from another project leads to its source, built or not.
  const program = ts.createProgram({ rootNames, options, host })
  const isOwn = ({ fileName, isDeclarationFile }: TS.SourceFile) =>
    !isDeclarationFile && !fileName.includes('/node_modules/') && !TEST.test(fileName)
  return {
    tsconfig,
    checker: program.getTypeChecker(),
    files: program.getSourceFiles().filter(isOwn),
    isBuiltIn: (node) => program.isSourceFileDefaultLibrary(node.getSourceFile()),
  }
}

/** Opens each project in turn, so that only one is in memory. */
export function* projectsOf(tsconfig: string): Generator<Project> {
  for (const [file, { fileNames, options }] of withReferences(tsconfig)) {
    const shipped = fileNames.filter((name) => !TEST.test(name))
    // A project of nothing but build settings, such as Vite's second one, is slow to open.
    const mayHaveStores = (name: string) =>
      !SETTINGS.test(name) || /zustand|redux-persist/.test(readFileSync(name, 'utf8'))
    if (shipped.some(mayHaveStores)) yield open(file, shipped, options)
  }
}
