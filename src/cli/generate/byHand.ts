// Where the command cannot be sure of an edit, it prints the code and the place.
import { join } from 'node:path'
import { chainCode, fromCode } from '../editing/chainCode'
import { newFile } from '../editing/fileEdit'
import { type NewStep, stepCalls } from '../editing/stepCode'
import { laidOut, PLAIN_STYLE } from '../editing/style'
import { pathCode } from '../editing/valueCode'
import { createWorkspace, type Workspace } from '../editing/workspace'
import { shown } from '../io/output'
import type { Task } from './task'

/** Code that the developer must put in. */
export interface HandEdit {
  store: string
  place: string
  reason: string
  /** What to do with the code. */
  instruction: string
  code: string
}

const newChain = (
  { check, version, gap }: Task,
  writer: ReturnType<typeof newFile>,
  step: NewStep,
) => {
  const { host = 'zustand', hasMigrate } = check.current
  const steps = host === 'zustand' ? 'migrate' : 'manifest'
  const from = fromCode(writer, host, `${version}`, hasMigrate ? steps : undefined)
  const paths = gap.noDefaults.map((path) => pathCode(path, PLAIN_STYLE)).join(', ')
  const instruction = [
    `Import the store from carryover/${host === 'zustand' ? host : 'redux'}/lite, and give it this chain as \`migrations\`, in place of \`version\` and \`migrate\`.`,
    ...(paths ? [`Give it noDefaults: [${paths}] too.`] : []),
    ...(hasMigrate && host !== 'zustand'
      ? [
          '`manifest` has a function for each older version. What must run at every load goes into .ensure().',
        ]
      : []),
  ].join(' ')
  return { instruction, code: `export const migrations = ${chainCode(writer, step, from)}` }
}

/**
 * The code for the developer to put in.
 *
 * @param stepIn Makes the step, with the files of its types in a workspace.
 */
export const handEdit = (
  task: Task,
  { place, reason }: Pick<HandEdit, 'place' | 'reason'>,
  stepIn: (workspace: Workspace) => NewStep,
): HandEdit => {
  const scratch = createWorkspace()
  const step = stepIn(scratch)
  const writer = newFile(join(place, '../migrations.ts'), PLAIN_STYLE)
  const { instruction, code } = task.check.current.host
    ? newChain(task, writer, step)
    : {
        instruction: 'Add this after its last step, above .nest and a final .validate.',
        code: stepCalls(step, writer, '').join('\n'),
      }
  const typeFiles = scratch
    .changes()
    .map(({ file, after }) => `\n\n// ${shown(file)}\n${after.trimEnd()}`)
  const text = writer.textWith(laidOut(code, PLAIN_STYLE)) + typeFiles.join('')
  return { store: task.name, place, reason, instruction, code: text }
}
