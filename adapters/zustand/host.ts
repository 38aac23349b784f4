import type { PersistOptions as HostOptions } from 'zustand/middleware'
import type { Fields } from '../../src/common/data'
import type { Host } from '../../src/opening/host'
import { logThrown } from '../../src/opening/log'
import type { SharedOptions } from '../../src/opening/options'
import { merge, persistedPart } from './merge'
import type { OldOptions } from './oldOptions'

/** A store's options, with the host's defaults filled in. */
export interface Options extends HostOptions<Fields, unknown>, SharedOptions, OldOptions {
  merge(persisted: unknown, current: Fields): Fields
  backups?: false
}

export type Listener = (state: Fields) => void
export type Ending = (state?: Fields, error?: unknown) => void

/** Gives the store a state. With `onEnd`, that ends a hydration of the real middleware. */
export type Put = (state: Fields, onEnd?: Ending) => void

export const hostOf = (
  options: Options,
  initial: () => Fields,
  state: () => Fields,
  put: Put,
  startListeners: Set<Listener>,
): Host => {
  /** The load that has begun and not ended, with the app's callback for its end. */
  let hydration: { onEnd?: Ending } | undefined

  const onLoadStart = (): void => {
    if (!options.storage) return
    hydration = {}
    try {
      for (const listener of startListeners) listener(state())
      hydration = { onEnd: options.onRehydrateStorage?.(state()) || undefined }
    } catch (error) {
      // The load must still end, or nothing would ever be saved.
      logThrown(options.name, error)
    }
  }
  return {
    options,
    defaults: () => persistedPart(options, initial()),
    current: () => persistedPart(options, state()),
    isLoading: () => !!hydration,
    onLoadStart,
    apply(loaded, error, how) {
      const merged = () => merge(options, initial(), state(), loaded, how)
      // With no storage, as on a server, the host calls none of the app's callbacks.
      if (how === 'follow' || !options.storage) return loaded === undefined ? loaded : put(merged())
      if (!hydration) onLoadStart()
      const ending = hydration
      // After a failure the host does not merge either.
      put(error && loaded === undefined ? state() : merged(), (after, failure) => {
        if (hydration === ending) hydration = undefined
        ending?.onEnd?.(after, failure ?? error)
      })
    },
  }
}
