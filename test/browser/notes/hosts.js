// A list of notes on each host. `isPlain` chooses the host's own import in place of carryover's.
// An app that `isEager` changes its state before the load has ended.
import * as guardedRedux from 'carryover/redux'
import * as guardedZustand from 'carryover/zustand'
import { legacy_createStore } from 'redux'
import * as plainRedux from 'redux-persist'
import * as plainZustand from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'

const withNote = (state, note) => ({ ...state, notes: [...state.notes, note] })

async function Zustand({ isPlain, isEager, key, storage, defaults, options }) {
  const { persist, createJSONStorage } = isPlain ? plainZustand : guardedZustand
  let store
  await new Promise((resolve) => {
    store = createStore(
      persist(() => defaults, {
        name: key,
        storage: createJSONStorage(() => storage),
        onRehydrateStorage: () => resolve,
        ...options,
      }),
    )
    if (isEager) store.setState({ notes: [] })
  })
  return {
    handle: store.carryover,
    state: store.getState,
    add: (note) => void store.setState((state) => withNote(state, note)),
  }
}

async function Redux({ isPlain, isEager, key, storage, defaults, options }) {
  const { persistReducer } = isPlain ? plainRedux : guardedRedux
  const reducer = persistReducer(
    { key, keyPrefix: '', storage, ...options },
    (state = defaults, { type, note }) => (type === 'add' ? withNote(state, note) : state),
  )
  const store = legacy_createStore(reducer)
  await new Promise((resolve) => {
    plainRedux.persistStore(store, null, resolve)
    if (isEager) store.dispatch({ type: 'add', note: 'Early' })
  })
  return {
    handle: reducer.carryover,
    state: store.getState,
    add: (note) => void store.dispatch({ type: 'add', note }),
  }
}

export const hosts = { Zustand, Redux }
