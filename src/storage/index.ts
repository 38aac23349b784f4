// All that an adapter may import of the guard.

export type { CarryoverOptions, Handle, KeyValueStorage, Report } from './api'
export { guardStore, type StoreGuard } from './guardStore'
export { type Applying, type Host, type Place, type Raw, sideStorageOf } from './host'
export { checkOptions, hostEngine } from './opening/hostEngine'
export { revert } from './revert'
