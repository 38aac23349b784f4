// A store's first chain as source text.
import type TS from 'typescript'
import { ts } from '../source/compiler'
import { descendants } from '../source/syntax'
import type { Writer } from './fileEdit'
import { codeOf, type HostOptions } from './hostOptions'
import type { Manifest } from './manifest'
import { importType, type NewStep, stepCalls } from './stepCode'
import type { StoreCall } from './storeCalls'
import { laidOut, marginAt } from './style'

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
const adoptedCode = (writer: Writer, manifest?: Manifest): string => {
  if (!manifest) return APP_CODE
  if ('constant' in manifest) {
    const file = manifest.constant.getSourceFile().fileName
    return writer.import({ file }, manifest.name, { alias: 'manifest' })
  }
  // The parameters of a manifest that is written in place had their types from `createMigrate`.
  const isUntyped =
    ts.isObjectLiteralExpression(manifest.code) &&
    descendants(manifest.code, ts.isParameter).some((one) => !one.type)
  if (!isUntyped || !writer.hasTypes) return APP_CODE
  return `${APP_CODE} satisfies ${writer.import('redux-persist', 'MigrationManifest', { isType: true })}`
}

/** A chain that takes over from a store's options, laid out for a line that starts with `margin`. */
export const adoptingChain = (
  writer: Writer,
  store: StoreCall,
  options: HostOptions,
  { step, version, margin }: { step: NewStep; version: number; margin: string },
): string => {
  const { object, migrate, manifest } = options
  const literal = manifest && 'code' in manifest ? manifest.code : undefined
  const own = literal?.getText() ?? (migrate && !manifest ? migrateText(migrate) : '')
  const isLong = own.includes('\n') || own.length > 40
  const steps = migrate && adoptedCode(writer, manifest)
  const from = fromCode(writer, store.found.host, `${version}`, steps)
  const code = laidOut(chainCode(writer, step, from, margin, isLong), writer.style, margin)
  return code.replace(APP_CODE, () =>
    moved(own, literal ?? migrate ?? object, margin + writer.style.indent),
  )
}
