import { type AnyPath, keysOf } from '../common/paths'
import type { Schema } from '../validation/schema'
import type { Adopted, AnyChange, AnyRecipe, Chain, Step } from './chain'
import { type Engine, engineOf } from './engine'
import { checkChain } from './mistakes'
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

const build = (chain: Chain, before?: Chain): Builder => {
  checkChain(chain, before)
  const extend = (more: Partial<Chain>) => build({ ...chain, ...more }, chain)
  return {
    version: chain.version,
    '~engine': engineOf(chain),
    step(options, ...changes) {
      const given = typeof options === 'object' ? options : { name: options }
      const { name = '', version = Math.floor(chain.version) + 1 } = given
      return extend({ version, steps: [...chain.steps, { ...given, name, version, changes }] })
    },
    nest(path, migrations, { name = keysOf(path).join('.') } = {}) {
      const nest = { name, keys: keysOf(path), chain: migrations?.['~engine']?.chain }
      return extend({ nests: [...chain.nests, nest] })
    },
    ensure: (recipe) => extend({ ensures: [...chain.ensures, recipe] }),
    validate: (schema) => extend({ schemas: { ...chain.schemas, [chain.version]: schema } }),
  }
}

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
  const empty = { steps: [], nests: [], ensures: [], schemas: {} }
  return build({ from: version, version, adopted, withdrawn, ...empty }) as unknown as Migrations<T>
}
