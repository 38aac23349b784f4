import type { PersistOptions as HostOptions } from 'zustand/middleware'
import type { StateCreator, StoreMutatorIdentifier } from 'zustand/vanilla'
import type { AnyMigrations, Fitting } from '../../src/migrations/types'
import type { CarryoverOptions, Handle } from '../../src/storage/api'

/** Zustand's options, and carryover's. `Last` is the type that the chain ends in. */
export interface PersistOptions<State, Persisted = State, Last = unknown>
  extends HostOptions<State, Persisted>,
    Omit<CarryoverOptions<NoInfer<Persisted>>, 'migrations'> {
  /** The chain of steps. It sets the version. */
  migrations?: AnyMigrations<Last> & NoInfer<Fitting<Last, Persisted>>
}

type Mutators = [StoreMutatorIdentifier, unknown][]

export type Persist = <
  T,
  Mps extends Mutators = [],
  Mcs extends Mutators = [],
  U = T,
  Last = unknown,
>(
  initializer: StateCreator<T, [...Mps, ['zustand/persist', unknown]], Mcs>,
  options: PersistOptions<T, U, Last>,
) => StateCreator<T, Mps, [['zustand/persist', U], ['carryover', never], ...Mcs]>

declare module 'zustand/vanilla' {
  interface StoreMutators<S, A> {
    carryover: S & { carryover: Handle }
  }
}
