import { KEY_PREFIX } from 'redux-persist'
import type { Fields } from '../../src/common/data'
import { withoutPersist } from '../../src/common/record'
import type { Engine } from '../../src/migrations/engine'
import { type Host, hostEngine } from '../../src/storage'
import { type Config, done, readOwn, versionOf } from './host'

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

/** The part of a `Host` that follows from the config alone. */
export const hostOf = (
  config: Config,
): Omit<Host, 'defaults' | 'current' | 'isLeftOut' | 'isLoading' | 'apply'> => ({
  format: 'redux-persist',
  options: config,
  hasLateSlices: true,
  engine: () => engineOf(config),
  outsideReducer: done(),
  saveDelay: config.throttle ?? 0,
  defaultTimeout: 5000,
  savesAfterLoad: true,
  isDetached: true,
  onWriteFail: (error) => config.writeFailHandler?.(error as Error),
  readOwn:
    config.getStoredState &&
    function* (read) {
      return yield readOwn(read ? readingOnce(config, read) : config)
    },
})
