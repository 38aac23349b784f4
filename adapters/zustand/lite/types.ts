import type { PersistOptions as HostOptions } from 'zustand/middleware'
import type { StateCreator } from 'zustand/vanilla'
import type { LiteOptions } from '../../../src/lite/options'
import type { MigrationsFor } from '../../../src/migrations/types'
import type { LiteHandle } from '../../../src/opening/report'
import type { DefaultKept, Known, Mutators, Partialize } from '../types'

/** Zustand's options, and the lite entry's. The type parameters are those of the full entry. */
export interface PersistOptions<
  State,
  Persisted = State,
  Last = unknown,
  Kept = Persisted,
  Checked = Kept,
> extends Omit<HostOptions<State, Persisted>, 'partialize' | 'version' | 'migrate'>,
    LiteOptions<NoInfer<Known<Kept, State>>> {
  /** Filters what is saved. */
  partialize?: Partialize<State, Persisted, Kept, Checked>
  /** The chain of steps. It sets the version. */
  migrations: MigrationsFor<Checked, Last>
  timeout?: undefined
}

/** As the full entry's `persist`, with `['carryover/lite', never]` for the smaller handle. */
export type LitePersist = <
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
    ['carryover/lite', never],
    ...Mcs,
  ],
>(
  initializer: StateCreator<T, [...Mps, ['zustand/persist', unknown]], Mcs>,
  options: PersistOptions<T, U, Last, Kept, Checked> & { [Option in Given]?: unknown },
) => StateCreator<T, Mps, Mos>

declare module 'zustand/vanilla' {
  interface StoreMutators<S, A> {
    'carryover/lite': S & { carryover: LiteHandle }
  }
}
