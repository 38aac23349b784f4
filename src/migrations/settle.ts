import { same } from '../common/data'
import { fail, failStep, problemOf } from '../common/errors'
import { type AnyPath, keysOf, startsWith } from '../common/paths'
import type { Task } from '../common/task'
import { fillDefaults, restoreActions } from '../validation/defaults'
import { type Answer, check, pathsOf, type Schema } from '../validation/schema'
import { type Findings, type OnInvalid, validate } from '../validation/validate'
import { type Chain, type Part, partsOf } from './chain'
import { applyRecipe } from './recipe'
import { mapParts } from './runSteps'

export interface SettleOptions {
  defaults?: unknown
  noDefaults?: readonly AnyPath[]
  /** The deeper defaults that the state lacked when it was saved. */
  absent?: string[][]
  /** `'skip'` runs no schema. */
  onInvalid?: OnInvalid | 'skip'
}

export interface Settled extends Findings {
  state: unknown
  /** What the schema was given. */
  input: unknown
  /** Whether an `ensure` changed something. */
  ensured?: boolean
}

/** Whether `trail` leads inside the value at `keys`. */
const isInside = (trail: string[], keys: string[]): boolean =>
  trail.length > keys.length && startsWith(trail, keys)

const lastSchema = ({ chain }: Part) => chain.schemas[chain.version]

/**
 * Asks the schemas of all parts as if they were one, inner ones first. Repair then sees the whole
 * record: it can remove a part that is past repair, and weigh that against everything else.
 */
function* askParts(parts: Part[], input: unknown): Task<Answer> {
  let value = input
  let cause: unknown
  const refused: string[][] = []
  function* askPart(part: Part, item: unknown, trail: string[]): Task<unknown> {
    const verdict = yield* check(lastSchema(part) as Schema, item)
    if (!verdict.issues) return verdict.value
    cause ??= verdict.cause ?? verdict.issues
    for (const keys of pathsOf(verdict.issues)) refused.push([...trail, ...keys])
    return item
  }
  for (const part of parts) {
    // Whether a part may be absent or null is for its parent to say.
    value = yield* mapParts(
      value,
      part.keys,
      (item, trail) => askPart(part, item, trail),
      (item) => item != null,
    )
    if (refused.length) return { refused, cause }
  }
  return { value }
}

function* ensure(parts: Part[], given: unknown): Task<unknown> {
  let state = given
  try {
    for (const { chain, keys } of parts) {
      for (const recipe of chain.ensures) {
        state = yield* mapParts(state, keys, (part) => applyRecipe(recipe, part))
      }
    }
  } catch (thrown) {
    failStep('ensure', thrown)
  }
  return state
}

/** What every load does after the steps: defaults, `ensure`, the last schema. */
export function* settle(
  root: Chain,
  stored: unknown,
  { defaults, noDefaults = [], absent = [], onInvalid }: SettleOptions,
): Task<Settled> {
  // Inner ones first, so that a parent sees its parts as they will be.
  const parts = partsOf(root).reverse()
  const checked = parts.filter(lastSchema)
  const mayFill = (trail: string[]): boolean =>
    !noDefaults.some((path) => isInside(trail, keysOf(path)))
  const deleted = new Set(absent.map((keys) => keys.join('.')))
  // Inside a part that has a schema, the schema says what is missing.
  const filled = fillDefaults(
    stored,
    defaults,
    (trail) =>
      mayFill(trail) &&
      !deleted.has(trail.join('.')) &&
      !(trail.length > 1 && checked.some(({ keys }) => isInside(trail, keys))),
  )
  let state = yield* ensure(parts, filled)
  // By value: `draft.tabs = draft.tabs.filter(...)` must not cost a write at every start.
  const result = {
    repaired: [],
    dropped: [],
    refused: [],
    input: state,
    ensured: !same(state, filled),
  }

  if (checked.length && onInvalid !== 'skip') {
    try {
      state = yield* validate(
        (value) => askParts(checked, value),
        state,
        defaults,
        mayFill,
        onInvalid,
        result,
        stored,
        (repaired) => ensure(parts, repaired),
      )
    } catch (thrown) {
      const problem = problemOf(thrown, 'invalid')
      if (problem.code === 'step-failed' && !problem.step) failStep('validate', thrown)
      fail(problem.code, problem)
    }
  }
  return { ...result, state: restoreActions(state, defaults) }
}
