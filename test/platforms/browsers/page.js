// What a test can call in a tab.
import { acrossTabs } from 'carryover'
import { del, get, set } from 'idb-keyval'
import { start } from '../releases.js'

const STORAGES = {
  localStorage,
  IndexedDB: { getItem: async (key) => (await get(key)) ?? null, setItem: set, removeItem: del },
}

let app

globalThis.commands = {
  async start({ storage, isSynced, ...options }) {
    const sync = isSynced && { sync: acrossTabs() }
    app = await start({ ...options, ...sync, storage: STORAGES[storage] })
    return app.see()
  },
  async change(fields) {
    await app.change(fields)
    return app.see()
  },
  see: () => app.see(),
  /** Fills localStorage until the browser refuses one more character. */
  fill() {
    // The keys come first, since they take room too.
    const sizes = Array.from({ length: 24 }, (_, i) => 2 ** (23 - i))
    for (const size of sizes) localStorage.setItem(`filler-${size}`, '')
    for (const size of sizes) {
      try {
        localStorage.setItem(`filler-${size}`, 'x'.repeat(size))
      } catch (error) {
        if (error.name !== 'QuotaExceededError') throw error
      }
    }
  },
  free() {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith('filler')) localStorage.removeItem(key)
    }
  },
}
