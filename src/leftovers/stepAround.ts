import type { Task } from '../common/task'
import type { StepAround } from '../migrations/engine'
import { carryAlong, Leftover, markMissing, unmark } from './leftovers'

/**
 * Runs steps on a record that holds values which an earlier schema refused. A step that fails with
 * those runs without them, and they are put back wherever their place is still there.
 */
export const stepAround: StepAround = function* (steps, stored, accepted, runStep): Task<unknown> {
  let whole = stored
  let known = accepted
  for (const step of steps) {
    const next = yield* runStep(step, known)
    try {
      whole = yield* runStep(step, whole)
    } catch {
      const marked = markMissing(whole, known, (value) => new Leftover(value))
      whole = unmark(carryAlong(marked, known, next), next)
    }
    known = next
  }
  return whole
}
