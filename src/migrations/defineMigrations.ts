import { mistake } from '../common/errors'
import { type AnyPath, keysOf } from '../common/paths'
import type { Schema } from '../validation/schema'
import type { Adopted, AnyChange, AnyRecipe, Chain, Step } from './chain'
import { type Engine, engineOf } from './engine'
import type { AdoptedSteps, Migrations } from './types'

type StepOptions = Partial<Omit<Step, 'changes'>>

/** `Migrations`, without the types that follow the state from step to step. */
interface Builder {
  version: number
  '~engine': Required<Engine>
  step(options: string | StepOptions, ...changes: AnyChange[]): Builder
  nest(path: AnyPath, migrations: Builder, options?: { name?: string }): Builder
  ensure(recipe: AnyRecipe): Builder
  validate(schema: Schema): Builder
}

const build = (chain: Chain): Builder => ({
  version: chain.version,
  '~engine': engineOf(chain),
  step(options, ...changes) {
    const given = typeof options === 'object' ? options : { name: options }
    const { name = '', version = Math.floor(chain.version) + 1 } = given
    if (typeof name !== 'string' || !name || chain.steps.some((step) => step.name === name)) {
      mistake(`Step "${name}" needs a name of its own. Rename the new step.`)
    }
    if (chain.withdrawn.includes(name)) {
      mistake(`Step "${name}" is listed in \`withdrawn\`. Give the new step another name.`)
    }
    if (!(Number.isFinite(version) && version > chain.version)) {
      mistake(`Step "${name}" needs a version above ${chain.version}.`)
    }
    // A recipe and an edit both have `apply`.
    if (!changes.every((change) => change?.apply)) {
      mistake(`Step "${name}" takes recipes, field changes or replace().`)
    }
    return build({
      ...chain,
      version,
      steps: [...chain.steps, { ...given, name, version, changes }],
    })
  },
  nest(path, migrations, { name = keysOf(path).join('.') } = {}) {
    if (chain.nests.some((nest) => nest.name === name)) {
      mistake(`Part "${name}" needs a name of its own. Nest it once.`)
    }
    const inner = migrations?.['~engine']?.chain ?? mistake('nest() takes a path and a chain.')
    const nest = { name, keys: keysOf(path), chain: inner }
    return build({ ...chain, nests: [...chain.nests, nest] })
  },
  ensure(recipe) {
    if (typeof recipe !== 'function') mistake('ensure() takes a recipe.')
    return build({ ...chain, ensures: [...chain.ensures, recipe] })
  },
  validate(schema) {
    if (typeof schema !== 'function' && !schema?.['~standard']) {
      mistake('validate() takes a Standard Schema or a function.')
    }
    return build({ ...chain, schemas: { ...chain.schemas, [chain.version]: schema } })
  },
})

/**
 * Starts a chain of steps. `T` is the stored state at version `from`, which is 0 by default.
 *
 * @example
 * const migrations = defineMigrations<{ dark: boolean }>()
 *   .step('group-look', rename('dark', 'look.dark'))
 */
export function defineMigrations<T>({
  from = 0,
  withdrawn = [],
}: {
  /** The oldest version that the chain upgrades, or the app's earlier steps, from `adopt`. */
  from?: number | AdoptedSteps
  /** Steps that were taken out again. A record that has had one loads as if it had not. */
  withdrawn?: readonly string[]
} = {}): Migrations<T> {
  const adopted = typeof from === 'object' ? (from as Adopted) : undefined
  const version = adopted?.version ?? (from as number)
  if (!(Number.isFinite(version) && version >= (adopted ? -1 : 0))) {
    mistake('`from` needs a version of 0 or more.')
  }
  if (!(Array.isArray(withdrawn) && withdrawn.every((name) => typeof name === 'string'))) {
    mistake('`withdrawn` takes a list of step names.')
  }
  const empty = { steps: [], nests: [], ensures: [], schemas: {} }
  return build({ from: version, version, adopted, withdrawn, ...empty }) as unknown as Migrations<T>
}
