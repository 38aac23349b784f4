import { createPersistoid, KEY_PREFIX } from 'redux-persist'
import type { Fields } from '../../../src/common/data'
import type { Raw } from '../../../src/common/place'
import type { Disk } from '../../../src/lite/disk'
import { decode } from '../codec'
import { type Config, readOwn } from '../host'

/** `live` gives the store's whole state, which a transform may look at. */
export const diskOf = (config: Config, live: () => Fields): Disk => {
  const { keyPrefix = KEY_PREFIX, storage, timeout = 5000, getStoredState } = config
  let text: Raw
  // The host's own writer filters, transforms and serializes. It hands the text back at once.
  const persistoid = createPersistoid({
    ...config,
    throttle: 0,
    storage: { setItem: async (_: string, value: Raw) => (text = value) },
  } as never)

  return {
    key: keyPrefix + config.key,
    storage,
    sideStorage: config.backups === false ? undefined : storage,
    timeout,
    decode: (raw) => decode(raw, config),
    encode({ state, version, stamp }) {
      persistoid.update({
        ...live(),
        ...(state as Fields),
        _persist: { version, rehydrated: true, carryover: stamp },
      })
      persistoid.flush()
      return text
    },
    readOwn: getStoredState && (() => readOwn(config)),
  }
}
