// The `storage` event tells only other tabs of a write, and this page shows its own writes too.
const listeners = new Set<() => void>()

function announce(): void {
  for (const listener of listeners) listener()
}

window.addEventListener('storage', announce)

/** `localStorage`, with writes that the page can follow. An app has no need of this. */
export const watchedStorage = {
  getItem: (key: string) => localStorage.getItem(key),
  setItem(key: string, text: string) {
    localStorage.setItem(key, text)
    announce()
  },
  removeItem(key: string) {
    localStorage.removeItem(key)
    announce()
  },
}

export function watchStorage(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}
