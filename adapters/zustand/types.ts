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

/**
 * The first four type parameters are the host's. An app that gives any of them gets the defaults of
 * the rest, and `U` is then all that is known of the persisted state. `Inferred` tells the two cases
 * apart: it is `number` whenever the compiler infers.
 *
 * `Mos` is inferred from where the result goes, so an app may spell out its mutators with or without
 * `['carryover', never]`, which is what types the handle.
 */
export type Persist = <
  T,
  Mps extends Mutators = [],
  Mcs extends Mutators = [],
  U = T,
  Last = unknown,
  Inferred = unknown,
  Kept = unknown extends Inferred ? U : T,
  Mos extends [['zustand/persist', unknown], ...Mutators] = [
    ['zustand/persist', U],
    ['carryover', never],
    ...Mcs,
  ],
>(
  initializer: StateCreator<T, [...Mps, ['zustand/persist', unknown]], Mcs>,
  options: PersistOptions<T, U, Last, Kept> & { name: { length: Inferred } },
) => StateCreator<T, Mps, Mos>

declare module 'zustand/vanilla' {
  interface StoreMutators<S, A> {
    carryover: S & { carryover: Handle }
  }
}
