import { promising } from './besideHost'
import { delay, raise } from './timed'

// The kinds of storage in H2. Each keeps what it holds in the Map that it is given.

const over = (data) => ({
  getItem: (key) => data.get(key) ?? null,
  setItem: (key, text) => void data.set(key, text),
  removeItem: (key) => void data.delete(key),
})

const whenMissing = (answer) => (data) => ({
  ...over(data),
  getItem: (key) => (data.has(key) ? data.get(key) : answer(key)),
})

/** Each write calls off the one before it that has the same `groupOf(key)`. */
const debounced = (groupOf) => (data) => {
  const waiting = new Map()
  return {
    ...over(data),
    setItem(key, text) {
      clearTimeout(waiting.get(groupOf(key)))
      const timer = setTimeout(() => data.set(key, text), 20)
      waiting.set(groupOf(key), timer)
    },
  }
}

export const showsLate = (data) => ({
  ...over(data),
  setItem: (key, text) => void setTimeout(() => data.set(key, text), 20),
  removeItem: (key) => void setTimeout(() => data.delete(key), 20),
})

export const READ_LIMIT = 2000

export const refusesLongReads = (data) => ({
  ...over(data),
  getItem: (key) =>
    data.get(key)?.length > READ_LIMIT ? raise(new Error('Row too big')) : (data.get(key) ?? null),
})

/** A value replaces everything above it and below it on its path. */
const dotsAsPath = (data) => {
  const removeWhere = (matches) => {
    for (const key of [...data.keys()].filter(matches)) data.delete(key)
  }
  return {
    ...over(data),
    setItem(key, text) {
      removeWhere((other) => other.startsWith(`${key}.`) || key.startsWith(`${other}.`))
      data.set(key, text)
    },
    removeItem: (key) => removeWhere((other) => other === key || other.startsWith(`${key}.`)),
  }
}

/** Of two changes that overlap, the later one undoes the earlier. */
export const oneFile = (data) => {
  const rewrite = async (change) => {
    const copy = new Map(data)
    await delay(1)
    change(copy)
    data.clear()
    for (const [key, text] of copy) data.set(key, text)
  }
  return {
    getItem: async (key) => data.get(key) ?? null,
    setItem: (key, text) => rewrite((copy) => copy.set(key, text)),
    removeItem: (key) => rewrite((copy) => copy.delete(key)),
  }
}

/** Passes each key through `keyOf`, which may throw. */
const keyed = (keyOf) => (data, ownKey) => ({
  getItem: (key) => data.get(keyOf(key, ownKey)) ?? null,
  setItem: (key, text) => void data.set(keyOf(key, ownKey), text),
  removeItem: (key) => void data.delete(keyOf(key, ownKey)),
})

export const ignoresKey = keyed((_, ownKey) => ownKey)

export const refusesOtherKeys = keyed((key, ownKey) =>
  key === ownKey ? key : raise(new Error(`No route for ${key}`)),
)

/** `mayLackSideKeys` marks those where the contract lets the guard do without side records. */
export const oddStorages = [
  { name: 'throws for a missing key', make: whenMissing(() => raise(new Error('No such file'))) },
  { name: "answers a missing key with `''`", make: whenMissing(() => '') },
  { name: "answers a missing key with `'null'`", make: whenMissing(() => 'null') },
  { name: "answers a missing key with `'{}'`", make: whenMissing(() => '{}') },
  {
    name: 'rejects with no error',
    make: (data) => promising(whenMissing(() => Promise.reject())(data)),
  },
  { name: 'shows a write late', make: showsLate, mayLackSideKeys: true },
  { name: 'debounces each key', make: debounced((key) => key), mayLackSideKeys: true },
  { name: 'debounces all keys together', make: debounced(() => 'all'), mayLackSideKeys: true },
  { name: 'refuses to read a long value', make: refusesLongReads },
  { name: 'takes dots in a key as a path', make: dotsAsPath },
  { name: 'keeps all keys in one file', make: oneFile },
  { name: 'ignores the key', make: ignoresKey, mayLackSideKeys: true },
  { name: 'refuses other keys', make: refusesOtherKeys, mayLackSideKeys: true },
]

/** One of these storages over a world's data, sync or async as that world is. */
export const oddIn = (world, make) => {
  const storage = make(world.storage.data, world.key)
  return world.isAsync ? promising(storage) : storage
}
