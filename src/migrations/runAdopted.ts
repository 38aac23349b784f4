import { clone, type Fields, get, isObject, isPlain, put } from '../common/data'
import type { Task } from '../common/task'
import { copyChanged } from './copyChanged'

type AdoptedStep = (state: Fields) => unknown

/** An existing step may mutate, return, or both, at once or later. */
export function* runAdopted(step: AdoptedStep, state: Fields): Task<unknown> {
  const result: unknown = yield step(state)
  return result === undefined ? state : result
}

/** How many values a run of steps may copy unasked: a few milliseconds' work. */
const BUDGET = 60_000

/** Counting takes time, above all in a wide dictionary, so it is done once. */
const knownLarge = /* @__PURE__ */ new WeakSet<object>()

/** Whether a slice has more values than its share of the budget. */
const isLarge = (slice: unknown, share: number): boolean => {
  const values = [slice]
  for (let i = 0; i < values.length; i++) {
    const value = values[i]
    if (!isObject(value)) continue
    if (knownLarge.has(value)) return true
    const inner: unknown[] = Array.isArray(value) ? value : Object.values(value)
    if (values.length + inner.length > share) {
      knownLarge.add(slice as object)
      if (inner.length > share) knownLarge.add(value)
      return true
    }
    for (const item of inner) values.push(item)
  }
  return false
}

/** Gives `target` a field that behaves as any other, and counts how often it is read. */
const countReads = (target: Fields, key: string, initial: unknown): { reads: number } => {
  const counter = { reads: 0 }
  let value = initial
  Object.defineProperty(target, key, {
    enumerable: true,
    configurable: true,
    get() {
      counter.reads++
      return value
    },
    set(next) {
      value = next
    },
  })
  return counter
}

/**
 * Runs a step, and makes its result safe for the next one to write to: the step may have inserted a
 * constant, frozen or not. Copying the whole state each time would take seconds, so a large slice is
 * copied only if the step may have written to it, and otherwise only where the step's result differs.
 */
export function* runAndHandOn(step: AdoptedStep, state: Fields, stepCount: number): Task<unknown> {
  if (!isPlain(state)) return clone(yield* runAdopted(step, state))
  const keys = Object.keys(state)
  const watched: Fields = {}
  const counters = new Map<string, { reads: number }>()
  for (const key of keys) {
    if (!isLarge(state[key], BUDGET / stepCount / keys.length)) put(watched, key, state[key])
    else counters.set(key, countReads(watched, key, state[key]))
  }

  const result = yield* runAdopted(step, watched)
  if (!isPlain(result)) return clone(result)

  const next: Fields = {}
  for (const key of Object.keys(result)) {
    const reads = counters.get(key)?.reads
    const [slice, before] = [result[key], get(state, key)]
    // A step that returns a copy reads each slice once to spread it, and again to replace it.
    const isUnwritten =
      reads !== undefined && (result === watched ? !reads : reads < 2 || slice !== before)
    put(next, key, isUnwritten ? copyChanged(slice, before) : clone(slice))
  }
  return next
}
