import type TS from 'typescript'
import type { Compiler } from './compiler'

/** TypeScript 5 or 6, which runs in this process. */
export const classicCompiler = (ts: typeof TS): Compiler | undefined => {
  if (!ts.createProgram || Number.parseInt(ts.version, 10) < 5) return undefined
  const textOf = ({ messageText }: TS.Diagnostic) =>
    ts.flattenDiagnosticMessageText(messageText, ' ')
  return {
    syntax: ts,
    syntaxErrorIn(file) {
      const { error } = ts.readConfigFile(file, ts.sys.readFile)
      return error && textOf(error)
    },
    parse(file) {
      const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} }
      const parsed = ts.getParsedCommandLineOfConfigFile(file, {}, host) as TS.ParsedCommandLine
      return {
        file,
        fileNames: parsed.fileNames,
        options: parsed.options,
        references: parsed.projectReferences?.map(({ path }) => path) ?? [],
        errors: parsed.errors.map((error) => ({ code: error.code, text: textOf(error) })),
      }
    },
    open({ fileNames: rootNames, options: own }, overrides) {
      const options = { ...own, ...overrides }
      const host = ts.createCompilerHost(options)
      host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeInfo
      const program = ts.createProgram({ rootNames, options, host })
      return {
        checker: program.getTypeChecker(),
        fileNames: program.getSourceFiles().map(({ fileName }) => fileName),
        sourceOf: (fileName) => program.getSourceFile(fileName),
      }
    },
    close() {},
  }
}
