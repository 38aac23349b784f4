// The app today. Each function is one start of it.
import { configureStore, createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Report } from 'carryover'
import { persistReducer } from 'carryover/redux/lite'
import { createJSONStorage, persist } from 'carryover/zustand/lite'
import { persistStore } from 'redux-persist'
import { createStore } from 'zustand/vanilla'
import type { Disk } from './disk'
import { type Packing, packingMigrations, type Settings, settingsMigrations } from './migrations'

export interface Start {
  report: Report
  state: object
}

/** The caller prints the report, so it is not logged as well. */
const onReport = () => {}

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
      onReport,
    }),
  )
  const report = await store.carryover.whenLoaded()
  return { report, state: store.getState() }
}

type Item = Packing['items'][number]

const packing = createSlice({
  name: 'packing',
  initialState: { items: [] } as Packing,
  reducers: {
    added(state, { payload }: PayloadAction<Item>) {
      state.items.push(payload)
    },
  },
})

/** Starts the release that has these `migrations`. The user then adds `item`, if there is one. */
export async function startPacking(
  disk: Disk,
  migrations = packingMigrations,
  item?: Item,
): Promise<Start> {
  const reducer = persistReducer(
    { key: 'packing', storage: disk.async, migrations, onReport },
    packing.reducer,
  )
  const store = configureStore({
    reducer,
    middleware: (getDefault) => getDefault({ serializableCheck: false }),
  })
  persistStore(store)
  await reducer.carryover.whenLoaded()
  if (item) store.dispatch(packing.actions.added(item))
  const report = await reducer.carryover.flush()
  const { _persist, ...state } = store.getState()
  return { report, state }
}
