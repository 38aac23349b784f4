import { createDraft, current, enableMapSet, isDraft, isDraftable, produce } from 'immer'
import { get, isObject } from '../common/data'
import { fail } from '../common/errors'
import type { Task } from '../common/task'
import type { AnyRecipe } from './chain'
import { copyChanged } from './copyChanged'
import { refuseOtherImmers } from './otherImmers'

/** Whether `part` is in `value`. With `next` and `before`, it looks only where those two differ. */
const holds = (value: unknown, part: unknown, next?: unknown, before?: unknown): boolean => {
  if (value === part) return true
  if (!isObject(value)) return false
  if (value instanceof Map || value instanceof Set) {
    return Array.from(value as Set<unknown>).some((item) => holds(item, part))
  }
  return Object.keys(value).some((key) => {
    const [now, then] = [get(next, key), get(before, key)]
    return (!now || now !== then) && holds(value[key], part, now, then)
  })
}

/**
 * Runs a recipe, and gives a state that shares only its unchanged parts with `state`.
 *
 * The draft is made by hand, so that it outlives an `await`. It is read with `current` and never
 * finished: finishing freezes the app's constants, and revokes drafts that are still in the result
 * where a helper's `produce` has frozen the object that holds them.
 */
export function* applyRecipe(recipe: AnyRecipe, state: unknown): Task<unknown> {
  enableMapSet()
  const draft = createDraft(state as object)
  refuseOtherImmers(draft)
  let returned: unknown
  // Within another producer, a helper's `produce` leaves its result writable.
  produce({}, () => {
    returned = recipe(draft, state)
  })
  returned = yield returned
  const next = current(draft)
  const isNew = isDraftable(returned) && !isDraft(returned)
  if (isNew && !holds(draft, returned, next, state) && !holds(state, returned)) {
    fail('step-failed', { message: 'returned a new object. Change the draft, or use replace().' })
  }
  return next === state ? state : copyChanged(next, state)
}
