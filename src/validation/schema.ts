import { isObject } from '../common/data'
import { failure } from '../common/errors'
import type { MaybePromise, Task } from '../common/task'

export interface Issue {
  readonly message: string
  readonly path?: ReadonlyArray<PropertyKey | { readonly key: PropertyKey }> | undefined
  /** The unknown fields that a strict zod object refuses. Other libraries give each a path. */
  readonly keys?: unknown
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
    const result: unknown = yield schema(value)
    // A type guard's answer must never become the state.
    return result === false ? { issues: [] } : { value: isObject(result) ? result : value }
  } catch (cause) {
    // This is `upgradeSync` refusing to wait, and no verdict.
    if (failure(cause)) throw cause
    // `(state) => schema.parse(state)` throws an error that lists its issues.
    const issues = (cause as Verdict | undefined)?.issues
    return { issues: Array.isArray(issues) ? issues : [], cause }
  }
}

/** A schema's output, or else the keys of each value that it refuses. */
export interface Answer {
  value?: unknown
  refused?: string[][]
  cause?: unknown
}

/** Puts a state to whatever checks it. */
export type Ask = (state: unknown) => Task<Answer>

export const keysOfIssue = ({ path = [] }: Pick<Issue, 'path'>): string[] =>
  Array.from(path, (part) => String(isObject(part) ? part.key : part))

/** The keys of each value that a schema refuses. With no issue to go by, that is all of it. */
export const pathsOf = (issues: ReadonlyArray<Issue>): string[][] =>
  issues.length
    ? [...issues].flatMap((issue) => {
        const keys = keysOfIssue(issue)
        return Array.isArray(issue.keys) ? issue.keys.map((key) => [...keys, key]) : [keys]
      })
    : [[]]
