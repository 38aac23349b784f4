import { clone, withDefaults } from '../../common/data'
import type { Task } from '../../common/task'
import { stepAround } from '../../leftovers/stepAround'
import type { Engine } from '../../migrations/engine'
import type { Settled } from '../../migrations/settle'
import { callOption, type Stages } from '../../opening/open'
import type { CarryoverOptions } from '../api'

/** Is thrown for a record that the host's own `migrate`, or the lack of one, discards. */
export const DISCARDED = {}

// biome-ignore lint/correctness/useYield: a schema may wait; without one there is no need to
function* asItIs(state: unknown): Task<Settled> {
  return { state, input: state, repaired: [], dropped: [], refused: [] }
}

/** An engine's stages, with what the guard adds: refused values stay, and `onRelease` follows the steps. */
export const stagesOf = (
  engine: Engine,
  { release, onRelease }: CarryoverOptions,
  defaults: unknown,
): Stages => ({
  settle: engine.settle ?? asItIs,
  *migrate(record, ran) {
    const state = yield* engine.migrate(record, ran, stepAround)
    if (state == null) throw DISCARDED
    const previous = record?.stamp?.release
    if (!onRelease || release === undefined || release === previous) return state
    const draft = clone(withDefaults(defaults, state))
    yield* callOption('onRelease', () => onRelease(draft, previous))
    return draft
  },
})
