export { persist } from './full'
export { createJSONStorage } from './storage'
export type { PersistOptions } from './types'
