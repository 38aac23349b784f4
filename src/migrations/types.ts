import type { AnyPath } from '../common/paths'
import type { Schema } from '../validation/schema'
import type { Engine } from './engine'

/** A path into `T`. */
export type Path<_T> = AnyPath

/** What `adopt` returns, for `from`. */
export interface AdoptedSteps {
  readonly version: number
}

/** A change from one shape of the state to the next. */
export interface Change<From, To> {
  readonly '~types'?: (state: From) => To
}

/** A chain of steps that ends in the type `T`. */
export interface Migrations<T> {
  readonly version: number
  readonly '~engine': Required<Engine>
  readonly '~state'?: T
  step<Next = T>(name: string | object, ...changes: unknown[]): Migrations<Next>
  nest(path: AnyPath, migrations: Migrations<unknown>, options?: { name?: string }): Migrations<T>
  ensure(recipe: (draft: T) => unknown): Migrations<T>
  validate<Next>(schema: Schema<Next>): Migrations<Next>
}

/** Any chain, whatever its type. */
export type AnyMigrations<T = unknown> = Pick<Migrations<T>, 'version' | '~engine' | '~state'>
