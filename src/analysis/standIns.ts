// Chains for stores that have none, so that one engine runs every store's records.
import { type Fields, isObject } from '../common/data'
import { type History, withoutPersist } from '../common/record'
import type { Adopted, Edit } from '../migrations/chain'
import { defineMigrations } from '../migrations/defineMigrations'
import type { AnyMigrations, Migrations } from '../migrations/types'
import type { Host } from './typeHarms'

export type Migrate = (state: unknown, version: number) => unknown

/** The step that stands for a host's `migrate`. */
export const MIGRATE = 'migrate'

const startingAt = (version: number, apply: (state: unknown, stored: number) => unknown) => {
  const edit = (stored: number): Edit => ({
    kind: 'adopted',
    apply: (state) => apply(state, stored),
  })
  const from: Adopted = {
    version,
    pending: (stored) => [{ name: MIGRATE, version, changes: [edit(stored)] }],
  }
  return defineMigrations({ from })
}

/** Runs a host's `migrate` as the host does. With none, a record stays as it is. */
export const hostChain = (host: Host, version: number, migrate?: Migrate): AnyMigrations =>
  startingAt(version, async (state, stored) => {
    if (!migrate) return state
    if (host === 'zustand') return migrate(state, Math.max(stored, 0))
    const _persist = { version: stored, rehydrated: true }
    const next = await migrate({ ...(state as Fields), _persist }, version)
    return isObject(next) ? withoutPersist(next) : next
  })

/** A chain with the names and versions of one that could not be loaded. Its steps do nothing. */
export const idleChain = (
  { from, steps, nested = {} }: History,
  withdrawn: string[] = [],
): AnyMigrations => {
  let chain: Migrations<unknown> =
    from < 0 ? startingAt(from, (state) => state) : defineMigrations({ from, withdrawn })
  for (const [name, version, compatible] of steps) chain = chain.step({ name, version, compatible })
  for (const [name, part] of Object.entries(nested)) {
    chain = chain.nest(name as never, idleChain(part), { name }) as unknown as typeof chain
  }
  return chain
}
