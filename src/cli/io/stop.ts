/** The exit code for a finding, or a record that cannot be upgraded. */
export const FINDING = 1
/** The exit code for a wrong call or config. */
export const MISUSE = 2

export type ExitCode = 0 | typeof FINDING | typeof MISUSE

/** Ends the command with a message that is written for its user. */
export class Stop extends Error {
  constructor(
    readonly exitCode: ExitCode,
    /** For `--json`: a load's error code, or `usage`, `config`, `snapshot`, `file`, `git` or `ambiguous`. */
    readonly code: string,
    message: string,
    readonly details: { step?: string; path?: string } = {},
  ) {
    super(message)
  }
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a file stands where a folder should be',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
}

/** Why a file could not be read or written. */
export const reasonOf = (thrown: unknown): string => {
  const { code = '', message } = thrown as NodeJS.ErrnoException
  return REASONS[code] ?? message
}

const PATIENCE = 30_000

export const neverEnds = (): Stop =>
  new Stop(
    FINDING,
    'step-failed',
    'A step, a schema or the config waits for something that never comes.',
  )

/** Gives up on the app's code in the end, which a timer of the app's could keep alive for ever. */
export const inTime = <T>(work: Promise<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(neverEnds()), PATIENCE).unref()
    work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
