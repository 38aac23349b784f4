// The second part of a step: the values whose type has changed.
import { fits } from '../../analysis/shapes/mismatches'
import { shapeAt } from '../../analysis/shapes/shape'
import { ABSENT, type Answer, choiceText, readChoice } from './answers'
import { type Convert, dotted, isWithin } from './change'
import { approachTo, convertedShape } from './conversions'
import type { Difference } from './differences'
import { afterRenames, type Draft, make, remaining, unusedAnswers } from './draft'
import { askAboutChoice } from './questions'
import { afterConvert, withOtherTag } from './reshape'
import { isNullable } from './unions'

/** The `--map` for an old value, with the text of the new one. It may use the field's old name. */
const mappingOf = (draft: Draft, path: string[], value: unknown): [Answer, string] | undefined => {
  const formerNames = draft.changes.flatMap((change) =>
    change.kind === 'rename' && dotted(change.to) === dotted(path) ? [dotted(change.path)] : [],
  )
  const starts = [dotted(path), ...formerNames].flatMap((name) =>
    [choiceText(value), JSON.stringify(value)].map((choice) => `${name}:${choice}=`),
  )
  for (const answer of unusedAnswers(draft, 'map')) {
    for (const text of [answer.text, afterRenames(draft, answer.text)]) {
      const start = starts.find((one) => text.startsWith(one))
      if (start) return [answer, text.slice(start.length)]
    }
  }
}

/** The answers that name a place inside a value which the developer must convert as a whole. */
const answersWithin = (draft: Draft, path: string[]): Answer[] =>
  [...draft.unused.keys()].filter(({ text }) =>
    afterRenames(draft, text).startsWith(path.length ? `${dotted(path)}.` : ''),
  )

/** Nothing, while a choice has no answer. */
const conversionFor = (draft: Draft, found: Difference, used: Set<Answer>): Convert | undefined => {
  const { path, only, old, next, obstacle } = found
  const { rest, choices } = approachTo(found, (value) => !!mappingOf(draft, path, value))
  const cases: Convert['cases'] = []
  const isOptional = !!shapeAt(draft.today, path.slice(0, -1))?.optional?.includes(`${path.at(-1)}`)
  for (const value of choices) {
    const [answer, text = ''] = mappingOf(draft, path, value) ?? []
    const reading =
      answer && (isOptional && text === ABSENT ? { value: undefined } : readChoice(text, next))
    if (answer && reading && 'value' in reading) {
      cases.push([value, reading.value])
      used.add(answer)
      continue
    }
    if (answer && reading && 'objection' in reading) draft.unused.set(answer, reading.objection)
    draft.questions.push(askAboutChoice(path, value, next, isOptional))
  }
  if (cases.length < choices.length) return undefined
  const keepsNull = rest !== 'keep' && rest !== 'unfinished' && isNullable(old) && fits(next, null)
  if (keepsNull) cases.unshift([null, null])
  if (obstacle) for (const answer of answersWithin(draft, path)) used.add(answer)
  return { kind: 'convert', path, only, cases, rest, old, next, hint: obstacle }
}

/**
 * Follows each `--map` that makes one member of a union another. Its fields must then be changed to
 * that one's, and under its old tag, or those changes would hit the other member's values too.
 *
 * @returns The conversions of the tags, which therefore come last.
 */
export const followTags = (draft: Draft): Convert[] =>
  remaining(draft, 'changed').flatMap((found) => {
    const used = new Set<Answer>()
    const change = found.isTag && conversionFor({ ...draft, questions: [] }, found, used)
    if (!change) return []
    for (const [from, to] of change.cases)
      draft.today = withOtherTag(draft.today, found.path, to, from)
    for (const answer of used) draft.unused.delete(answer)
    return change
  })

const SCHEMA_HINT = 'The schema refuses some of the stored values.'

/** Converts what has changed its type, and asks about the choices that have left a union. */
export const planConversions = (draft: Draft): void => {
  const seen = new Set<string>()
  // Several members of a union may need the same answer.
  const used = new Set<Answer>()
  const isNew = (found: Difference) => !seen.has(JSON.stringify(found))
  for (;;) {
    const found = remaining(draft, 'changed').find(isNew)
    if (!found) break
    seen.add(JSON.stringify(found))
    const change = conversionFor(draft, found, used)
    if (change) make(draft, change, afterConvert(draft.shape, found, convertedShape(found, change)))
  }
  for (const answer of used) draft.unused.delete(answer)
  for (const path of draft.refused) {
    const [old, next] = [shapeAt(draft.shape, path), shapeAt(draft.today, path)]
    if (!old || !next || draft.changes.some((change) => isWithin(path, change.path))) continue
    const rest = 'unfinished'
    draft.changes.push({ kind: 'convert', path, cases: [], rest, old, next, hint: SCHEMA_HINT })
  }
}
