import { fail, failStep, problemOf } from '../common/errors'
import { type AnyPath, keysOf } from '../common/paths'
import type { Task } from '../common/task'
import { fillDefaults, restoreActions } from '../validation/defaults'
import { type Findings, type OnInvalid, validate } from '../validation/validate'
import type { Chain } from './chain'
import { applyRecipe } from './recipe'
import { mapParts } from './runSteps'

export interface SettleOptions {
  defaults?: unknown
  noDefaults?: readonly AnyPath[]
  /** `'skip'` runs no schema. */
  onInvalid?: OnInvalid | 'skip'
}

export interface Settled extends Findings {
  state: unknown
  /** Whether an `ensure` changed something. */
  ensured?: boolean
}

/** The chain and all that it nests, inner ones first, each with the keys that lead to its parts. */
const partsOf = (chain: Chain, keys: string[] = []): [Chain, string[]][] => [
  ...chain.nests.flatMap((nest) => partsOf(nest.chain, [...keys, ...nest.keys])),
  [chain, keys],
]

/** Whether `trail` leads inside the value at `keys`. */
const isInside = (trail: string[], keys: string[]): boolean =>
  trail.length > keys.length && keys.every((key, i) => key === '*' || key === trail[i])

/** What every load does after the steps: defaults, `ensure`, the last schema. */
export function* settle(
  root: Chain,
  stored: unknown,
  { defaults, noDefaults = [], onInvalid }: SettleOptions,
): Task<Settled> {
  const parts = partsOf(root)
  const mayFill = (trail: string[]): boolean =>
    !noDefaults.some((path) => isInside(trail, keysOf(path)))
  // Inside a part that has a schema, the schema says what is missing.
  const hasSchema = (trail: string[]): boolean =>
    parts.some(([chain, keys]) => chain.schemas[chain.version] && isInside(trail, keys))
  let state = fillDefaults(
    stored,
    defaults,
    (trail) => mayFill(trail) && !(trail.length > 1 && hasSchema(trail)),
  )
  const result: Omit<Settled, 'state'> = { repaired: [], dropped: [] }

  for (const [chain, keys] of parts) {
    for (const recipe of chain.ensures) {
      const before = state
      try {
        state = yield* mapParts(state, keys, (part) => applyRecipe(recipe, part))
      } catch (thrown) {
        failStep('ensure', thrown)
      }
      result.ensured ||= state !== before
    }
    const schema = chain.schemas[chain.version]
    if (schema && onInvalid !== 'skip') {
      try {
        state = yield* mapParts(state, keys, (part, trail) =>
          validate(schema, part, trail, defaults, mayFill, onInvalid, result),
        )
      } catch (thrown) {
        const problem = problemOf(thrown, 'invalid')
        fail(problem.code, problem)
      }
    }
  }
  return { ...result, state: restoreActions(state, defaults) }
}
