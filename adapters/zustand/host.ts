import type { PersistOptions as HostOptions } from 'zustand/middleware'
import { type Fields, filterFields, isPlain, same } from '../../src/common/data'
import { emptyStates } from '../../src/common/formats'
import type { Applying, Host } from '../../src/opening/host'
import { logThrown } from '../../src/opening/log'
import type { SharedOptions } from '../../src/opening/options'
import { revert } from '../../src/opening/revert'

export type Options = HostOptions<Fields, unknown> & SharedOptions & { backups?: false }
export type Listener = (state: Fields) => void

export interface PersistApi {
  setOptions(options: Partial<Options>): void
  getOptions(): Partial<Options>
  clearStorage(): void
  rehydrate(): unknown
  hasHydrated(): boolean
  onHydrate(listener: Listener): () => void
}

/** A store, with the real middleware's controls. */
export interface Wiring {
  readonly options: Options
  readonly startListeners: Set<Listener>
  initial(): Fields
  state(): Fields
  replace(state: Fields): void
  real(): PersistApi
  hostMerge(persisted: unknown, current: Fields): Fields
}

const persistedPart = ({ options }: Wiring, whole: Fields): unknown => {
  // The host calls it only on a change, so it may not be ready for the initial state.
  try {
    return options.partialize?.({ ...whole })
  } catch {}
}

const merge = (wiring: Wiring, loaded: unknown, current: Fields, how?: Applying): Fields => {
  const initial = wiring.initial()
  // A `merge` is used to getting no actions. The store has them already.
  const persisted = isPlain(loaded)
    ? filterFields(loaded, (_, value) => typeof value !== 'function')
    : loaded
  const isReplacing = how && persisted !== undefined
  const base = isReplacing
    ? (revert(current, persistedPart(wiring, current), initial) as Fields)
    : current
  const merged = (wiring.options.merge ?? wiring.hostMerge)(
    emptyStates.has(loaded as object) ? emptyStates.get(loaded as object) : persisted,
    base,
  )
  // Where `partialize` reshapes the state, there is no telling which fields it takes.
  const isLeft =
    how === 'reset' && !same(persistedPart(wiring, merged), persistedPart(wiring, initial))
  return isLeft ? initial : merged
}

type Ending = (state?: Fields, error?: unknown) => void

/** Has the real middleware hydrate now, with `next` in place of its merge. Throws if that does. */
const hydrate = (real: PersistApi, next: (current: Fields) => Fields, onEnd: Ending): void => {
  const thrown: unknown[] = []
  real.setOptions({
    merge(_, current) {
      try {
        return next(current)
      } catch (cause) {
        thrown.push(cause)
        throw cause
      }
    },
    onRehydrateStorage: () => (state, failure) => thrown.length || onEnd(state, failure),
  })
  Promise.resolve(real.rehydrate()).catch(console.error)
  if (thrown.length) throw thrown[0]
}

export const hostOf = (wiring: Wiring): Host => {
  const { options, state } = wiring
  /** The load that has begun and not ended, with the app's callback for its end. */
  let hydration: { onEnd?: Ending } | undefined

  const onLoadStart = (): void => {
    if (!options.storage) return
    hydration = {}
    try {
      for (const listener of wiring.startListeners) listener(state())
      hydration = { onEnd: options.onRehydrateStorage?.(state()) || undefined }
    } catch (error) {
      // The load must still end, or nothing would ever be saved.
      logThrown(options.name, error)
    }
  }
  return {
    options,
    defaults: () => persistedPart(wiring, wiring.initial()),
    current: () => persistedPart(wiring, state()),
    isLoading: () => !!hydration,
    onLoadStart,
    apply(loaded, error, how) {
      // With no storage, as on a server, the host calls none of the app's callbacks.
      if (how === 'follow' || !options.storage) {
        return loaded === undefined ? loaded : wiring.replace(merge(wiring, loaded, state(), how))
      }
      if (!hydration) onLoadStart()
      const ending = hydration
      hydrate(
        wiring.real(),
        // After a failure the host does not merge either.
        (current) =>
          error && loaded === undefined ? current : merge(wiring, loaded, current, how),
        (after, failure) => {
          if (hydration === ending) hydration = undefined
          ending?.onEnd?.(after, failure ?? error)
        },
      )
    },
  }
}
