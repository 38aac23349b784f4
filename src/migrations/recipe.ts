import { enableMapSet, Immer, isDraft, isDraftable } from 'immer'
import { isObject } from '../common/data'
import { fail } from '../common/errors'
import type { Task } from '../common/task'
import type { AnyRecipe } from './chain'

// A private instance, which the app's own settings for immer do not reach.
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
    immer = new Immer()
  }
  // Freezing would reach the app's own constants when a step inserts them. With `autoFreeze: false`,
  // though, immer leaves revoked proxies behind where a part is put into two new objects. A draft
  // that is begun inside another producer is never frozen, and is always cleaned up in full.
  let draft = {}
  immer.produce({}, () => {
    draft = (immer as Immer).createDraft(state as object)
  })
  const returned: unknown = yield recipe(draft, state)
  const isNew = isDraftable(returned) && !isDraft(returned)
  const next = immer.finishDraft(draft)
  if (isNew && !holds(next, returned)) {
    fail('step-failed', { message: 'returned a new object. Change the draft, or use replace().' })
  }
  return next
}
