// A step as source text.
import type { Change, Custom } from '../generate/change'
import { changeCode, converting, recipeCode } from './changeCode'
import type { Writer } from './fileEdit'
import { indented, quoted } from './style'

/** A type that a file of the store's folder exports. */
export interface NamedType {
  file: string
  name: string
}

/** Gives the types that a step may name. Asking for one makes sure that its file is written. */
export interface StepTypes {
  old(): NamedType
  /** @param steps How many steps lead to it. */
  next(steps: number): NamedType
}

/** A step to write. */
export interface NewStep {
  changes: Change[]
  types: StepTypes
  /** Gives the name of the step that holds these changes. */
  nameFor(changes: Change[]): string
}

/** The most changes that the types of `.step` follow. */
const MAX_CHANGES = 8

/** Imports a type, and gives what the file calls it. */
export const importType = (writer: Writer, { file, name }: NamedType): string =>
  writer.import({ file }, name, { isType: true, alias: `Stored${name}` })

const stepCall = (head: string, args: string[], { style }: Writer, margin: string): string => {
  const line = `${head}(${args.join(', ')})`
  const [first = ''] = line.split('\n')
  // A recipe, as the last argument, opens on the step's own line.
  const isCompact = !line.includes('\n') || args[1]?.startsWith('(')
  if (isCompact && margin.length + first.length <= style.width) return line
  return `${head}(${indented(`\n${args.join(',\n')}`)}${style.trailingComma}\n)`
}

/**
 * The calls that add a step to a chain. There are several where one cannot hold it: for more than
 * eight changes, and for a recipe beside others, since `.step<Next>` takes one change.
 *
 * @param needsCast Whether the chain's type is not the recorded one where the step needs it to be.
 */
export const stepCalls = (
  step: NewStep,
  writer: Writer,
  margin: string,
  needsCast = false,
): string[] => {
  const { changes, types, nameFor } = step
  const name = (own: Change[]) => quoted(nameFor(own), writer.style)
  const customs = changes.filter((change): change is Custom => change.kind === 'custom')
  const cast = () => converting([], `old as unknown as ${importType(writer, types.old())}`, writer)
  const parts: [Change | undefined, string][] = [
    ...(needsCast && writer.hasTypes ? [[undefined, cast()] as [undefined, string]] : []),
    ...changes.flatMap((one): [Change, string][] =>
      one.kind === 'custom' ? [] : [[one, changeCode(one, writer)]],
    ),
  ]
  const calls: string[] = []
  for (let i = 0; i < parts.length; i += MAX_CHANGES) {
    const own = parts.slice(i, i + MAX_CHANGES)
    const args = [name(own.flatMap(([change]) => change ?? [])), ...own.map(([, code]) => code)]
    calls.push(stepCall('.step', args, writer, margin))
  }
  if (!customs.length) return calls
  const next = writer.hasTypes ? `<${importType(writer, types.next(calls.length + 1))}>` : ''
  return [
    ...calls,
    stepCall(`.step${next}`, [name(customs), recipeCode(customs, writer)], writer, margin),
  ]
}
