// Storages on which two tabs can write without either having seen the other's write. Each gives the
// storage as one more tab has it. `onStorageEvent` is that tab's listener.

const later = (ms, answer) => new Promise((resolve) => setTimeout(() => resolve(answer()), ms))

/** As IndexedDB at its worst: a read is answered as of its call, and a write lands later. */
const queued = (onWrite) => {
  const data = new Map()
  return () => ({
    getItem(key) {
      const text = data.get(key) ?? null
      return later(1, () => text)
    },
    setItem: (key, text) => later(2, () => onWrite(key) && data.set(key, text)),
    removeItem: (key) => later(2, () => data.delete(key)),
  })
}

/** As localStorage in several processes: each has a copy, which ignores others while it has writes on their way. */
const cached = (onWrite) => {
  const data = new Map()
  const copies = []
  const put = (map, key, text) => (text === undefined ? map.delete(key) : map.set(key, text))
  return (onStorageEvent) => {
    const own = { data: new Map(data), pending: 0, onStorageEvent }
    copies.push(own)
    const write = (key, text?) => {
      put(own.data, key, text)
      own.pending++
      later(2, () => {
        if (text !== undefined) onWrite(key)
        put(data, key, text)
        own.pending--
        for (const other of copies.filter((copy) => copy !== own && !copy.pending)) {
          put(other.data, key, text)
          other.onStorageEvent(key)
        }
      })
    }
    return { getItem: (key) => own.data.get(key) ?? null, setItem: write, removeItem: write }
  }
}

export const SHARED_STORAGES = { queued, cached }
