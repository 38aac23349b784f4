import type { Fields } from '../../src/common/data'
import { withoutPersist } from '../../src/common/record'
import type { Engine } from '../../src/migrations/engine'
import { checkOptions } from '../../src/opening/options'
import { guardStore, hostEngine } from '../../src/storage'
import { type Config, isPersisted, type Size, versionOf } from './host'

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

export const full: Size = {
  checkOptions,
  // The adapter goes on writing to this host, so it is added to and not copied.
  start: (host, place, config) =>
    guardStore(
      Object.assign(host, {
        format: 'redux-persist' as const,
        hasLateSlices: true,
        engine: () => engineOf(config),
        isLeftOut: (name: string) => !isPersisted(config, name),
      }),
      place,
    ),
}
