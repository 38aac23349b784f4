import type { PersistOptions as HostOptions } from 'zustand/middleware'
import type { StateCreator, StoreMutatorIdentifier } from 'zustand/vanilla'
import type { MigrationsFor } from '../../src/migrations/types'
import type { CarryoverOptions, Handle } from '../../src/storage'

/** `Kept`, or the whole state where that is not known. */
export type Known<Kept, State> = unknown extends Kept ? State : Kept

/** Anything, until the compiler has read `partialize`, which another option's error must not blame. */
type Unread<Checked> = unknown extends Checked ? unknown : never

export type Partialize<State, Persisted, Kept, Checked> = ((
  state: State,
) => Persisted | Unread<Checked>) &
  ((state: State) => Kept) &
  ((state: State) => Checked)

/**
 * Zustand's options, and carryover's. `Last` is the type that the chain ends in.
 *
 * `Kept` and `Checked` are both what `partialize` gives. `Persisted` is `unknown` as soon as a
 * storage of unknown type is passed, and `Kept` as soon as a callback stands before `partialize`.
 */
export interface PersistOptions<
  State,
  Persisted = State,
  Last = unknown,
  Kept = Persisted,
  Checked = Kept,
> extends Omit<HostOptions<State, Persisted>, 'partialize'>,
    Omit<CarryoverOptions<NoInfer<Known<Kept, State>>>, 'migrations'> {
  /** Filters what is saved. */
  partialize?: Partialize<State, Persisted, Kept, Checked>
  /** The chain of steps. It sets the version. */
  migrations?: MigrationsFor<Checked, Last>
}

export type Mutators = [StoreMutatorIdentifier, unknown][]

/**
 * The persisted state where `partialize` has not told it. `Given` is the names of the options.
 *
 * There are none if the app gives type arguments, since nothing is inferred then. And the compiler
 * checks a call once before it reads `partialize`: no chain must be refused that early.
 */
export type DefaultKept<T, U, Given> = [Given] extends [never]
  ? U
  : 'partialize' extends Given
    ? unknown
    : T

/**
 * The first four type parameters are the host's.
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
  Given extends keyof PersistOptions<T> = never,
  Kept = DefaultKept<T, U, Given>,
  Checked = DefaultKept<T, U, Given>,
  Mos extends [['zustand/persist', unknown], ...Mutators] = [
    ['zustand/persist', U],
    ['carryover', never],
    ...Mcs,
  ],
>(
  initializer: StateCreator<T, [...Mps, ['zustand/persist', unknown]], Mcs>,
  options: PersistOptions<T, U, Last, Kept, Checked> & { [Option in Given]?: unknown },
) => StateCreator<T, Mps, Mos>

declare module 'zustand/vanilla' {
  interface StoreMutators<S, A> {
    carryover: S & { carryover: Handle }
  }
}
