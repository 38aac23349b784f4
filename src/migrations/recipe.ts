import { enableMapSet, Immer, isDraft } from 'immer'
import { isObject } from '../common/data'
import { fail } from '../common/errors'
import type { Task } from '../common/task'
import type { AnyRecipe } from './chain'

// A private instance: auto-freeze would freeze the app's own constants when a step inserts them.
let immer: Immer | undefined

const holds = (value: unknown, part: unknown): boolean =>
  value === part ||
  (isObject(value) &&
    (value instanceof Map || value instanceof Set ? [...value] : Object.values(value)).some(
      (item) => holds(item, part),
    ))

/** Runs a recipe. A draft made by hand, unlike `produce`, outlives an `await`. */
export function* applyRecipe(recipe: AnyRecipe, state: unknown): Task<unknown> {
  if (!immer) {
    enableMapSet()
    immer = new Immer({ autoFreeze: false })
  }
  const draft = immer.createDraft(state as object)
  const returned: unknown = yield recipe(draft, state)
  const isNew = isObject(returned) && !isDraft(returned)
  const next = immer.finishDraft(draft)
  if (isNew && !holds(next, returned)) {
    fail('step-failed', { message: 'returned a new object. Change the draft, or use replace().' })
  }
  return next
}
