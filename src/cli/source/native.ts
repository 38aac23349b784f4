// TypeScript 7 runs in a process of its own. Its nodes and its checker are so like the earlier ones
// that they are used through those types; reflection.ts has what differs.
import { dirname, resolve } from 'node:path'
import type TS from 'typescript'
import { messageOf } from '../../analysis/parts'
import { readJsonc } from '../io/readText'
import type { Compiler, Tsconfig } from './compiler'

interface NativeProject {
  checker: TS.TypeChecker
  program: {
    getSourceFileNames(): readonly string[]
    getSourceFile(fileName: string): TS.SourceFile | undefined
  }
}

interface Api {
  parseConfigFile(file: string): Pick<Tsconfig, 'fileNames' | 'options'> & Partial<Tsconfig>
  /** From 7.1 on. */
  createProgram?(fileNames: string[], options: TS.CompilerOptions): { getProject(): NativeProject }
  /** In 7.0. */
  updateSnapshot(params: { openProjects: string[] }): { getProject(file: string): NativeProject }
  close(): void
}

interface Sync {
  API: new (options: { cwd: string; fs?: object }) => Api
}

export const nativeCompiler = (sync: Sync, ast: Record<string, unknown>): Compiler => {
  // 7.0 opens nothing but a tsconfig, so it is shown one that is not on disk.
  const shown = new Map<string, string>()
  const fs = {
    readFile: (file: string) => shown.get(file),
    fileExists: (file: string) => shown.has(file) || undefined,
  }
  const needsFile = !('createProgram' in sync.API.prototype)
  const api = new sync.API({ cwd: process.cwd(), ...(needsFile && { fs }) })
  const renamed = {
    isFunctionLike: ast.isFunctionLikeDeclaration,
    isParameter: ast.isParameterDeclaration,
    isStringLiteralLike: ast.isStringLiteralLikeNode,
    isTypeAssertionExpression: ast.isTypeAssertion,
  }
  const openByFile = (tsconfig: string, files: string[], compilerOptions: TS.CompilerOptions) => {
    const file = `${tsconfig}.carryover.json`.replaceAll('\\', '/')
    shown.set(file, JSON.stringify({ extends: tsconfig, compilerOptions, files, include: [] }))
    return api.updateSnapshot({ openProjects: [file] }).getProject(file)
  }
  return {
    syntax: { ...sync, ...ast, ...renamed } as unknown as typeof TS,
    syntaxErrorIn(file) {
      try {
        readJsonc(file)
      } catch (thrown) {
        return messageOf(thrown)
      }
    },
    parse(file) {
      const { fileNames, options, errors = [] } = api.parseConfigFile(file)
      const own = readJsonc(file) as { references?: { path: string }[] }
      const references = (own.references ?? []).map(({ path }) => resolve(dirname(file), path))
      return { file, fileNames, options, errors, references }
    },
    open({ file, fileNames, options }, overrides) {
      const { checker, program } =
        api.createProgram?.(fileNames, { ...options, ...overrides }).getProject() ??
        openByFile(file, fileNames, overrides)
      return {
        checker,
        fileNames: program.getSourceFileNames(),
        sourceOf: (fileName) => program.getSourceFile(fileName),
      }
    },
    close: () => api.close(),
  }
}
