// What the command asks, and the answers that it offers. It ranks them, and picks none.
import { suggestsOtherMeaning } from '../../analysis/advice'
import { show } from '../../analysis/encoding'
import { describe, type Shape } from '../../analysis/shapes/shape'
import { ABSENT, type Answer, choiceText } from './answers'
import { dotted } from './change'
import { branchesOf, choicesOf } from './unions'

/** An answer that can be picked. */
export interface Option {
  label: string
  answer: Answer
  warning?: string
}

/** Something that only the developer knows. */
export interface Question {
  kind: 'field-removed' | 'field-required' | 'choice-removed'
  path: string
  message: string
  options: Option[]
  /** For an answer that is typed in: how it starts, and what the rest must be. */
  free?: { answer: Answer; shape: Shape }
}

/** The warning for a rename that may need a conversion as well. */
export const meaningWarning = (from: string[], to: string[]): string | undefined =>
  suggestsOtherMeaning(from, to)
    ? `The names ${dotted(from)} and ${dotted(to)} suggest another meaning or unit, and a rename keeps the value as it is.`
    : undefined

const renameOption = (from: string[], to: string[], label: string): Option => ({
  label,
  answer: { flag: 'rename', text: `${dotted(from)}=${dotted(to)}` },
  warning: meaningWarning(from, to),
})

/**
 * Asks what has become of a field that is gone.
 *
 * @param targets The new fields that it could have become, the likeliest first.
 */
export const askAboutRemoved = (keys: string[], old: Shape, targets: string[][]): Question => {
  const path = dotted(keys)
  const hasFields = branchesOf(old).some(({ fields }) => fields)
  const option = (flag: Answer['flag'], label: string) => ({ label, answer: { flag, text: path } })
  return {
    kind: 'field-removed',
    path,
    message: `${path} is gone. What has become of it?`,
    options: [
      ...targets.map((to) => renameOption(keys, to, `Renamed or moved to ${dotted(to)}`)),
      ...(hasFields ? [option('open', 'Its fields have moved: ask about each')] : []),
      option('remove', 'Removed: delete what users have stored there'),
      option('custom', 'Something else, such as a split: I will finish the step'),
    ],
  }
}

/** The values of a shape as options, and a typed answer where those are not all. */
const valueAnswers = (start: Answer, shape: Shape, spell: (value: unknown) => string) => {
  const values = branchesOf(shape).flatMap((branch) => choicesOf(branch) ?? [])
  const options = values.map((value) => ({
    label: show(value),
    answer: { ...start, text: start.text + spell(value) },
  }))
  const isOpen = branchesOf(shape).some((branch) => !choicesOf(branch))
  return { options, ...(isOpen && { free: { answer: start, shape } }) }
}

/** Asks for the value of a required field that no default fills. */
export const askAboutRequired = (keys: string[], next: Shape): Question => ({
  kind: 'field-required',
  path: dotted(keys),
  message: `${dotted(keys)} is required, and takes ${describe(next)}. What do old records get?`,
  ...valueAnswers({ flag: 'set', text: `${dotted(keys)}=` }, next, JSON.stringify),
})

/** Asks what a choice that has left a union becomes. */
export const askAboutChoice = (
  keys: string[],
  value: unknown,
  next: Shape,
  isOptional: boolean,
): Question => {
  const start: Answer = { flag: 'map', text: `${dotted(keys)}:${choiceText(value)}=` }
  const { options, free } = valueAnswers(start, next, choiceText)
  const none = { label: 'No value', answer: { ...start, text: start.text + ABSENT } }
  return {
    kind: 'choice-removed',
    path: dotted(keys),
    message: `${dotted(keys)} can no longer be ${show(value)}. What does that become?`,
    options: isOptional ? [...options, none] : options,
    free,
  }
}
