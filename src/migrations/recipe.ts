import { createDraft, enableMapSet, isDraft, isDraftable, produce } from 'immer'
import { get, isObject } from '../common/data'
import { failChange } from '../common/errors'
import type { Task } from '../common/task'
import type { AnyRecipe } from './chain'
import { copyChanged } from './copyChanged'
import { contentOf, refuseOtherImmers } from './draftState'

/** Whether `part` is in `value`, outside what that shares with `before`. */
const holds = (value: unknown, part: unknown, before?: unknown): boolean => {
  if (value === part) return true
  if (!isObject(value) || contentOf(value) === before) return false
  if (value instanceof Map || value instanceof Set) {
    return Array.from(value as Set<unknown>).some((item) => holds(item, part))
  }
  return Object.keys(value).some((key) => holds(value[key], part, get(before, key)))
}

/**
 * Runs a recipe, and gives a state that shares only its unchanged parts with `state`.
 *
 * The draft is made by hand, so that it outlives an `await`. It is never finished: that would
 * freeze the app's constants, and leave revoked drafts in whatever a helper's `produce` has frozen.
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
  const isNew = isDraftable(returned) && !isDraft(returned)
  if (isNew && !holds(draft, returned, state) && !holds(state, returned)) {
    failChange('new-object')
  }
  return copyChanged(draft, state)
}
