import { cloneIfFinite } from '../../src/common/data'
import { explain } from '../../src/common/messages'
import type { Engine } from '../../src/migrations/engine'
import { log } from '../../src/opening/log'
import { checkOptions } from '../../src/opening/options'
import { guardStore, hostEngine } from '../../src/storage'
import type { Options } from './host'
import { persistWith, type Start } from './persist'
import type { Persist } from './types'

const engineOf = ({ version = 0, migrate, name }: Options): Engine =>
  hostEngine(version, function* (record) {
    const stored = record?.rawVersion
    if (typeof stored !== 'number' || stored === version) return record?.state
    // A newer record stays, and its report says so.
    if (!migrate && !(stored > version)) log(name, `The record ${explain('discarded')}`)
    // It may work in place, on an object that the storage still holds and a backup is made from.
    return yield migrate?.(record?.owned ? record.state : cloneIfFinite(record?.state), stored)
  })

const start: Start = (host, place, initial) =>
  guardStore(
    {
      ...host,
      format: 'zustand',
      engine: () => engineOf(host.options as Options),
      isLeftOut: (name) => name in initial() && !(name in Object(host.current())),
    },
    place,
  )

/**
 * Zustand's `persist`, which never writes over a record that it could not load. It takes all of
 * the host's options, and `migrations`. The store gets a `carryover` handle.
 */
export const persist = /* @__PURE__ */ persistWith(start, checkOptions) as unknown as Persist
