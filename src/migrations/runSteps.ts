import { clone, isBranch, isObject } from '../common/data'
import { fail, failStep, failure } from '../common/errors'
import { mapPath } from '../common/paths'
import type { Task } from '../common/task'
import type { Observer, PendingStep } from './chain'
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

/**
 * Runs steps in order. Field changes and adopted steps work in place, which is what makes them
 * fast, so whatever may be shared (the caller's input, an inserted constant) is copied first.
 */
export function* runSteps(
  steps: PendingStep[],
  input: unknown,
  owned?: boolean,
  observe?: Observer,
): Task<unknown> {
  let state = owned || !steps.length ? input : clone(input)
  // The last state known to be all ours. Recipes keep the identity of what they leave alone.
  let mine = state
  for (const step of steps) {
    let where: string[] = []
    try {
      for (const change of step.changes) {
        const isRecipe = typeof change === 'function'
        if (!isRecipe && change.kind !== 'replace') state = clone(state, mine)
        state = yield* mapParts(state, step.keys, function* (part, trail) {
          where = trail
          const next = isRecipe ? yield* applyRecipe(change, part) : yield change.apply(part)
          return isObject(next)
            ? next
            : fail('step-failed', { message: 'gave no state. Return the new state.' })
        })
        if (!isRecipe) mine = change.kind === 'fields' ? state : undefined
      }
    } catch (thrown) {
      const inner = failure(thrown)
      const path = [...where, inner?.path ?? []].flat().join('.')
      failStep(step.name, thrown, step.version, path)
    }
    if (observe) yield* observe(step, state)
  }
  return state
}
