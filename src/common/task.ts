/**
 * Work that may have to wait. `yield` stands where `await` would, so that one implementation is
 * synchronous on sync storage and steps, and asynchronous on the others.
 */
// biome-ignore lint/suspicious/noExplicitAny: a generator has one type for all that it is resumed with
export type Task<T = void> = Generator<unknown, T, any>

export type MaybePromise<T> = T | PromiseLike<T>

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

/** Runs a task. The result is a promise only if the task had to wait. */
export const run = <T>(task: Task<T>, step = task.next()): MaybePromise<T> => {
  while (!step.done) {
    if (isThenable(step.value)) {
      return Promise.resolve(step.value).then(
        (value) => run(task, task.next(value)),
        (error) => run(task, task.throw(error)),
      )
    }
    step = task.next(step.value)
  }
  return step.value
}

/** `value`, or `instead` once that has taken too long. `value` must not reject. */
export const within = <T>(
  ms: number | null | undefined,
  value: MaybePromise<T>,
  instead?: T,
): MaybePromise<T | undefined> =>
  // A timer with a longer delay would fire at once.
  ms && ms < 2 ** 31 && isThenable(value)
    ? new Promise((resolve) => {
        const timer = setTimeout(resolve, ms, instead)
        value.then((result) => {
          clearTimeout(timer)
          resolve(result as T)
        })
      })
    : value

/** Runs a task whose failure is no news: it then gives `undefined`. */
export function* quietly<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task
  } catch {}
}

/** Runs a task, and says whether it has worked. */
export function* succeeds(task: Task<unknown>): Task<boolean> {
  try {
    yield* task
    return true
  } catch {
    return false
  }
}

/** A task that waits for each of these in turn. */
export function* waitFor(...works: unknown[]): Task {
  for (const work of works) yield work
}

/** Runs work after all the work before it in that line. The result is a promise only if it had to wait. */
export const inTurn = <T>(
  line: { queue?: PromiseLike<unknown> },
  work: Task<T>,
): MaybePromise<T> => {
  const result = line.queue?.then(() => run(work)) ?? run(work)
  if (isThenable(result)) {
    const end = () => {
      if (line.queue === queue) line.queue = undefined
    }
    const queue = result.then(end, end)
    line.queue = queue
  }
  return result
}
