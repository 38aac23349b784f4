// A nested part has steps of its own, and its parent's must not look inside it.
import { type Shape, shapeAt, union } from '../../analysis/shapes/shape'
import { same } from '../../common/data'
import type { ChainSite, NestSite } from '../editing/chainSite'
import { type Change, isWithin } from './change'
import { branchesOf, objectsOf } from './unions'

/** The changes for one chain. */
export interface Part {
  /** Absent where the chain's source cannot be found. */
  site?: ChainSite
  /** The keys that lead to it today. */
  keys: string[]
  stored: Shape
  today: Shape
  changes: Change[]
  /** The parts that these changes move, or with no `to` remove. */
  moved: { nest: NestSite; to?: string[] }[]
}

const rebased = (path: string[], from: string[], to: string[]): string[] =>
  isWithin(path, from) ? [...to, ...path.slice(from.length)] : path

const movesIn = (changes: Change[]) => changes.filter((change) => change.kind === 'rename')

const afterMoves = (path: string[], changes: Change[]): string[] =>
  movesIn(changes).reduce((keys, move) => rebased(keys, move.path, move.to), path)

const beforeMoves = (path: string[], changes: Change[]): string[] =>
  movesIn(changes).reduceRight((keys, move) => rebased(keys, move.to, move.path), path)

const belongsTo = (change: Change, keys: string[]): boolean => {
  const isInside = (path: string[]) => path.length > keys.length && isWithin(path, keys)
  if (change.kind === 'rename') return isInside(change.path) && isInside(change.to)
  // Whether a part may be null is its parent's affair.
  const isWhole =
    change.kind === 'unwrap' ||
    (change.kind === 'convert' && branchesOf(change.old).every(({ type }) => type === 'object'))
  return isInside(change.path) || (isWhole && same(change.path, keys))
}

/** A change as a part's own chain spells it. That chain runs only where the part is there. */
const relativeTo = (change: Change, { length }: string[]): Change => {
  const path = change.path.slice(length)
  const only = change.only && { ...change.only, at: change.only.at.slice(length) }
  if (change.kind === 'rename') return { ...change, path, only, to: change.to.slice(length) }
  const isOwnField = change.kind === 'add' && path.length === 1
  return { ...change, path, only, ...(isOwnField && { holder: undefined }) }
}

const objectAt = (shape: Shape, keys: string[]): Shape => {
  const objects = objectsOf(shapeAt(shape, keys) ?? {})
  return objects.length ? union(objects) : {}
}

/** Hands each change to the innermost chain that it belongs to. The outermost comes first. */
export const splitIntoParts = (whole: Omit<Part, 'moved'>): Part[] => {
  const { site, stored, today, changes } = whole
  const own: Part = { ...whole, moved: [] }
  const inner = (site?.nests ?? []).flatMap((nest) => {
    const keys = afterMoves(nest.keys, changes)
    const isRemoved = changes.some(({ kind, path }) => kind === 'remove' && isWithin(keys, path))
    if (isRemoved || !same(keys, nest.keys))
      own.moved.push({ nest, to: isRemoved ? undefined : keys })
    const taken = own.changes.filter((change) => belongsTo(change, keys))
    own.changes = own.changes.filter((change) => !taken.includes(change))
    return splitIntoParts({
      site: nest.site,
      keys: [...whole.keys, ...keys],
      stored: objectAt(stored, beforeMoves(keys, changes)),
      today: objectAt(today, keys),
      changes: taken.map((change) => relativeTo(change, keys)),
    })
  })
  return [own, ...inner].filter((part) => part.changes.length)
}
