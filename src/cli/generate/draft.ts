import { fieldOf, fieldsOf, type Shape, shapeAt } from '../../analysis/shapes/shape'
import { startsWith } from '../../common/paths'
import type { Answer } from './answers'
import { type Change, dotted, isWithin, parentsOf } from './change'
import { type Difference, differences, idOf } from './differences'
import type { Question } from './questions'

/** What a step must bridge. */
export interface Gap {
  /** The type that was last recorded. */
  released: Shape
  /** What records hold once they have had the steps that exist. */
  stored: Shape
  today: Shape
  noDefaults: string[][]
  /** The required fields, by `idOf`, that a schema or an `ensure` fills in. */
  filled: string[]
  /** Where a schema refuses values, or demands a field, though the types show no change. */
  refused: string[][]
  demanded: string[][]
}

/** A step while it is worked out. */
export interface Draft extends Gap {
  /** `stored`, after the changes so far. */
  shape: Shape
  changes: Change[]
  questions: Question[]
  /** The answers that have not been used, each with the reason where there is one. */
  unused: Map<Answer, string | undefined>
}

/** Whether a default fills a field that a record lacks. */
const hasDefault = ({ released, today, noDefaults }: Gap, path: string[]): boolean => {
  const key = `${path.at(-1)}`
  // A record notes which deeper defaults it was saved without, and they stay away.
  const wasOptional =
    path.length > 1 && shapeAt(released, path.slice(0, -1))?.optional?.includes(key)
  const isRequired = (parent: string[], i: number) => {
    const object = shapeAt(today, parent) ?? {}
    return fieldOf(object, `${path[i]}`) && !object.optional?.includes(`${path[i]}`)
  }
  const isExempt = noDefaults.some((keys) => keys.length < path.length && startsWith(path, keys))
  return !wasOptional && !isExempt && parentsOf(path).every(isRequired)
}

/** Whether a load fills in a missing field with no help from a step. */
export const isFilled = (draft: Gap, found: Difference): boolean =>
  hasDefault(draft, found.path) || draft.filled.includes(idOf(found))

/** Whether an object is there in each record, or is made whole by the defaults. */
export const isAlwaysWhole = (draft: Gap, path: string[]): boolean =>
  !path.length || (hasDefault(draft, path) && !shapeAt(draft.today, path)?.anyOf)

/** How the draft still differs from today's type. */
export const remaining = ({ shape, today }: Draft, kind?: Difference['kind']): Difference[] =>
  differences(shape, today).filter((found) => !kind || found.kind === kind)

/** The keys of the field that a flag names. A key may hold a dot, so the text is not just split. */
export const findField = (shape: Shape, text: string): string[] | undefined =>
  fieldsOf(shape).find(([path]) => dotted(path) === text)?.[0]

/** A flag's path once the renames so far are made, since a flag may use the old name of a parent. */
export const afterRenames = ({ changes }: Draft, text: string): string =>
  changes.reduce((path, change) => {
    const start = `${dotted(change.path)}.`
    const isInside = change.kind === 'rename' && path.startsWith(start)
    return isInside ? `${dotted(change.to)}.${path.slice(start.length)}` : path
  }, text)

/** The difference that a place is, or lies in. */
export const differenceAt = (draft: Draft, path: string[], kind: Difference['kind']) =>
  remaining(draft, kind).find((found) => isWithin(path, found.path))

/** The unused answers with one of these flags. */
export const unusedAnswers = ({ unused }: Draft, ...flags: Answer['flag'][]): Answer[] =>
  [...unused.keys()].filter(({ flag }) => flags.includes(flag))

/** Adds a change, and notes the shape that it leaves. */
export const make = (draft: Draft, change: Change, shape: Shape): void => {
  draft.changes.push(change)
  draft.shape = shape
}
