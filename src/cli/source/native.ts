// TypeScript 7 runs in a process of its own. Its nodes and its checker are so like the earlier ones
// that they are used through those types; reflection.ts has what differs.
import type TS from 'typescript'
import type { Compiler, Tsconfig } from './compiler'

interface NativeProgram {
  getProject(): { checker: TS.TypeChecker }
  getSourceFileNames(): readonly string[]
  getSourceFile(fileName: string): TS.SourceFile | undefined
}

interface Api {
  readConfigFile(file: string): { error?: { text: string } }
  parseConfigFile(file: string): Omit<Tsconfig, 'references'> & {
    projectReferences?: { path: string }[]
  }
  createProgram(fileNames: string[], options: TS.CompilerOptions): NativeProgram
  close(): void
}

export const nativeCompiler = (
  sync: { API: { new (options: { cwd: string }): Api; prototype: Api } },
  ast: Record<string, unknown>,
): Compiler | undefined => {
  if (!('createProgram' in sync.API.prototype)) return undefined
  const api = new sync.API({ cwd: process.cwd() })
  const renamed = {
    isParameter: ast.isParameterDeclaration,
    isStringLiteralLike: ast.isStringLiteralLikeNode,
    isTypeAssertionExpression: ast.isTypeAssertion,
  }
  return {
    syntax: { ...sync, ...ast, ...renamed } as unknown as typeof TS,
    syntaxErrorIn: (file) => api.readConfigFile(file).error?.text,
    parse(file) {
      const { fileNames, options, errors, projectReferences } = api.parseConfigFile(file)
      return {
        fileNames,
        options,
        errors,
        references: projectReferences?.map(({ path }) => path) ?? [],
      }
    },
    open(fileNames, options) {
      const program = api.createProgram(fileNames, options)
      return {
        checker: program.getProject().checker,
        fileNames: program.getSourceFileNames(),
        sourceOf: (fileName) => program.getSourceFile(fileName),
      }
    },
    close: () => api.close(),
  }
}
