import { createPersistoid, KEY_PREFIX } from 'redux-persist'
import type { Fields } from '../../../src/common/data'
import { same } from '../../../src/common/data'
import { fail, unlessNoProcess } from '../../../src/common/errors'
import type { Raw } from '../../../src/common/place'
import type { Stamp } from '../../../src/common/record'
import type { Disk } from '../../../src/lite/disk'
import { decode } from '../codec'
import { type Config, readOwn } from '../host'

const keepsStamp = (config: Config, text: Raw, stamp?: Stamp): boolean => {
  try {
    return same(decode(text, config).stamp, stamp)
  } catch {
    // A transform that cannot read what it wrote is for the next load to report.
    return true
  }
}

/** The configs whose records are known to keep their stamp. */
const proven = /* @__PURE__ */ new WeakSet<Config>()

/** Without its stamp, a record would have every step again at each load. That shows in development. */
function checkStamp(config: Config, text: Raw, stamp?: Stamp): void {
  try {
    if (process.env.NODE_ENV !== 'production' && !proven.has(config)) {
      if (!keepsStamp(config, text, stamp)) fail('write-failed', { topic: 'stamp-dropped' })
      proven.add(config)
    }
  } catch (thrown) {
    unlessNoProcess(thrown)
  }
}

/** `live` gives the store's whole state, which a transform may look at. */
export const diskOf = (config: Config, live: () => Fields): Disk => {
  const { keyPrefix = KEY_PREFIX, storage, timeout = 5000, getStoredState } = config
  let text: Raw
  // The host's own writer filters, transforms and serializes. It hands the text back at once.
  const persistoid = createPersistoid({
    ...config,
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
      checkStamp(config, text, stamp)
      return text
    },
    readOwn: getStoredState && (() => readOwn(config)),
  }
}
