// Each release's store. A page runs one release, so it creates only one of them.
import { acrossTabs } from 'carryover'
import { createJSONStorage, persist } from 'carryover/zustand'
import { createStore } from 'zustand'
import { watchedStorage } from '../watchedStorage'
import { migrationsV0, migrationsV3, type migrationsV4 } from './migrations'
import {
  defaultsV0,
  defaultsV3,
  defaultsV4,
  type SettingsV0,
  type SettingsV3,
  type SettingsV4,
} from './schemas'

export const KEY = 'settings'

const options = {
  name: KEY,
  // The settings do not depend on each other, so two copies can be merged value by value.
  reconcile: 'merge',
  // After a rollback, the app starts on what it understands of the newer data.
  onNewer: 'read',
} as const

/** Dragging the slider makes dozens of changes a second. */
const SAVE_EVERY = 250

export const createStoreV0 = () =>
  createStore<SettingsV0>()(
    persist(() => defaultsV0, {
      ...options,
      storage: createJSONStorage(() => watchedStorage),
      migrations: migrationsV0,
    }),
  )

export const createStoreV3 = () =>
  createStore<SettingsV3>()(
    persist(() => defaultsV3, {
      ...options,
      storage: createJSONStorage(() => watchedStorage),
      migrations: migrationsV3,
      sync: acrossTabs(),
      saveEvery: SAVE_EVERY,
    }),
  )

export const createStoreV4 = (migrations: typeof migrationsV4) =>
  createStore<SettingsV4>()(
    persist(() => defaultsV4, {
      ...options,
      storage: createJSONStorage(() => watchedStorage),
      migrations,
      sync: acrossTabs(),
      saveEvery: SAVE_EVERY,
    }),
  )
