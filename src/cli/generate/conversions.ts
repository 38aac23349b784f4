// The changes of type that have one evident meaning.
import { show } from '../../analysis/encoding'
import { build } from '../../analysis/shapes/cover'
import { fits } from '../../analysis/shapes/mismatches'
import { isUnread, type Shape, typeOf, union } from '../../analysis/shapes/shape'
import type { Conversion, Convert } from './change'
import { type Difference, differences } from './differences'
import { branchesOf, choicesOf } from './unions'

const isNumber = (shape: Shape): boolean =>
  shape.enum?.every((value) => typeof value === 'number') ??
  (shape.type === 'number' || shape.type === 'integer')

const withoutNull = (shapes: Shape[]): Shape[] =>
  shapes.filter((shape) => choicesOf(shape)?.some((value) => value !== null) ?? true)

/** How each old value but `null` becomes a new one, where that is evident. */
const evidentConversion = ({ old, next, misfits }: Difference): Conversion | undefined => {
  const [before, after] = [withoutNull(branchesOf(old)), withoutNull(branchesOf(next))]
  const [target] = after
  const left = withoutNull(misfits)
  if (!target || after.length > 1 || !left.length) return undefined
  if (target.type === 'string' && !target.format && !target.pattern) {
    return left.every(isNumber) ? 'toString' : undefined
  }
  const { items } = target
  if (target.type !== 'list' || target.tuple || !items || isUnread(items)) return undefined
  const isItem = (shape: Shape) => !differences(shape, items).length
  if (before.every(isItem)) return 'toList'
  return left.every((shape) => shape.type !== 'list' && isItem(shape))
    ? 'toListUnlessList'
    : undefined
}

/** What it takes to resolve a change of type. */
export interface Approach {
  rest: Conversion
  /** The old values for which the developer must name new ones. */
  choices: unknown[]
}

/** Whether a value is one of a union's choices, and not of a type that has become another. */
const isChoice = (value: unknown, { old, next }: Difference): boolean => {
  if (typeof value === 'boolean') return fits(next, !value) || !fits(old, !value)
  const isAlike = (shape: Shape) => !!shape.enum || shape.type === typeOf(value)
  const stays = (shape: Shape) => !differences(shape, next).length
  return value === null || branchesOf(next).some(isAlike) || branchesOf(old).some(stays)
}

/**
 * Decides whether a change of type is converted, asked about, or left unfinished.
 *
 * @param isMapped Whether an answer names a new value for an old one.
 */
export const approachTo = (found: Difference, isMapped: (value: unknown) => boolean): Approach => {
  const choices = found.misfits.flatMap((shape) => shape.enum ?? [])
  if (found.obstacle) return { rest: 'unfinished', choices: [] }
  const evident = evidentConversion(found)
  if (evident) {
    return { rest: evident, choices: choices.filter((value) => value === null || isMapped(value)) }
  }
  const canAsk =
    found.misfits.every((shape) => shape.enum) &&
    (choices.some(isMapped) || choices.every((value) => isChoice(value, found)))
  return canAsk
    ? { rest: 'keep', choices }
    : { rest: 'unfinished', choices: choices.filter(isMapped) }
}

/** The shape that a conversion leaves, which may still differ from today's further in. */
export const convertedShape = ({ misfits }: Difference, change: Convert): Shape => {
  const { old, next, rest, cases } = change
  const isLeft = (value: unknown) => misfits.some((shape) => shape.enum?.includes(value))
  if (rest === 'unfinished' || rest === 'toString' || rest === 'toList') return next
  const kept = branchesOf(old).flatMap((branch): Shape[] => {
    const values = choicesOf(branch)?.filter((value) => !isLeft(value))
    if (values) return values.length ? [{ enum: values }] : []
    return misfits.includes(branch) ? [] : [branch]
  })
  const made = cases.flatMap(([, to]) =>
    to === undefined || typeof to === 'object' ? [] : [{ enum: [to] }],
  )
  return kept.length || made.length ? union([...kept, ...made]) : next
}

/** `2 becomes "2"`, for a conversion that was not asked about. */
export const exampleOf = ({ old, rest }: Convert): string | undefined => {
  const isSingle = (shape: Shape) => (rest === 'toString' ? isNumber(shape) : shape.type !== 'list')
  const before = withoutNull(branchesOf(old))
  const value = build(before.find(isSingle) ?? before[0] ?? old, 'least')
  if (rest === 'keep' || rest === 'unfinished') return undefined
  return `${show(value)} becomes ${show(rest === 'toString' ? String(value) : [value])}`
}
