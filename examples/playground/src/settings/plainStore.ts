import { createStore } from 'zustand'
import { createJSONStorage, persist } from 'zustand/middleware'
import { watchedStorage } from '../watchedStorage'
import { migratePlain, type PlainStep } from './plainMigrations'

export const PLAIN_KEY = 'plain-settings'

/** The same settings on Zustand's own `persist`, under a key of their own. */
export const createPlainStore = <Settings>(defaults: Settings, steps: PlainStep[]) =>
  createStore<Settings>()(
    persist(() => defaults, {
      name: PLAIN_KEY,
      storage: createJSONStorage(() => watchedStorage),
      version: steps.length,
      migrate: (stored, version) => migratePlain(steps, stored, version) as Settings,
    }),
  )
