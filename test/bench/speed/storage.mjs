// Storages with no I/O, which would be the same for both contenders and hide their difference.

/** V8 builds a long string in pieces, and joins them when it is read, as a real storage must. */
const joined = (text) => {
  text.charCodeAt(0)
  return text
}

/**
 * A storage over the Map `data`. One that `copies` holds bytes, so that each read makes a new
 * string, as one from a disk or another process does.
 */
export const storageOf = (data, { async, copies } = {}) => {
  const answer = async ? (value) => Promise.resolve(value) : (value) => value
  return {
    getItem: (key) => answer(data.get(key)?.toString() ?? null),
    setItem: (key, text) => answer(void data.set(key, copies ? Buffer.from(text) : joined(text))),
    removeItem: (key) => answer(void data.delete(key)),
  }
}
