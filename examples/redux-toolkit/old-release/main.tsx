// The app at version 1, on plain redux-persist. It is here to leave a real old record behind.
import { configureStore, createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { createRoot } from 'react-dom/client'
import { persistReducer, persistStore } from 'redux-persist'
import type { StateV1 } from '../src/manifest'
import { storage } from '../src/storage'
import '../src/style.css'

const { reducer, actions } = createSlice({
  name: 'list',
  initialState: { todos: [], hideDone: false } as StateV1,
  reducers: { replaced: (_, { payload }: PayloadAction<StateV1>) => payload },
})

async function storeAndUpdate(): Promise<void> {
  await storage.removeItem('persist:root')
  const store = configureStore({
    reducer: persistReducer({ key: 'root', version: 1, storage }, reducer),
    middleware: (getDefault) => getDefault({ serializableCheck: false }),
  })
  const persistor = persistStore(store, null, async () => {
    const todos = [
      { text: 'Passport', done: true },
      { text: 'Sun hat', done: false },
      { text: 'Map of Lisbon', done: false },
    ]
    store.dispatch(actions.replaced({ todos, hideDone: false }))
    await persistor.flush()
    location.assign('../')
  })
}

createRoot(document.getElementById('root') as HTMLElement).render(
  <>
    <h1>The old release</h1>
    <p>
      This stores a version 1 list with plain redux-persist, in place of your list. Then it opens
      today’s release, which upgrades it.
    </p>
    <button type="button" onClick={storeAndUpdate}>
      Store an old list and update
    </button>
  </>,
)
