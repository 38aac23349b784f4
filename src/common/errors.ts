import { explain, type Topic } from './messages'

/** Why a record did not load, or was not saved. */
export type ErrorCode =
  | 'unreadable'
  | 'timeout'
  | 'corrupt'
  | 'too-large'
  | 'too-old'
  | 'newer'
  | 'step-failed'
  | 'invalid'
  | 'write-failed'

/** What went wrong. Only `cause` can hold a stored value, so the rest is safe to log. */
export interface Problem {
  readonly code: ErrorCode
  /** What happened, and what to do. */
  readonly message: string
  readonly step?: string
  readonly path?: string
  readonly cause?: unknown
}

interface Details extends Partial<Omit<Problem, 'code'>> {
  /** Which message to give, where the code's own would mislead. */
  topic?: Topic
}

export const problem = (
  code: ErrorCode,
  { topic = code, ...details }: Details = {},
  subject = 'The record',
): Problem => ({
  code,
  message: `${subject}${details.path ? ` at ${details.path}` : ''} ${explain(topic)}`,
  ...details,
})

/**
 * Ends the work on a record. The problem is tagged by a field, not by a class, since an app may
 * load two copies of this module (ESM and CommonJS).
 */
export const fail = (code: ErrorCode, details?: Details, subject?: string): never => {
  throw { carryover: problem(code, details, subject) }
}

/** The problem that `fail` threw, if it was `fail` that threw. */
export const failure = (thrown: unknown): Problem | undefined =>
  (thrown as { carryover?: Problem } | undefined)?.carryover

/** Whether an engine threw this for nesting that is too deep. */
export const isOverflow = (thrown: unknown): boolean =>
  /call stack|recursion|nesting level/.test((thrown as Error)?.message)

/** The problem behind anything thrown; `code` and `topic` are for what came from elsewhere. */
export const problemOf = (cause: unknown, code: ErrorCode, topic?: Topic): Problem =>
  failure(cause) ??
  (isOverflow(cause) ? problem('too-large', { cause }) : problem(code, { cause, topic }))

/** Ends a change that has gone wrong without throwing. Its step puts its own name in front. */
export const failChange = (topic: Topic): never => fail('step-failed', { message: explain(topic) })

/** Ends the work on a record because the app's code threw, or a change called `fail`. */
export const failStep = (step: string, thrown: unknown, version?: number, path?: string): never => {
  const inner = failure(thrown)
  const subject = `Step "${step}"${version === undefined ? '' : ` (version ${version})`}`
  const details: Details = { step, cause: inner ? inner.cause : thrown, ...(path && { path }) }
  // A change says either where it failed, or in its own words why.
  const why = inner && !inner.path && { message: `${subject} ${inner.message}` }
  return fail('step-failed', { ...details, ...why }, subject)
}

/** Throws for a mistake in the app's code, as opposed to its data. */
export const mistake = (message: string): never => {
  throw new Error(`carryover: ${message}`)
}

/**
 * Ends a `try` round a test of `process.env.NODE_ENV`, which throws in a page with no bundler. The
 * test cannot be shared: a production build drops only what stands right behind it.
 */
export const unlessNoProcess = (thrown: unknown): void => {
  if (!(thrown instanceof ReferenceError)) throw thrown
}
