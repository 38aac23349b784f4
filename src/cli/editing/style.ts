import type TS from 'typescript'
import { ts } from '../source/compiler'
import { descendants } from '../source/syntax'

/** How a file is written. New code is made with a tab for each level, and then laid out in this. */
export interface Style {
  quote: string
  semicolon: ';' | ''
  /** What ends the last item of a list that has a line for each. */
  trailingComma: ',' | ''
  indent: string
  newline: string
  width: number
  /** What a relative import ends in. */
  extension: string
}

/** For code that is only printed. */
export const PLAIN_STYLE: Style = {
  quote: "'",
  semicolon: '',
  trailingComma: ',',
  indent: '  ',
  newline: '\n',
  width: 80,
  extension: '',
}

/** The most common of some values. */
const usual = <T>(values: T[]): T | undefined => {
  const counts = new Map<T, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0]
}

/** The usual step from one line's indentation to the next. A block comment's lines do not count. */
const indentOf = (lines: string[]): string | undefined => {
  const indents = lines.flatMap((line) => /^[ \t]*(?=[^\s*])/.exec(line)?.[0] ?? [])
  const steps = indents.flatMap((indent, i) => {
    const before = indents[i - 1] ?? ''
    return indent.length > before.length ? indent.slice(before.length) : []
  })
  return usual(steps)
}

const hasTrailingCommas = (file: TS.SourceFile): boolean | undefined =>
  usual(
    descendants(file, ts.isObjectLiteralExpression).flatMap(({ properties, end }) => {
      const last = properties[properties.length - 1]
      const after = last ? file.text.slice(last.end, end) : ''
      return after.includes('\n') ? after.startsWith(',') : []
    }),
  )

/** The file's import declarations. */
export const importsOf = (file: TS.SourceFile): TS.ImportDeclaration[] =>
  [...file.statements].filter(ts.isImportDeclaration)

/** The module that an import names. */
export const moduleOf = ({ moduleSpecifier }: TS.ImportDeclaration): string =>
  (moduleSpecifier as TS.StringLiteral).text

/**
 * Reads a file's habits from its text.
 *
 * @param needsExtension Whether the project resolves imports as Node does.
 */
export const styleOf = (file: TS.SourceFile, needsExtension: boolean): Style => {
  const lines = file.text.split(/\r?\n/)
  const imports = importsOf(file)
  const strings = imports.length
    ? imports.map(({ moduleSpecifier }) => moduleSpecifier)
    : descendants(file, ts.isStringLiteral)
  const statements = [...imports, ...[...file.statements].filter(ts.isVariableStatement)]
  const relative = imports.map(moduleOf).filter((name) => name.startsWith('.'))
  const extension = relative.map((name) => /\.([jt]s)x?$/.exec(name)?.[1]).find(Boolean)
  return {
    quote: usual(strings.map((node) => node.getText().charAt(0))) ?? "'",
    semicolon: usual(statements.map((node) => node.getText().endsWith(';'))) ? ';' : '',
    trailingComma: (hasTrailingCommas(file) ?? true) ? ',' : '',
    indent: indentOf(lines) ?? '  ',
    newline: file.text.includes('\r\n') ? '\r\n' : '\n',
    width: lines.some((line) => line.length > 80) ? 100 : 80,
    extension: extension ? `.${extension}` : needsExtension ? '.js' : '',
  }
}

/** A string as source text. */
export const quoted = (text: string, { quote }: Style): string => {
  const escaped = JSON.stringify(text).slice(1, -1)
  const inner =
    quote === '"'
      ? escaped
      : escaped.replace(/\\.|'/g, (found) =>
          found === '\\"' ? '"' : found === "'" ? "\\'" : found,
        )
  return quote + inner + quote
}

/** Code, one level further in from its second line on. */
export const indented = (code: string): string => code.replaceAll('\n', '\n\t')

/** Code in a file's own indentation and line ends, for a line that starts with `margin`. */
export const laidOut = (code: string, style: Style, margin = ''): string =>
  code.replace(/\n(\t*)/g, (_, tabs) => style.newline + margin + style.indent.repeat(tabs.length))

/** The indentation of the line that a position is on. */
export const marginAt = (text: string, position: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', position - 1) + 1))?.[0] ?? ''

/** Whether only indentation stands before a position on its line. */
export const startsLine = (text: string, position: number): boolean =>
  !text.slice(text.lastIndexOf('\n', position - 1) + 1, position).trim()

/** The end of a position's line if only a comment stands before that, and else the position. */
export const pastComment = (text: string, position: number): number =>
  position +
  (/^[ \t]*(\/\/[^\r\n]*|\/\*.*?\*\/(?=\r?\n))/.exec(text.slice(position))?.[0].length ?? 0)
