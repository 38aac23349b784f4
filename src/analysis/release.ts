import { clone, get, isPlain, same } from '../common/data'
import type { History } from '../common/record'
import { run } from '../common/task'
import { partsOf } from '../migrations/chain'
import { survey } from '../migrations/survey'
import { fillDefaults } from '../validation/defaults'
import type { Schema } from '../validation/schema'
import { throughJson } from './encoding'
import { ask, objectsAt } from './parts'
import { build, cover } from './shapes/cover'
import { graft, type Shape } from './shapes/shape'
import { inferShape, shapeOfSchema } from './shapes/shapeOf'
import type { Store } from './trace'

/** A schema, and the keys that lead to what it describes. */
export type Rule = [Schema, string[]]

/** A store as today's code has it. */
export interface Release extends Store {
  history: History
  shape: Shape
  /** The last schema of the chain, and of each nested one. */
  rules: Rule[]
  /** A state that it could store: its defaults, if they are valid. */
  sample?: unknown
  /** For a store with no chain: whether the record at hand has been through the host's `migrate`. */
  hostSteps?: 'ran' | 'not run'
}

/** Whether a store with these schemas could have stored a state: they accept it as it is. */
export const couldStore = async (rules: Rule[], state: unknown): Promise<boolean> => {
  for (const [schema, keys] of rules) {
    for (const [part] of objectsAt(state, keys)) {
      const { output, refusals } = await ask(schema, clone(part))
      if (refusals.length || !(same(output, part) || same(throughJson(output), part))) return false
    }
  }
  return true
}

/** A state after defaults, `ensure` and, unless skipped, the schemas. Actions are left out. */
export const settled = async (store: Store, state: unknown, skip?: boolean): Promise<unknown> => {
  const onInvalid = skip ? 'skip' : 'repair'
  const result = await run(store.migrations['~engine'].settle(state, { ...store, onInvalid }))
  return fillDefaults(result.state, store.defaults, () => false)
}

/** A state that a release's schemas accept, with as much of `hint` as fits. */
export const storableLike = async (
  { shape, rules }: Pick<Release, 'shape' | 'rules'>,
  hint: unknown,
): Promise<unknown> => {
  const least = build(shape, 'least', hint)
  if (least && (await couldStore(rules, least))) return least
  for (const state of cover(shape, hint))
    if (state && (await couldStore(rules, state))) return state
}

/** @param type The state's shape where no schema describes it. By default, the defaults show that. */
export const releaseOf = async (store: Store, type?: Shape): Promise<Release> => {
  const { chain } = store.migrations['~engine']
  const rules = partsOf(chain).flatMap(({ chain: { schemas, version }, keys }): Rule[] => {
    const schema = schemas[version]
    return schema ? [[schema, keys]] : []
  })
  const defaults = fillDefaults(clone(store.defaults), store.defaults, () => false)
  const fresh = defaults && (await settled(store, defaults).catch(() => undefined))
  // JSON is how a state is stored, unless it cannot be: then the app has a serializer of its own.
  const json = fresh && throughJson(fresh)
  const stored = json && (await couldStore(rules, json)) ? json : fresh

  // JSON leaves out a default that is `undefined`, though it names a field.
  const named = withAbsent(stored ?? defaults, fresh ?? defaults)
  let shape: Shape = type ?? { inferred: true, ...inferShape(named, store.noDefaults) }
  for (const [schema, keys] of rules) {
    const described = shapeOfSchema(schema)
    if (described) shape = keys.length ? graft(shape, keys, described) : described
  }

  const release = {
    ...store,
    history: survey(chain, { version: chain.version }).history,
    shape,
    rules,
  }
  if (stored) return { ...release, sample: stored }
  return shape.inferred ? release : { ...release, sample: await storableLike(release, defaults) }
}

/** `stored`, with the fields that are `undefined` in `state`. */
const withAbsent = (stored: unknown, state: unknown): unknown =>
  isPlain(stored) && isPlain(state)
    ? Object.fromEntries(
        Object.keys(state)
          .filter((key) => typeof state[key] !== 'function')
          .map((key) => [key, withAbsent(get(stored, key), state[key])]),
      )
    : stored
