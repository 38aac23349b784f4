import { configureStore } from '@reduxjs/toolkit'
import { acrossTabs } from 'carryover'
import { persistReducer } from 'carryover/redux'
import { useDispatch, useSelector } from 'react-redux'
import { FLUSH, PAUSE, PERSIST, PURGE, persistStore, REGISTER, REHYDRATE } from 'redux-persist'
import { migrations } from './migrations'
import { rootReducer } from './rootReducer'
import { storage } from './storage'

const DAY = 24 * 60 * 60 * 1000

const reducer = persistReducer(
  {
    key: 'root',
    storage,
    migrations,
    // The config is dropped after a day, or by a release with another tag. The list stays.
    invalidate: { paths: ['config'], maxAge: DAY, tag: 'config-1' },
    // The list has one owner, so what is added while it cannot load is always merged.
    reconcile: 'merge',
    sync: acrossTabs(),
  },
  rootReducer,
)

export const store = configureStore({
  reducer,
  middleware: (getDefault) =>
    getDefault({
      serializableCheck: { ignoredActions: [FLUSH, PAUSE, PERSIST, PURGE, REGISTER, REHYDRATE] },
    }),
})

export const persistor = persistStore(store)
export const { carryover } = reducer

export const useAppDispatch = useDispatch.withTypes<typeof store.dispatch>()
export const useAppSelector = useSelector.withTypes<ReturnType<typeof store.getState>>()
