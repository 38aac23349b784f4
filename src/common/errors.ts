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

const MESSAGES: Record<ErrorCode, string> = {
  unreadable: 'could not be read. Check the storage and its transforms, then call retry().',
  timeout: 'took too long to read. It will load when it arrives.',
  corrupt: 'is damaged or foreign. Restore a backup.',
  'too-large': 'is too large or too deep. Store less.',
  'too-old': 'is too old. Lower `from` to upgrade it.',
  newer: 'is from a newer release. Update the app.',
  'step-failed': 'failed. The stored record is untouched; fix the step and it will run again.',
  invalid: 'is invalid. Add a step, or fix the schema.',
  'write-failed': 'could not be saved. Check the storage; the next change tries again.',
}

type Details = Partial<Omit<Problem, 'code'>>

export const problem = (code: ErrorCode, details?: Details, subject = 'The record'): Problem => ({
  code,
  message: `${subject}${details?.path ? ` at ${details.path}` : ''} ${MESSAGES[code]}`,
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

/** The problem behind anything thrown; `code` is for what came from elsewhere. */
export const problemOf = (cause: unknown, code: ErrorCode): Problem =>
  failure(cause) ??
  problem(/call stack|recursion/.test((cause as Error)?.message) ? 'too-large' : code, { cause })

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
