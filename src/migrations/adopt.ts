import { type Fields, isBranch } from '../common/data'
import { mistake } from '../common/errors'
import { withoutPersist } from '../common/record'
import { run, type Task } from '../common/task'
import type { Adopted, Edit, Step } from './chain'
import { runAdopted, runAndHandOn } from './runAdopted'
import type { AdoptedSteps } from './types'

/** A redux-persist manifest: a step for each version. */
type Manifest = Record<string | number, (state: never) => unknown>

/** Zustand's `migrate` option. As a method, it may declare any type for `state`. */
type Migrate = { migrate(state: unknown, version: number): unknown }['migrate']

const stepOf = (
  version: number,
  kind: Edit['kind'],
  task: (state: Fields) => Task<unknown>,
): Step => ({
  name: `adopted-${version}`,
  version,
  changes: [{ kind, apply: (state) => run(task(state as Fields)) }],
})

/** The steps of a manifest that lie between two versions. They see `_persist`, as on the host. */
const pendingOf = (manifest: Manifest, from: number, to: number, persist?: Fields): Step[] =>
  Object.keys(manifest)
    .filter((key) => +key > from && +key <= to)
    .sort((a, b) => +a - +b)
    .map((key, i, keys) =>
      stepOf(+key, i ? 'replace' : 'adopted', function* (state) {
        const migrate = (given: Fields) => manifest[key]?.(given as never)
        if (!i) state._persist = { version: from, rehydrated: true, ...persist }
        return i < keys.length - 1
          ? yield* runAndHandOn(migrate, state, keys.length)
          : withoutPersist(yield* runAdopted(migrate, state))
      }),
    )

/** redux-persist passes over such an entry in silence, which is how a forgotten `version` goes unseen. */
const warnOfUnreached = (manifest: Manifest, version: number): void => {
  try {
    if (process.env.NODE_ENV === 'production') return
    for (const key of Object.keys(manifest).filter((each) => +each > version)) {
      console.warn(
        `carryover: The manifest's entry ${key} never runs, since adopt() was given version ${version}. Pass ${key} if it should run, or remove the entry.`,
      )
    }
  } catch {
    // A page with no bundler has no `process`.
  }
}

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
  if (typeof steps !== 'function') warnOfUnreached(steps, version)
  const adopted: Adopted = {
    version,
    pending(stored, persist) {
      if (typeof steps !== 'function') return pendingOf(steps, stored, version, persist)
      // Zustand's oldest version is 0, where redux-persist's is -1.
      const migrate = (state: Fields) => steps(state, stored === -1 ? 0 : stored)
      return [stepOf(version, 'adopted', (state) => runAdopted(migrate, state))]
    },
  }
  return adopted
}
