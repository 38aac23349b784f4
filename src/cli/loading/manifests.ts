// `createMigrate` and `adopt` hide what they were given. The app's code gets versions of them that
// remember it, so that each entry of a manifest can be checked by itself.
import { type Fields, isObject } from '../../common/data'

const given = new WeakMap<object, unknown>()

type Maker = (steps: unknown, ...rest: unknown[]) => object

const remembering =
  (make: Maker): Maker =>
  (steps, ...rest) => {
    const made = make(steps, ...rest)
    given.set(made, steps)
    return made
  }

/** The manifest or function that a result of `createMigrate` or `adopt` was made from. */
export const stepsBehind = (made?: object): unknown => made && given.get(made)

/** A package's exports, with those two replaced. */
export const withManifestsKept = (id: string, loaded: unknown): unknown => {
  if (!/^(redux-persist|carryover)(\/|$)/.test(id) || !isObject(loaded)) return loaded
  // Node gives a CommonJS module's exports as its default export.
  const common = isObject(loaded.default) && loaded.default.__esModule ? loaded.default : {}
  const all: Fields = { ...loaded, ...common }
  const names = ['createMigrate', 'adopt', ...(/createMigrate/.test(id) ? ['default'] : [])]
  const makers = names.filter((name) => typeof all[name] === 'function')
  for (const name of makers) all[name] = remembering(all[name] as Maker)
  return makers.length ? { default: all, ...all, __esModule: true } : loaded
}
