import { clone, type Fields, get, isObject, isPlain } from '../common/data'
import type { Task } from '../common/task'
import { copyChanged } from './copyChanged'

type AdoptedStep = (state: Fields) => unknown

/** An existing step may mutate, return, or both, at once or later. */
export function* runAdopted(step: AdoptedStep, state: Fields): Task<unknown> {
  const result: unknown = yield step(state)
  return result === undefined ? state : result
}

/** A slice of up to this many values costs too little to copy to be worth watching. */
const SMALL = 200

/** Listing the keys of a wide dictionary takes time, so it is done once. */
const knownWide = /* @__PURE__ */ new WeakSet<object>()

const isLarge = (slice: unknown): boolean => {
  const values = [slice]
  for (let i = 0; i < values.length; i++) {
    const value = values[i]
    if (!isObject(value)) continue
    if (knownWide.has(value)) return true
    const inner: unknown[] = Array.isArray(value) ? value : Object.values(value)
    if (inner.length > SMALL) knownWide.add(value)
    if (values.length + inner.length > SMALL) return true
    values.push(...inner)
  }
  return false
}

/** A shallow copy of the state that counts how often each large slice is read. */
const watch = (state: Fields): { watched: Fields; reads: Map<string, number> } => {
  const watched = { ...state }
  const reads = new Map<string, number>()
  for (const key of Object.keys(state)) {
    let slice = state[key]
    if (!isLarge(slice)) continue
    reads.set(key, 0)
    Object.defineProperty(watched, key, {
      get() {
        reads.set(key, (reads.get(key) as number) + 1)
        return slice
      },
      set(next) {
        slice = next
      },
    })
  }
  return { watched, reads }
}

/**
 * Runs a step, and makes its result safe for the next one to write to: the step may have inserted a
 * constant, frozen or not. Copying the whole state each time would take seconds, so a large slice is
 * copied only if the step may have written to it, and otherwise only where the step's result differs.
 */
export function* runAndHandOn(step: AdoptedStep, state: Fields): Task<unknown> {
  if (!isPlain(state)) return clone(yield* runAdopted(step, state))
  const { watched, reads } = watch(state)
  const result = yield* runAdopted(step, watched)
  if (!isPlain(result)) return clone(result)
  const readsByStep = new Map(reads)
  const next = { ...result }
  for (const key of Object.keys(next)) {
    const count = readsByStep.get(key)
    const before = get(state, key)
    // A step that returns a copy reads each slice once to spread it, and again to replace it.
    const isUnwritten =
      count !== undefined && (result === watched ? !count : count < 2 || next[key] !== before)
    next[key] = isUnwritten ? copyChanged(next[key], before) : clone(next[key])
  }
  return next
}
