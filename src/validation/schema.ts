import { isObject } from '../common/data'
import type { MaybePromise, Task } from '../common/task'

interface Issue {
  readonly message: string
  readonly path?: ReadonlyArray<PropertyKey | { readonly key: PropertyKey }> | undefined
}

export type Verdict<T = unknown> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: ReadonlyArray<Issue> }

/** The part of Standard Schema, version 1, that carryover uses. */
export interface StandardSchema<T = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => MaybePromise<Verdict<T>>
    readonly types?: { readonly output: T } | undefined
  }
}

/** A Standard Schema, or a function that returns the state or throws. */
export type Schema<T = unknown> = StandardSchema<T> | ((state: unknown) => MaybePromise<T>)

/** Asks a schema about a value. What a plain function throws is its verdict. */
export function* check(schema: Schema, value: unknown): Task<Verdict & { cause?: unknown }> {
  // This comes first because an ArkType schema is a function too.
  if ('~standard' in schema) return yield schema['~standard'].validate(value)
  try {
    return { value: (yield schema(value)) ?? value }
  } catch (cause) {
    // `(state) => schema.parse(state)` throws an error that lists its issues.
    const issues = (cause as Verdict | undefined)?.issues
    return { issues: Array.isArray(issues) ? issues : [], cause }
  }
}

export const keysOfIssue = ({ path = [] }: Issue): string[] =>
  Array.from(path, (part) => String(isObject(part) ? part.key : part))
