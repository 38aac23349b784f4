import { del, get, set } from 'idb-keyval'

/** IndexedDB, in the form that redux-persist takes. */
export const storage = {
  getItem: (key: string) => get<string>(key),
  setItem: (key: string, text: string) => set(key, text),
  removeItem: (key: string) => del(key),
}
