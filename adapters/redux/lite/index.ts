export { persistCombineReducers } from './persistCombineReducers'
export { persistReducer } from './persistReducer'
export type { PersistConfig, PersistedReducer } from './types'
