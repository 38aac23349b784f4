import { isBranch, isObject } from '../common/data'
import { fail, failChange, unlessNoProcess } from '../common/errors'
import type { Trail } from './chain'

/** Whether this may hold data that no path reaches: a Map, a Set, or one of the app's own classes. */
export const isInstance = (value: unknown): boolean =>
  isObject(value) && !(value instanceof Date) && !isBranch(value)

/** Passing over it would leave its data in the old shape, under the new version. */
export const refuseInstance = (trail: Trail): never => {
  try {
    if (process.env.NODE_ENV !== 'production') {
      const message = `met an instance of a class at ${trail.join('.') || 'the root'}. Use a recipe.`
      fail('step-failed', { message })
    }
  } catch (thrown) {
    unlessNoProcess(thrown)
  }
  return failChange('instance')
}
