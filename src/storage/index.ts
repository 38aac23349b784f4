// All that an adapter may import of the guard.

export type { CarryoverOptions, Handle } from './api'
export { guardStore } from './guardStore'
export { hostEngine } from './opening/hostEngine'
