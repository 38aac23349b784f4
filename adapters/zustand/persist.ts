import { persist as hostPersist } from 'zustand/middleware'
import type { StateCreator, StoreApi } from 'zustand/vanilla'
import type { Fields } from '../../src/common/data'
import type { Place } from '../../src/common/place'
import type { Host, Lifecycle } from '../../src/opening/host'
import { logThrown } from '../../src/opening/log'
import { hostOf, type Listener, type Options, type Put } from './host'
import { oldStorageOf } from './oldOptions'
import { createJSONStorage, placeOf } from './storage'

interface PersistApi {
  setOptions(options: Partial<Options>): void
  getOptions(): Partial<Options>
  clearStorage(): void
  rehydrate(): unknown
  hasHydrated(): boolean
  onHydrate(listener: Listener): () => void
}

/** Starts the lifecycle of the lite entry, or of the full one. */
export type Start = (host: Host, place: Place, initial: () => Fields) => Lifecycle

/** Throws for a mistake in the options. */
type Check = (options: Options) => void

/** The store's `persist` methods, which go to the lifecycle wherever they would reach the storage. */
const persistApiOf = (
  real: PersistApi,
  host: Host,
  { handle, load, clear, move }: Lifecycle,
  check: Check,
  startListeners: Set<Listener>,
): PersistApi => {
  const options = host.options as Options
  return {
    ...real,
    getOptions: () => ({ version: handle.getReport().to, ...options }),
    setOptions(given) {
      const next = { ...options, ...given, storage: given.storage ?? options.storage }
      check(next)
      // What is pending goes to the old key, as the old options would have written it.
      if (next.name !== options.name || next.storage !== options.storage)
        move(placeOf(next, host.defaults))
      Object.assign(options, next)
    },
    clearStorage: clear,
    async rehydrate() {
      await load()
      await handle.whenLoaded()
    },
    hasHydrated: () =>
      options.storage
        ? !host.isLoading() && real.hasHydrated()
        : handle.getReport().status !== 'loading',
    onHydrate(listener) {
      startListeners.add(listener)
      return () => void startListeners.delete(listener)
    },
  }
}

/**
 * The real middleware filters and calls back. Its storage is a stand-in: a write goes to the
 * lifecycle, and a read ends at once, for `merge` to give what has been loaded. So the host hydrates
 * only when a load has ended, and no change can come between that and the merge.
 */
const persisted =
  (
    start: Start,
    check: Check,
    initializer: StateCreator<Fields>,
    given: Options,
  ): StateCreator<Fields> =>
  (set, get, api) => {
    const options: Options = {
      storage: createJSONStorage(() => window.localStorage),
      partialize: (state) => state,
      ...given,
      ...oldStorageOf(api, given),
      merge: given.merge ?? ((stored, current) => ({ ...current, ...(stored as Fields) })),
    }
    const store = api as StoreApi<Fields> & { persist: PersistApi }
    const startListeners = new Set<Listener>()
    let initial: Fields
    /** The state until the store has been made. A getter in it may call `get()`, and a load looks at it. */
    let early: Fields
    let real: PersistApi

    const getInitial = () => initial
    const state = (): Fields => get() ?? early
    const put: Put = (next, onEnd) => {
      early = next
      if (onEnd) {
        real.setOptions({ merge: () => next, onRehydrateStorage: () => onEnd })
        Promise.resolve(real.rehydrate()).catch((thrown) => logThrown(options.name, thrown))
      }
      // `unstable_ssrSafe` allows no `set`, and a store that is being made needs none.
      else if (get()) set(next, true)
    }
    const host = hostOf(options, getInitial, state, put, startListeners)
    const lifecycle = start(host, placeOf(options, host.defaults), getInitial)
    Object.assign(api, { carryover: lifecycle.handle })

    const creator: StateCreator<Fields> = (setAndSave) => {
      early = initial = initializer(setAndSave, state, api)
      return initial
    }
    hostPersist(creator as never, {
      name: options.name,
      skipHydration: true,
      partialize: (whole: Fields) => options.storage && options.partialize?.(whole),
      storage: {
        getItem: () => null,
        // What the initializer sets is replaced by what it returns.
        setItem: (_, value) => initial && lifecycle.change(value.state),
        removeItem() {},
      },
    })(set as never, get as never, api as never)

    real = store.persist
    store.persist = persistApiOf(real, host, lifecycle, check, startListeners)
    if (!options.skipHydration) lifecycle.load()
    return state()
  }

/** Makes an entry's `persist`. */
export const persistWith =
  (start: Start, check: Check) =>
  (initializer: StateCreator<Fields>, options: Options): StateCreator<Fields> => {
    check(options)
    return persisted(start, check, initializer, options)
  }
