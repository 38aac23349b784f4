import { mapPath } from '../common/paths'
import type { RefusedNote } from '../common/record'
import type { Task } from '../common/task'
import { carryAlong, Leftover, markMissing, unmark } from '../validation/leftovers'
import type { PendingStep } from './chain'
import { runSteps } from './runSteps'

/** The state as the store that saved it had it. The last note comes first, so that positions hold. */
const withoutLeftovers = (state: unknown, notes: RefusedNote[]): unknown =>
  notes.reduceRight((rest, [keys, , standIn]) => mapPath(rest, keys, () => standIn), state)

/**
 * Runs steps on a record that holds values which an earlier schema refused. A step that fails with
 * those runs without them, and they are put back wherever their place is still there.
 */
export function* stepAround(
  steps: PendingStep[],
  stored: unknown,
  notes: RefusedNote[],
  onStep: (step: PendingStep) => void,
): Task<unknown> {
  let whole = stored
  let known = withoutLeftovers(stored, notes)
  for (const step of steps) {
    const next = yield* runSteps([step], known)
    try {
      whole = yield* runSteps([step], whole)
    } catch {
      const marked = markMissing(whole, known, (value) => new Leftover(value))
      whole = unmark(carryAlong(marked, known, next), next)
    }
    known = next
    onStep(step)
  }
  return whole
}
