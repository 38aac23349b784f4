import { persist as hostPersist } from 'zustand/middleware'
import type { StateCreator, StoreApi } from 'zustand/vanilla'
import type { Fields } from '../../src/common/data'
import type { Place } from '../../src/common/place'
import type { Host, Lifecycle } from '../../src/opening/host'
import { hostOf, type Options, type PersistApi, type Wiring } from './host'
import { createJSONStorage, placeOf } from './storage'

/** What tells the lite entry from the full one. */
export interface Size {
  checkOptions(options: Options): void
  start(host: Host, place: Place, wiring: Wiring): Lifecycle
}

/** The store's `persist` methods, which go to the guard wherever they would reach the storage. */
const persistApiOf = (size: Size, wiring: Wiring, host: Host, guard: Lifecycle): PersistApi => {
  const { options, startListeners } = wiring
  const { handle } = guard
  const real = wiring.real()
  return {
    ...real,
    getOptions: () => ({ merge: wiring.hostMerge, version: handle.getReport().to, ...options }),
    setOptions(next) {
      const { name = options.name, storage = options.storage } = next
      size.checkOptions({ ...options, ...next })
      // What is pending goes to the old key, as the old options would have written it.
      if (name !== options.name || storage !== options.storage) {
        guard.move(placeOf({ ...options, ...next, name, storage }, host.defaults))
      }
      Object.assign(options, next, { name, storage })
    },
    clearStorage: guard.clear,
    async rehydrate() {
      await guard.load()
      await handle.whenLoaded()
    },
    hasHydrated: () =>
      options.storage ? !host.isLoading() && real.hasHydrated() : guard.phase() !== 'idle',
    onHydrate(listener) {
      startListeners.add(listener)
      return () => void startListeners.delete(listener)
    },
  }
}

/**
 * The real middleware filters, merges and calls back. Its storage is a stand-in: a write goes to
 * the guard, and a read ends at once, for `merge` to take what the guard has loaded. So the host
 * hydrates only when a load has ended, and no change can come between that and the merge.
 */
const guarded =
  (size: Size, initializer: StateCreator<Fields>, given: Options): StateCreator<Fields> =>
  (set, get, api) => {
    const options: Options = {
      storage: createJSONStorage(() => window.localStorage),
      partialize: (state) => state,
      ...given,
    }
    const store = api as StoreApi<Fields> & { persist: PersistApi }
    let initial: Fields
    let real: PersistApi
    // A getter in the initial state may call `get()`, and a load looks at that state.
    const state = (): Fields => get() ?? initial
    const wiring: Wiring = {
      options,
      startListeners: new Set(),
      initial: () => initial,
      state,
      replace: (next) => set(next, true),
      real: () => real,
      hostMerge: (persisted, current) => ({ ...current, ...(persisted as Fields) }),
    }
    const host = hostOf(wiring)
    const guard = size.start(host, placeOf(options, host.defaults), wiring)
    Object.assign(api, { carryover: guard.handle })

    const creator: StateCreator<Fields> = (setAndSave) => {
      initial = initializer(setAndSave, state, api)
      return initial
    }
    hostPersist(creator as never, {
      name: options.name,
      skipHydration: true,
      partialize: (whole: Fields) => options.storage && options.partialize?.(whole),
      storage: {
        getItem: () => null,
        // What the initializer sets is replaced by what it returns.
        setItem: (_, value) => initial && guard.change(value.state),
        removeItem() {},
      },
    })(set as never, get as never, api as never)

    real = store.persist
    store.persist = persistApiOf(size, wiring, host, guard)
    if (!options.skipHydration) guard.load()
    return state()
  }

/** Makes an entry's `persist`. */
export const persistWith =
  (size: Size) =>
  (initializer: StateCreator<Fields>, options: Options): StateCreator<Fields> => {
    size.checkOptions(options)
    return guarded(size, initializer, options)
  }
