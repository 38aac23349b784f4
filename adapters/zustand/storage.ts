import {
  createJSONStorage as hostJSONStorage,
  type PersistStorage,
  type StateStorage,
} from 'zustand/middleware'
import { type Fields, get } from '../../src/common/data'
import { fromZustand } from '../../src/common/formats'
import type { KeyValueStorage, Place, Raw } from '../../src/common/place'
import type { StoredRecord } from '../../src/common/record'
import { run, type Task } from '../../src/common/task'
import { parseJson } from '../../src/common/text'
import { sideStorageOf } from '../../src/opening/host'
import type { Options } from './host'

interface JSONOptions {
  reviver?: (key: string, value: unknown) => unknown
  replacer?: (key: string, value: unknown) => unknown
}

interface TextStorage extends JSONOptions {
  storage: KeyValueStorage
}

// Not a field of the storage: a copy made by spreading it, with its own `setItem`, must be obeyed.
const texts = /* @__PURE__ */ new WeakMap<object, TextStorage>()

const textBehind = (storage?: object): TextStorage | undefined => storage && texts.get(storage)

/** Zustand's `createJSONStorage`, except that carryover can see the stored text. */
export function createJSONStorage<S, R = unknown>(
  getStorage: () => StateStorage & { setItem(name: string, value: string): R },
  options?: JSONOptions,
): PersistStorage<S> | undefined {
  let storage: StateStorage | undefined
  try {
    storage = getStorage()
  } catch {}
  const json = storage && hostJSONStorage<S>(() => storage, options)
  if (json) texts.set(json, { ...options, storage: storage as KeyValueStorage })
  return json
}

/**
 * Lets a `PersistStorage` hold carryover's own text too. That goes inside something shaped like a
 * record, since such a storage may count on the state's fields.
 */
const holdingText = (storage: KeyValueStorage, defaults: () => unknown): KeyValueStorage => {
  function* read(key: string): Task<Raw> {
    const value: Raw = yield storage.getItem(key)
    return get(get(value, 'state'), '$carryover') ?? value
  }
  return {
    getItem: (key) => run(read(key)),
    removeItem: (key) => storage.removeItem(key),
    setItem: (key, value) =>
      storage.setItem(
        key,
        typeof value === 'string'
          ? { state: { ...(defaults() as Fields), $carryover: value }, version: 0 }
          : value,
      ),
  }
}

// The stamp goes round the app's reviver and replacer, which might turn a tag into a Date.

const decode = (raw: Raw, text?: TextStorage): StoredRecord => {
  if (!text && typeof raw !== 'string') return fromZustand(raw)
  const value = parseJson(raw)
  // The second pass keeps a reviver's failure, which a release can fix, apart from damaged text.
  return text?.reviver
    ? fromZustand({
        ...JSON.parse(`${raw}`.trim(), text.reviver),
        carryover: get(value, 'carryover'),
      })
    : { ...fromZustand(value), owned: true }
}

const encode = ({ state, version, stamp }: StoredRecord, text?: TextStorage): Raw => {
  const value = { state, version, ...(stamp && { carryover: stamp }) }
  if (!text) return value
  return stamp && text.replacer
    ? `${JSON.stringify({ state, version }, text.replacer).slice(0, -1)},"carryover":${JSON.stringify(stamp)}}`
    : JSON.stringify(value, text.replacer)
}

export const placeOf = (options: Options, defaults: () => unknown): Place => {
  const text = textBehind(options.storage)
  const open = (storage?: KeyValueStorage) =>
    storage && (text ? (textBehind(storage)?.storage ?? storage) : holdingText(storage, defaults))
  const storage = open(options.storage)
  const side = sideStorageOf(options, options.storage)
  return {
    key: options.name,
    storage,
    sideStorage: side === options.storage ? storage : open(side),
    decode: (raw) => decode(raw, text),
    encode: (record) => encode(record, text),
  }
}
