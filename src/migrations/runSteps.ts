import { clone, isBranch, isObject } from '../common/data'
import { failChange, failStep } from '../common/errors'
import { mapPath } from '../common/paths'
import type { Task } from '../common/task'
import type { AnyChange, Observer, PendingStep, Trail } from './chain'
import { isInstance, refuseInstance } from './instances'
import { applyRecipe } from './recipe'

/** `mapPath` for work that may wait. By default, what is no object is passed over. */
export function* mapParts(
  state: unknown,
  keys: string[],
  change: (part: unknown, trail: string[]) => Task<unknown>,
  isPart: (value: unknown) => boolean = isBranch,
): Task<unknown> {
  if (!keys.length) return yield* change(state, keys)
  const tasks: Task<unknown>[] = []
  const results: unknown[] = []
  mapPath(state, keys, (part, trail) => {
    if (isPart(part)) tasks.push(change(part, trail))
    return part
  })
  for (const task of tasks) results.push(yield* task)
  let next = 0
  return mapPath(state, keys, (part) => (isPart(part) ? results[next++] : part))
}

/** Runs one change on the state, or on each nested part that `keys` lead to. */
function* applyChange(
  change: AnyChange,
  state: unknown,
  keys: string[],
  trail: Trail,
): Task<unknown> {
  for (const depth of keys.keys()) {
    mapPath(state, keys.slice(0, depth), (value, at) => {
      if (isInstance(value)) refuseInstance(Object.assign(trail, at))
      return value
    })
  }
  function* applyTo(part: unknown, at: string[]): Task<unknown> {
    trail.push(...at)
    const next =
      typeof change === 'function'
        ? yield* applyRecipe(change, part)
        : yield change.apply(part, trail)
    if (!isObject(next)) failChange('no-state')
    trail.length = 0
    return next
  }
  return yield* mapParts(state, keys, applyTo, (part) => isBranch(part) || isInstance(part))
}

/**
 * Runs steps in order, and leaves `input` alone unless it is `owned`. Field changes and adopted
 * steps work in place, which is what makes them fast, so whatever may be shared is copied first.
 */
export function* runSteps(
  steps: PendingStep[],
  input: unknown,
  owned?: boolean,
  observe?: Observer,
): Task<unknown> {
  let state = owned || !steps.length ? input : clone(input)
  let mayHoldConstants = false
  for (const step of steps) {
    const trail: Trail = []
    try {
      for (const change of step.changes) {
        const kind = typeof change === 'function' ? undefined : change.kind
        // An adopted step cannot write to what an earlier one's helper has frozen, either.
        if (kind === 'adopted' ? step !== steps[0] : kind === 'fields' && mayHoldConstants) {
          state = clone(state)
        }
        state = yield* applyChange(change, state, step.keys, trail)
        if (kind) mayHoldConstants = kind !== 'fields'
      }
    } catch (thrown) {
      failStep(step.name, thrown, step.version, trail.join('.'))
    }
    if (observe) yield* observe(step, state)
  }
  return state
}
