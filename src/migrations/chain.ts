import type { StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import type { Schema } from '../validation/schema'

export type AnyRecipe = (draft: unknown, old: unknown) => unknown

/** The keys that lead to where a change is at work. */
export type Trail = (string | number)[]

/** A change that needs no draft. */
export interface Edit {
  /** Gives the new state, or a promise of it. If it throws, `trail` leads to where it was. */
  apply(state: unknown, trail: Trail): unknown
  /**
   * `'fields'` works in place and inserts only copies. `'adopted'` is the first of a run of adopted
   * steps: it works in place, and may insert anything. `'replace'` may insert anything too, and
   * needs no copy made for it.
   */
  kind: 'fields' | 'adopted' | 'replace'
  undo?: Edit
  /** Gives the keys that lead to a value, if this change, at work on `part`, moves it. */
  follow?(keys: string[], part: string[]): string[] | undefined
  /** Whether it only fills what is absent, so that running it again does no harm. */
  isAdd?: boolean
}

export type AnyChange = AnyRecipe | Edit

export interface Step {
  name: string
  version: number
  changes: AnyChange[]
  compatible?: boolean
  backup?: boolean
  down?: AnyChange | AnyChange[]
}

/** An app's earlier steps, from `adopt`. */
export interface Adopted {
  version: number
  /** The steps that a record of this version still needs. */
  pending(version: number, persist: StoredRecord['persist']): Step[]
}

export interface Nest {
  name: string
  keys: string[]
  chain: Chain
}

/** All that `defineMigrations` and its methods were told, as plain data. */
export interface Chain {
  from: number
  version: number
  adopted?: Adopted
  /** The names of steps that records may have had, and that count for nothing. */
  withdrawn: readonly string[]
  steps: Step[]
  nests: Nest[]
  ensures: AnyRecipe[]
  /** By the version that each describes. A load runs only that of the last version. */
  schemas: Record<number, Schema>
}

/** A step as it runs on one record. `keys` lead to the parts that it is for. */
export interface PendingStep extends Step {
  keys: string[]
  chain: Chain
}

/** Sees the whole state after each step. Later steps may change that state in place. */
export type Observer = (step: PendingStep, state: unknown) => Task

/** A chain, or one that it nests. */
export interface Part {
  chain: Chain
  /** The keys that lead to its state. */
  keys: string[]
  /** The names of the nests that lead to it. */
  names: string[]
}

/** The chain and all that it nests, outer ones first. */
export const partsOf = (chain: Chain, keys: string[] = [], names: string[] = []): Part[] => [
  { chain, keys, names },
  ...chain.nests.flatMap((nest) =>
    partsOf(nest.chain, [...keys, ...nest.keys], [...names, nest.name]),
  ),
]
