import type { Shape } from '../../analysis/shapes/shape'

/** Some members of the union at `at`, told from the others by a field. */
export interface Members {
  at: string[]
  tag: string
  values: unknown[]
  isNullable: boolean
}

/** What a `convert` does with a value that none of its cases names. */
export type Conversion = 'keep' | 'toString' | 'toList' | 'toListUnlessList' | 'unfinished'

/** The field that a change is about. */
export interface Place {
  /** Its keys once the changes before it are made, with `*` for an item. */
  path: string[]
  /** Set where other members of a union have the same field, and must be left alone. */
  only?: Members
}

/** A field moves, with its value as it is. */
export interface Rename extends Place {
  kind: 'rename'
  to: string[]
}

/** A field goes, with its value. */
export interface Remove extends Place {
  kind: 'remove'
}

/** An object gives way to the one value that it holds. */
export interface Unwrap extends Place {
  kind: 'unwrap'
  keys: string[]
}

/** Records that lack a field get a value for it. */
export interface Add extends Place {
  kind: 'add'
  value: unknown
  next: Shape
  /** The field's shape, where some records have it already. */
  old?: Shape
  /** Set where the object that gets the field may be absent: `add` would then make up a part of it. */
  holder?: Shape
}

/** A value is made from the old one. */
export interface Convert extends Place {
  kind: 'convert'
  cases: [from: unknown, to: unknown][]
  rest: Conversion
  old: Shape
  next: Shape
  /** For one that is unfinished, what the developer must know besides the two types. */
  hint?: string
}

/** A field that the developer deals with in a recipe. */
export interface Custom extends Place {
  kind: 'custom'
}

/** One thing that a generated step does. */
export type Change = Rename | Remove | Unwrap | Add | Convert | Custom

/** A path as flags and messages spell it. */
export const dotted = (path: string[]): string => path.join('.')

/** Whether a path is `start`, or lies inside it. A `*` matches only a `*`. */
export const isWithin = (path: string[], start: string[]): boolean =>
  start.length <= path.length && start.every((key, i) => key === path[i])

/** The paths of the objects that lead to a place, from the whole state inwards. */
export const parentsOf = (path: string[]): string[][] => path.map((_, i) => path.slice(0, i))

/** Whether the developer has yet to write a part of a change. */
export const isUnfinished = (change: Change): boolean =>
  change.kind === 'custom' || (change.kind === 'convert' && change.rest === 'unfinished')
