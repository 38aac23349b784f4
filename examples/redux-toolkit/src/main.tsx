import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { Provider } from 'react-redux'
import { PersistGate } from 'redux-persist/integration/react'
import { PackingList } from './PackingList'
import { StorageStatus } from './StorageStatus'
import { Suggestions } from './Suggestions'
import { persistor, store } from './store'
import './style.css'

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <Provider store={store}>
      <h1>Packing list</h1>
      <PersistGate persistor={persistor} loading={<p>Loading your list…</p>}>
        <PackingList />
        <Suggestions />
        <StorageStatus />
      </PersistGate>
    </Provider>
  </StrictMode>,
)
