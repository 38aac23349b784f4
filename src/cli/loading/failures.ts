// Code that could not be run is not code that failed. This keeps the two apart, even where the app
// catches the error.

/** A module, or a part of one, did not load. */
export class LoadFailure extends Error {
  /** @param imports The files that led to it, from the first that was asked for. */
  constructor(
    readonly imports: string[],
    readonly reason: string,
  ) {
    super(`${imports.join(' > ')} could not be loaded: ${reason}`)
  }
}

let loads = 0
let uses = 0
let last = ''

/** Notes that the app's code has asked for something that it cannot have, and gives the error. */
export const unavailable = <E extends Error>(error: E): E => {
  // While a module loads, it only matters to the statement that asked.
  if (!loads) [uses, last] = [uses + 1, error.message]
  return error
}

/** Runs a load, in which nothing counts as used. */
export const whileLoading = async <T>(work: () => Promise<T>): Promise<T> => {
  loads++
  try {
    return await work()
  } finally {
    // Work that a module has started, and not waited for, belongs to its load.
    await new Promise((done) => setImmediate(done))
    loads--
  }
}

/** Gives a function that says what the app's code has lacked since now, if anything. */
export const watchUnavailable = (): (() => string | undefined) => {
  const before = uses
  return () => (uses > before ? last.replace(/\.$/, '') : undefined)
}
