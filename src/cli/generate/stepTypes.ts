// The types that a new step names. They are kept beside the snapshots, since the app's own will change.
import { join } from 'node:path'
import type { Shape } from '../../analysis/shapes/shape'
import type { NamedType, StepTypes } from '../editing/stepCode'
import type { Workspace } from '../editing/workspace'
import { typeFileText, typeName } from '../snapshots/typeFiles'
import type { Part } from './parts'

const declarationIn = (text: string) => text.slice(text.indexOf('export type')).replace(/\s+/g, '')

const capitalized = (word: string) => word.charAt(0).toUpperCase() + word.slice(1)

/**
 * A whole state's type is in `v3.d.ts`, unless that has another. A part's needs a file of its own:
 * its steps leave the store's version as it is, so `v3.d.ts` is written again after them.
 */
const typeFor = (
  workspace: Workspace,
  folder: string,
  keys: string[],
  version: number,
  shape: Shape,
): NamedType => {
  const words = keys.flatMap(
    (key) => key.match(/[a-z][a-z\d]*/gi) ?? (key === '*' ? 'item' : 'part'),
  )
  const name = words.map(capitalized).join('') + typeName(version)
  const text = typeFileText(version, shape, name)
  for (let n = 1; ; n++) {
    const file = join(folder, `${[...words, `v${version}`].join('-')}${n > 1 ? `-${n}` : ''}.d.ts`)
    const existing = workspace.read(file)
    if (existing === undefined) workspace.write(file, text)
    if (declarationIn(existing ?? text) === declarationIn(text)) return { file, name }
  }
}

/**
 * The types before and after a part's step.
 *
 * @param versions The one that records have, and the chain's, which for redux-persist's -1 is 0.
 */
export const stepTypes = (
  workspace: Workspace,
  folder: string,
  { keys, stored, today }: Pick<Part, 'keys' | 'stored' | 'today'>,
  versions: { stored: number; chain: number },
): StepTypes => ({
  old: () => typeFor(workspace, folder, keys, versions.stored, stored),
  next: (steps) => typeFor(workspace, folder, keys, Math.floor(versions.chain) + steps, today),
})
