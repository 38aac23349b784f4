// The app at version 1, on plain Zustand and plain redux-persist. It knows nothing of carryover.
import { configureStore, createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { type Persistor, persistReducer, persistStore } from 'redux-persist'
import { createJSONStorage, persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import type { Disk } from './disk'

export interface SettingsV1 {
  dark: boolean
  fontSize: number
  home: string
}

export interface PackingV1 {
  todos: { text: string; done: boolean; priority: number }[]
}

export function changeSettings(disk: Disk): void {
  const store = createStore<SettingsV1>()(
    persist((): SettingsV1 => ({ dark: false, fontSize: 14, home: '' }), {
      name: 'settings',
      version: 1,
      storage: createJSONStorage(() => disk.sync),
    }),
  )
  store.setState({ dark: true, fontSize: 18, home: 'Lisbon, Portugal' })
}

export async function writePackingList(disk: Disk): Promise<void> {
  const { reducer, actions } = createSlice({
    name: 'packing',
    initialState: { todos: [] } as PackingV1,
    reducers: {
      added(state, { payload }: PayloadAction<PackingV1['todos'][number]>) {
        state.todos.push(payload)
      },
    },
  })
  const store = configureStore({
    reducer: persistReducer(
      // redux-persist never clears its timeout, which would keep the process alive.
      { key: 'packing', version: 1, storage: disk.async, timeout: 0 },
      reducer,
    ),
    middleware: (getDefault) => getDefault({ serializableCheck: false }),
  })
  const persistor = await new Promise<Persistor>((resolve) => {
    const loading: Persistor = persistStore(store, null, () => resolve(loading))
  })
  store.dispatch(actions.added({ text: 'Passport', done: true, priority: 2 }))
  store.dispatch(actions.added({ text: 'Sun hat', done: false, priority: 0 }))
  await persistor.flush()
}
