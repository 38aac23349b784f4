import type { PersistOptions as HostOptions } from 'zustand/middleware'
import type { StateCreator, StoreMutatorIdentifier } from 'zustand/vanilla'
import type { AnyMigrations, Fitting } from '../../src/migrations/types'
import type { CarryoverOptions, Handle } from '../../src/storage/api'

/**
 * Zustand's options, and carryover's. `Last` is the type that the chain ends in. `Kept` is what
 * `partialize` gives: `Persisted` is `unknown` as soon as a storage of unknown type is passed.
 */
export interface PersistOptions<State, Persisted = State, Last = unknown, Kept = Persisted>
  extends Omit<HostOptions<State, Persisted>, 'partialize'>,
    Omit<CarryoverOptions<NoInfer<Kept>>, 'migrations'> {
  /** Filters what is saved. */
  partialize?: ((state: State) => Persisted) & ((state: State) => Kept)
  /** The chain of steps. It sets the version. */
  migrations?: AnyMigrations<Last> & NoInfer<Fitting<Last, Kept>>
}

type Mutators = [StoreMutatorIdentifier, unknown][]

export type Persist = <
  T,
  Mps extends Mutators = [],
  Mcs extends Mutators = [],
  U = T,
  Last = unknown,
  Kept = T,
>(
  initializer: StateCreator<T, [...Mps, ['zustand/persist', unknown]], Mcs>,
  options: PersistOptions<T, U, Last, Kept>,
) => StateCreator<T, Mps, [['zustand/persist', U], ['carryover', never], ...Mcs]>

declare module 'zustand/vanilla' {
  interface StoreMutators<S, A> {
    carryover: S & { carryover: Handle }
  }
}
