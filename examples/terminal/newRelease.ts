// The app today. Each function is one start of it.
import { configureStore } from '@reduxjs/toolkit'
import type { Report } from 'carryover'
import { persistReducer } from 'carryover/redux'
import { createJSONStorage, persist } from 'carryover/zustand'
import { persistStore } from 'redux-persist'
import { createStore } from 'zustand/vanilla'
import type { Disk } from './disk'
import { type Packing, packingMigrations, type Settings, settingsMigrations } from './migrations'

export interface Start {
  report: Report
  state: object
}

export async function startSettings(disk: Disk): Promise<Start> {
  const defaults: Settings = {
    look: { theme: 'light', fontSize: 14 },
    place: { city: '', country: '' },
  }
  const store = createStore<Settings>()(
    persist(() => defaults, {
      name: 'settings',
      storage: createJSONStorage(() => disk.sync),
      migrations: settingsMigrations,
    }),
  )
  const report = await store.carryover.whenLoaded()
  return { report, state: store.getState() }
}

export async function startPacking(disk: Disk): Promise<Start> {
  const reducer = persistReducer(
    { key: 'packing', storage: disk.async, migrations: packingMigrations },
    (state: Packing = { items: [] }) => state,
  )
  const store = configureStore({
    reducer,
    middleware: (getDefault) => getDefault({ serializableCheck: false }),
  })
  persistStore(store)
  const report = await reducer.carryover.whenLoaded()
  const { _persist, ...state } = store.getState()
  return { report, state }
}
