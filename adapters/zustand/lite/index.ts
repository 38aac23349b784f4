import { liteStore } from '../../../src/lite/liteStore'
import { checkLiteOptions } from '../../../src/lite/options'
import { persistWith } from '../persist'
import type { LitePersist } from './types'

export { createJSONStorage } from '../storage'
export type { PersistOptions } from './types'

/**
 * Zustand's `persist`, with `migrations` in place of `version` and `migrate`. It never writes over a
 * record that it could not load. The store gets a `carryover` handle.
 */
export const persist = /* @__PURE__ */ persistWith(liteStore, (options) =>
  checkLiteOptions(options, 'zustand'),
) as unknown as LitePersist
