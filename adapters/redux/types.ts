import type { PersistConfig as HostConfig, PersistState } from 'redux-persist'
import type { MigrationsFor } from '../../src/migrations/types'
import type { CarryoverOptions, Handle } from '../../src/storage'

/** What the filters leave of the state. Where they are not literal, that may be any of it. */
export type Persisted<State, Kept extends string, Left extends string> = Omit<
  string extends Kept ? State : Pick<State, Kept & keyof State>,
  '_persist' | (string extends Left ? never : Left)
>

/** The host's options whose own types are too narrow, or say too little. */
export interface WiderOptions<Kept = string, Left = string> {
  whitelist?: readonly Kept[]
  blacklist?: readonly Left[]
  serialize?: boolean | ((value: never) => unknown)
  deserialize?: boolean | ((value: never) => unknown)
  /** Milliseconds to wait for the read: 5000 by default, and no limit with `null` or 0. */
  timeout?: number | null
}

/** redux-persist's options, and carryover's. `Last` is the type that the chain ends in. */
export interface PersistConfig<
  State,
  Last = unknown,
  Kept extends string = string,
  Left extends string = string,
> extends Omit<HostConfig<State>, keyof WiderOptions>,
    WiderOptions<Kept, Left>,
    Omit<CarryoverOptions<NoInfer<Persisted<State, Kept, Left>>>, 'migrations'> {
  /** The chain of steps. It sets the version. */
  migrations?: MigrationsFor<Persisted<State, Kept, Left>, Last>
}

/** A reducer whose state is persisted, with its handle. */
export type PersistedReducer<State, Action> = ((
  state: (State & { _persist: PersistState }) | undefined,
  action: Action,
) => State & { _persist: PersistState }) & { carryover: Handle }
