export const CHECKS = [
  'worse',
  'back',
  'mixed',
  'total',
  'lost',
  'step',
  'version',
  'reset',
  'start',
  'stuck',
]

/** Collects what the oracles find in one history: `failures`, and the `exceptions` that it needed. */
export const createVerdict = () => {
  const failures = []
  const exceptions = new Set()
  const fail = (check, detail) => void failures.push({ check, detail })
  return {
    failures,
    exceptions,
    fail,
    /** Fails, unless there is an exception. */
    judge: (exception, check, detail) =>
      exception ? exceptions.add(exception) : fail(check, detail),
  }
}
