import { type Fields, isBranch } from '../common/data'
import { mistake } from '../common/errors'
import { withoutPersist } from '../common/record'
import { isThenable, type MaybePromise } from '../common/task'
import type { Adopted, Edit, Step } from './chain'
import type { AdoptedSteps } from './types'

/** A redux-persist manifest: a step for each version. */
type Manifest = Record<string | number, (state: never) => unknown>

/** Zustand's `migrate` option. As a method, it may declare any type for `state`. */
type Migrate = { migrate(state: unknown, version: number): unknown }['migrate']

/** An existing step may mutate, return, or both, at once or later. */
const edit = (step: (state: Fields) => unknown, finish = (state: unknown) => state): Edit => ({
  kind: 'adopted',
  apply(state): MaybePromise<unknown> {
    const done = (result: unknown) => finish(result === undefined ? state : result)
    const result = step(state as Fields)
    return isThenable(result) ? result.then(done) : done(result)
  },
})

/**
 * Makes an app's existing steps the start of a chain, unchanged: a redux-persist manifest (the
 * object, not the result of `createMigrate`), or a whole Zustand `migrate`.
 *
 * @param version The version that those steps lead to: the store's present `version` option.
 * @example defineMigrations<V7>({ from: adopt(manifest, 7) })
 */
export function adopt(steps: Manifest | Migrate, version: number): AdoptedSteps {
  if (!Number.isFinite(version) || !(typeof steps === 'function' || isBranch(steps))) {
    mistake('adopt() takes a manifest or a migrate function, and the version that it leads to.')
  }
  // That function takes the version to go to, not the stored one, so it would run old steps again.
  // Only its source tells it from a Zustand `migrate`.
  if (typeof steps === 'function' && /_persist\.version.*Promise\.reject/s.test(`${steps}`)) {
    mistake('adopt() takes the manifest itself. Leave out createMigrate().')
  }
  const step = (to: number, change: Edit): Step => ({
    name: `adopted-${to}`,
    version: to,
    changes: [change],
  })
  const adopted: Adopted = {
    version,
    pending(stored, persist) {
      if (typeof steps === 'function') {
        // Zustand's oldest version is 0, where redux-persist's is -1.
        const from = stored === -1 ? 0 : stored
        return [
          step(
            version,
            edit((state) => steps(state, from)),
          ),
        ]
      }
      return Object.keys(steps)
        .filter((key) => +key > stored && +key <= version)
        .sort((a, b) => +a - +b)
        .map((key, i, keys) => {
          const migrate = (state: Fields) => {
            if (!i) state._persist = { version: stored, rehydrated: true, ...persist }
            return steps[key]?.(state as never)
          }
          return step(+key, edit(migrate, i === keys.length - 1 ? withoutPersist : undefined))
        })
    },
  }
  return adopted
}
