import type { PersistStorage, StateStorage, StorageValue } from 'zustand/middleware'
import { run, type Task } from '../../src/common/task'
import { createJSONStorage } from './storage'

/** What Zustand 4 takes in place of `storage`, and Zustand 5 ignores. */
export interface OldOptions {
  getStorage?(): StateStorage
  serialize?(value: StorageValue<unknown>): unknown
  deserialize?(text: string): unknown
}

/** The `storage` that those options amount to. Both functions may be async. */
const storageFrom = ({
  getStorage = () => localStorage,
  serialize,
  deserialize,
}: OldOptions): PersistStorage<unknown> | undefined => {
  const json = createJSONStorage(getStorage)
  if (!json || !(serialize ?? deserialize)) return json
  const storage = getStorage()
  function* read(name: string): Task<unknown> {
    const text: string | null = yield storage.getItem(name)
    return text && (yield (deserialize ?? JSON.parse)(text))
  }
  function* write(name: string, value: StorageValue<unknown>): Task {
    yield storage.setItem(name, yield (serialize ?? JSON.stringify)(value))
  }
  return {
    ...json,
    getItem: (name) => run(read(name)) as never,
    setItem: (name, value) => run(write(name, value)),
  }
}

/** What those options make of `storage`, if the store is of Zustand 4, the last to have `destroy`. */
export const oldStorageOf = (store: object, options: OldOptions) =>
  'destroy' in store && (options.getStorage ?? options.serialize ?? options.deserialize)
    ? { storage: storageFrom(options) }
    : {}
