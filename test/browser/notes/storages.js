import { del, get, set } from 'idb-keyval'
import reduxStorage from 'redux-persist/es/storage'

const indexedDB = {
  getItem: async (key) => (await get(key)) ?? null,
  setItem: set,
  removeItem: del,
}

/** Each storage in the form that each host's users have it. */
export const storages = {
  IndexedDB: { Zustand: indexedDB, Redux: indexedDB },
  localStorage: { Zustand: localStorage, Redux: reduxStorage },
}
