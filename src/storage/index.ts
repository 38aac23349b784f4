// All that an adapter may import of the guard.

export type { CarryoverOptions, Handle } from './api'
export { guardStore } from './guardStore'
export type { Host } from './host'
export { hostEngine } from './opening/hostEngine'
