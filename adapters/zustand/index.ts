export { persist } from './persist'
export { createJSONStorage } from './storage'
export type { PersistOptions } from './types'
