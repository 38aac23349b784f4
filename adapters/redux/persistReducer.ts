import type { Action as ReduxAction } from 'redux'
import { persistReducer as hostPersistReducer } from 'redux-persist'
import { guardReducer } from './guardReducer'
import type { Config } from './host'
import type { PersistConfig, PersistedReducer } from './types'

/**
 * redux-persist's `persistReducer`, which never writes over a record that it could not load. It
 * takes all of the host's options, and `migrations`. The reducer gets a `carryover` handle.
 */
export function persistReducer<
  State,
  Action extends ReduxAction = ReduxAction,
  Last = unknown,
  Kept extends string = string,
  Left extends string = string,
>(
  config: PersistConfig<NoInfer<State>, Last, Kept, Left>,
  reducer: (state: State | undefined, action: Action) => State,
): PersistedReducer<State, Action> {
  return guardReducer(
    config as Config,
    (real) => hostPersistReducer(real as never, reducer as never) as never,
  ) as never
}
