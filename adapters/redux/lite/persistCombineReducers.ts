import type { Action as ReduxAction } from 'redux'
import { persistCombineReducers as hostPersistCombineReducers } from 'redux-persist'
import type { Config } from '../host'
import { liteReducer } from './liteReducer'
import type { PersistConfig, PersistedReducer } from './types'

/** redux-persist's `persistCombineReducers`, with all that the lite `persistReducer` adds. */
export function persistCombineReducers<
  State,
  Action extends ReduxAction = ReduxAction,
  Last = unknown,
  Kept extends string = string,
  Left extends string = string,
>(
  config: PersistConfig<NoInfer<State>, Last, Kept, Left>,
  reducers: { [Key in keyof State]: (state: State[Key] | undefined, action: Action) => State[Key] },
): PersistedReducer<State, Action> {
  return liteReducer(
    config as Config,
    (real) => hostPersistCombineReducers(real as never, reducers as never) as never,
  ) as never
}
