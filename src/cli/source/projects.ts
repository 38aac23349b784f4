import { existsSync, readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type TS from 'typescript'
import { shown, tell } from '../io/output'
import { MISUSE, Stop } from '../io/stop'
import type { Compiler, Tsconfig } from './compiler'

/** What one tsconfig describes. */
export interface Project {
  tsconfig: string
  checker: TS.TypeChecker
  /** The app's own source files. */
  files: TS.SourceFile[]
}

const SETTINGS = /\.config\.[cm]?[jt]s$/
const TEST = /\.(test|spec|stories)\.[cm]?[jt]sx?$|\/__(tests|mocks)__\//
const NOT_SOURCE = /\.d\.[cm]?ts$|\.json$|\/node_modules\//

/** The codes of "cannot read file" and "file not found", which `extends` gives. */
const MISSING_BASE = [5083, 6053]

/** A tsconfig, given it or its folder. */
export const findTsconfig = (path: string): string | undefined =>
  [path, join(path, 'tsconfig.json'), join(path, 'jsconfig.json')]
    .map((file) => resolve(file))
    .find((file) => existsSync(file) && statSync(file).isFile())

const parse = (compiler: Compiler, file: string): Tsconfig => {
  const error = compiler.syntaxErrorIn(file)
  if (error) throw new Stop(MISUSE, 'config', `${shown(file)} could not be read: ${error}`)
  const parsed = compiler.parse(file)
  for (const { text } of parsed.errors.filter(({ code }) => MISSING_BASE.includes(code))) {
    tell(`${shown(file)} is read without what it extends: ${text}`, 'yellow')
  }
  return parsed
}

/** A tsconfig, and all that it refers to. */
const withReferences = (compiler: Compiler, file: string, found = new Map<string, Tsconfig>()) => {
  const parsed = parse(compiler, file)
  found.set(file, parsed)
  for (const path of parsed.references) {
    const other = findTsconfig(path)
    if (!other) tell(`${shown(file)} refers to ${shown(path)}, which is not there.`, 'yellow')
    else if (!found.has(other)) withReferences(compiler, other, found)
  }
  return found
}

/** A project of nothing but build settings, such as Vite's second one, is not worth opening. */
const mayHaveStores = (file: string): boolean =>
  !SETTINGS.test(file) || /zustand|redux-persist/.test(readFileSync(file, 'utf8'))

/** Opens each project in turn. */
export function* projectsOf(compiler: Compiler, root: string): Generator<Project> {
  for (const [tsconfig, parsed] of withReferences(compiler, root)) {
    const shipped = parsed.fileNames.filter((name) => !TEST.test(name))
    if (!shipped.some(mayHaveStores)) continue
    // Without strictNullChecks, the checker forgets which fields may be null or absent. It is given
    // no references, so an import from another project leads to its source, built or not.
    const program = compiler.open(
      { ...parsed, fileNames: shipped },
      { strictNullChecks: true, allowJs: true },
    )
    const files = program.fileNames
      .filter((name) => !NOT_SOURCE.test(name) && !TEST.test(name))
      .flatMap((name) => program.sourceOf(name) ?? [])
    yield { tsconfig, checker: program.checker, files }
  }
}
