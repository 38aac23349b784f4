import type { PersistConfig as HostConfig, PersistState } from 'redux-persist'
import type { LiteOptions } from '../../../src/lite/options'
import type { MigrationsFor } from '../../../src/migrations/types'
import type { LiteHandle } from '../../../src/opening/report'
import type { Persisted, WiderOptions } from '../types'

/** redux-persist's options, and the lite entry's. `Last` is the type that the chain ends in. */
export interface PersistConfig<
  State,
  Last = unknown,
  Kept extends string = string,
  Left extends string = string,
> extends Omit<HostConfig<State>, keyof WiderOptions | 'version' | 'migrate'>,
    WiderOptions<Kept, Left>,
    LiteOptions<NoInfer<Persisted<State, Kept, Left>>> {
  /** The chain of steps. It sets the version. */
  migrations: MigrationsFor<Persisted<State, Kept, Left>, Last>
}

/** A reducer whose state is persisted, with its handle. */
export type PersistedReducer<State, Action> = ((
  state: (State & { _persist: PersistState }) | undefined,
  action: Action,
) => State & { _persist: PersistState }) & { carryover: LiteHandle }
