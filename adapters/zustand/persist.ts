import { type PersistOptions as HostOptions, persist as hostPersist } from 'zustand/middleware'
import type { StateCreator, StoreApi } from 'zustand/vanilla'
import { type Fields, isPlain, same } from '../../src/common/data'
import { run } from '../../src/common/task'
import type { CarryoverOptions } from '../../src/storage/api'
import { clear } from '../../src/storage/clear'
import { createGuard, handleOf, move, whenLoaded } from '../../src/storage/createGuard'
import { checkOptions, hostEngine } from '../../src/storage/hostEngine'
import { load } from '../../src/storage/load'
import { revert } from '../../src/storage/revert'
import { change } from '../../src/storage/save'
import type { Applying, Host } from '../../src/storage/types'
import { createJSONStorage, placeOf } from './storage'
import type { Persist } from './types'

type Options = HostOptions<Fields, unknown> & CarryoverOptions
type Listener = (state: Fields) => void

interface PersistApi {
  setOptions(options: Partial<Options>): void
  getOptions(): Partial<Options>
  clearStorage(): void
  rehydrate(): unknown
  hasHydrated(): boolean
  onHydrate(listener: Listener): () => void
}

/** What a `merge` is used to getting. The store has its actions already. */
const withoutActions = (state: unknown): unknown =>
  isPlain(state)
    ? Object.fromEntries(Object.entries(state).filter(([, value]) => typeof value !== 'function'))
    : state

/**
 * The real middleware filters, merges and calls back. Its storage is a stand-in: a write goes to
 * the guard, and a read ends at once, for `merge` to take what the guard has loaded. So the host hydrates only when a
 * load has ended, and no change can come between that and the merge.
 */
const guarded =
  (initializer: StateCreator<Fields>, given: Options): StateCreator<Fields> =>
  (set, get, api) => {
    const options: Options = {
      storage: createJSONStorage(() => window.localStorage),
      partialize: (state) => state,
      ...given,
    }
    const starting = new Set<Listener>()
    let initial: Fields
    /** The load that has begun and not ended, with the app's callback for its end. */
    let hydration: { end?: (state?: Fields, error?: unknown) => void } | undefined

    const state = (): Fields => get() ?? initial
    const partialize = (whole: Fields): unknown => {
      // The host calls it only on a change, so it may not be ready for the initial state.
      try {
        return options.partialize?.({ ...whole })
      } catch {}
    }
    const defaults = () => partialize(initial)
    const begin = () => {
      hydration = {}
      try {
        for (const listener of starting) listener(state())
        hydration = { end: options.onRehydrateStorage?.(state()) || undefined }
      } catch (error) {
        // The load must still end, or nothing would ever be saved.
        console.error(error)
      }
    }
    const merge = (persisted: unknown, current: Fields, how?: Applying): Fields => {
      const isReplacing = how && persisted !== undefined
      const base = isReplacing ? (revert(current, partialize(current), initial) as Fields) : current
      const merged = (options.merge ?? hostMerge)(persisted, base)
      // Where `partialize` reshapes the state, there is no telling which fields it takes.
      return how === 'reset' && !same(partialize(merged), defaults()) ? initial : merged
    }
    const host: Host = {
      format: 'zustand',
      options,
      engine: ({ version = 0, migrate } = options) =>
        hostEngine(version, function* (record) {
          if (!record || (record.version ?? version) === version) return record?.state
          return yield migrate?.(record.state, record.version as number)
        }),
      defaults,
      current: () => partialize(state()),
      begin,
      apply(next, error, how) {
        const persisted = withoutActions(next)
        if (how === 'follow') return set(merge(persisted, state(), how), true)
        if (!hydration) begin()
        const ending = hydration
        const thrown: unknown[] = []
        real.setOptions({
          merge(_, current) {
            try {
              // After a failure the host does not merge either.
              return error && next === undefined ? current : merge(persisted, current, how)
            } catch (cause) {
              thrown.push(cause)
              throw cause
            }
          },
          onRehydrateStorage: () => (state, failure) => {
            if (thrown.length) return
            if (hydration === ending) hydration = undefined
            ending?.end?.(state, failure ?? error)
          },
        })
        Promise.resolve(real.rehydrate()).catch(console.error)
        if (thrown.length) throw thrown[0]
      },
    }
    const guard = createGuard(host, placeOf(options, defaults))
    Object.assign(api, { carryover: handleOf(guard) })

    let real: PersistApi
    let hostMerge: NonNullable<Options['merge']>
    const wired: StateCreator<Fields> = (...args) => {
      initial = initializer(...args)
      return initial
    }
    hostPersist(wired as never, {
      name: options.name,
      skipHydration: true,
      partialize: (whole: Fields) => options.partialize?.(whole),
      storage: {
        getItem: () => null,
        // What the initializer sets is replaced by what it returns.
        setItem: (_, value) => initial && change(guard, value.state),
        removeItem() {},
      },
    })(set as never, get as never, api as never)

    const store = api as StoreApi<Fields> & { persist: PersistApi }
    real = store.persist
    hostMerge = real.getOptions().merge as typeof hostMerge
    store.persist = {
      ...real,
      getOptions: () => ({
        merge: hostMerge,
        version: guard.report.to,
        ...options,
      }),
      setOptions(next) {
        const { name = options.name, storage = options.storage } = next
        const isMoving = name !== options.name || storage !== options.storage
        checkOptions({ ...options, ...next })
        Object.assign(options, next, { name, storage })
        if (isMoving) move(guard, placeOf(options, defaults))
      },
      clearStorage: () => run(clear(guard)),
      async rehydrate() {
        await run(load(guard))
        await whenLoaded(guard)
      },
      hasHydrated: () => !hydration && real.hasHydrated(),
      onHydrate(listener) {
        starting.add(listener)
        return () => void starting.delete(listener)
      },
    }
    if (!options.skipHydration) run(load(guard))
    return state()
  }

/**
 * Zustand's `persist`, which never writes over a record that it could not load. It takes all of
 * the host's options, and `migrations`. The store gets a `carryover` handle.
 */
export const persist = ((initializer: StateCreator<Fields>, options: Options) => {
  checkOptions(options)
  return guarded(initializer, options)
}) as unknown as Persist
