import { KEY_PREFIX } from 'redux-persist'
import type { Fields } from '../../src/common/data'
import type { Place } from '../../src/common/place'
import { type StoredRecord, withoutPersist } from '../../src/common/record'
import type { Task } from '../../src/common/task'
import type { Engine } from '../../src/migrations/engine'
import { sideStorageOf } from '../../src/opening/host'
import { hostEngine } from '../../src/storage'
import { decodeFully, encoder } from './codec'
import { type Config, isPersisted, readOwn, versionOf } from './host'

const engineOf = (config: Config, version = versionOf(config)): Engine =>
  hostEngine(version, function* (record) {
    if (!config.migrate) return record?.state
    // An imported record has a version, and no `_persist` of its own.
    const stored = record?.version ?? -1
    const persist =
      record?.persist ?? (stored === -1 ? undefined : { version: stored, rehydrated: true })
    const given = record && { ...(record.state as Fields), ...(persist && { _persist: persist }) }
    return withoutPersist(yield config.migrate(given as never, version))
  })

/** The config for the app's `getStoredState`, in whose storage `read` answers for the store's own key. */
const readingOnce = (config: Config, read: () => Promise<unknown>): Config => {
  const { storage, key, keyPrefix = KEY_PREFIX } = config
  return {
    ...config,
    storage: {
      ...storage,
      getItem: (name) => (name === keyPrefix + key ? read() : storage.getItem(name)),
      setItem: (name, value) => storage.setItem(name, value),
      removeItem: (name) => storage.removeItem(name),
    },
  }
}

/** What the guard needs to know of redux-persist, beyond what a lite store does. */
export const guardFactsOf = (config: Config) => ({
  format: 'redux-persist' as const,
  hasLateSlices: true,
  defaultTimeout: 5000,
  engine: () => engineOf(config),
  isLeftOut: (name: string) => !isPersisted(config, name),
  readOwn:
    config.getStoredState &&
    function* (read?: () => Promise<unknown>): Task<StoredRecord | undefined> {
      return yield readOwn(read ? readingOnce(config, read) : config)
    },
})

export const placeOf = (config: Config, live: () => Fields): Place => {
  const { key, keyPrefix = KEY_PREFIX, storage } = config
  return {
    key: keyPrefix + key,
    storage,
    sideStorage: sideStorageOf(config, storage),
    decode: (raw) => decodeFully(raw, config),
    encode: encoder(config, live),
  }
}
