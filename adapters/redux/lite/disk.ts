import { createPersistoid, KEY_PREFIX } from 'redux-persist'
import type { Fields } from '../../../src/common/data'
import { problem } from '../../../src/common/errors'
import type { Raw } from '../../../src/common/place'
import { within } from '../../../src/common/task'
import type { Disk } from '../../../src/lite/disk'
import type { Found } from '../../../src/opening/open'
import { decode } from '../codec'
import { type Config, readOwn } from '../host'

/** `live` gives the store's whole state, which a transform may look at. */
export const diskOf = (config: Config, live: () => Fields): Disk => {
  const { keyPrefix = KEY_PREFIX, storage, timeout = 5000, getStoredState } = config
  const key = keyPrefix + config.key
  const inTime: Disk['inTime'] = (reading) =>
    within(timeout, reading, { error: problem('timeout') })
  let text: Raw
  const persistoid = createPersistoid({
    ...config,
    throttle: 0,
    storage: { setItem: async (_: string, value: Raw) => (text = value) },
  } as never)

  const findOwn = (raw: Raw = null): Promise<Found> =>
    readOwn(config, () => raw).then(
      (record) => ({ record }),
      (cause) => ({ error: problem('unreadable', { cause }) }),
    )

  return {
    key,
    storage,
    sideStorage: config.backups === false ? undefined : storage,
    inTime,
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
    readOwn: getStoredState && ((raw) => inTime(findOwn(raw))),
  }
}
