// Stores as apps write them for Zustand. test/package compiles this file with the host's import too.
import { createJSONStorage, type PersistOptions, persist } from 'carryover/zustand'
import { describe, expectTypeOf, test } from 'vitest'
import { create, type Mutate, type StateCreator, type StoreApi, type UseBoundStore } from 'zustand'
import {
  combine,
  devtools,
  type PersistOptions as HostOptions,
  type PersistStorage,
  redux,
  type StateStorage,
  subscribeWithSelector,
} from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { createStore, type StoreMutatorIdentifier } from 'zustand/vanilla'

interface State {
  theme: 'light' | 'dark'
  seen: Set<string>
  count: number
  grow(): void
}
type Saved = Pick<State, 'theme'>
type Reshaped = { seen: string[] }
type Mutators = [StoreMutatorIdentifier, unknown][]

const name = 'app'
const initial: State = { theme: 'light', seen: new Set(), count: 0, grow() {} }
const partialize = ({ theme }: State): Saved => ({ theme })
declare const disk: StateStorage
declare const typedStorage: PersistStorage<Saved>

describe('H3 type arguments', () => {
  test('the state alone', () => {
    const store = create(persist<State>((set) => ({ ...initial, grow: () => set({}) }), { name }))
    expectTypeOf(store.getState()).toEqualTypeOf<State>()
    create<State>()(persist<State, [], []>(() => initial, { name, partialize: (state) => state }))
  })

  test('the persisted part', () => {
    const store = create<State>()(
      persist<State, [], [], Saved>(() => initial, {
        name,
        storage: createJSONStorage(() => disk),
        partialize: (state) => ({ theme: state.theme }),
        migrate: () => ({ theme: 'dark' }),
      }),
    )
    expectTypeOf(store.persist.getOptions().partialize?.(initial)).toEqualTypeOf<
      Saved | undefined
    >()
    create(persist<State, [], [], Partial<State>>(() => initial, { name, partialize }))
    create(persist<State, [], [], unknown>(() => initial, { name, partialize }))
    create(persist<State, [], [], Saved>(() => initial, { name, storage: typedStorage }))
    // @ts-expect-error not the persisted part
    persist<State, [], [], Saved>(() => initial, { name, partialize: () => ({ count: 1 }) })
  })

  test('a persisted part of another shape', () => {
    create<State>()(
      persist<State, [], [], Reshaped>(() => initial, {
        name,
        partialize: ({ seen }) => ({ seen: [...seen] }),
        merge: (saved, state) => ({ ...state, seen: new Set((saved as Reshaped).seen) }),
      }),
    )
  })

  test('the middleware around it', () => {
    create<State>()(
      devtools(
        persist<State, [['zustand/devtools', never]], [['zustand/immer', never]], Saved>(
          immer((set) => ({ ...initial, grow: () => set((s) => void s.count++, false, 'grow') })),
          { name, partialize },
        ),
      ),
    )
  })
})

describe('H3 mutators that are spelt out', () => {
  test('in create', () => {
    const store = create<State, [['zustand/persist', Saved]]>(
      persist((set) => ({ ...initial, grow: () => set({ count: 1 }) }), { name, partialize }),
    )
    expectTypeOf(store.persist.hasHydrated()).toBeBoolean()
    create<State, [['zustand/persist', State]]>(persist(() => initial, { name }))
    create<State, [['zustand/persist', unknown]]>(persist(() => initial, { name, partialize }))
    createStore<State, [['zustand/persist', Partial<State>]]>(
      persist(() => initial, { name, partialize: ({ count }) => ({ count }) }),
    )
    create<State, [['zustand/persist', Saved]]>(
      persist(() => initial, {
        name,
        storage: createJSONStorage(() => disk),
        partialize: () => ({ theme: 'dark' }),
        migrate: () => ({ theme: 'dark' }),
      }),
    )
    // @ts-expect-error not a persisted store's
    create<State, [['zustand/immer', never]]>(persist(() => initial, { name }))
  })

  test('with other middleware', () => {
    type Around = [
      ['zustand/devtools', never],
      ['zustand/persist', Saved],
      ['zustand/immer', never],
    ]
    create<State, Around>(
      devtools(
        persist(
          immer((set) => ({ ...initial, grow: () => set((s) => void s.count++, false, 'grow') })),
          { name, partialize },
        ),
      ),
    )
  })

  test('in the type of a creator or a store', () => {
    type Persisting = [['zustand/persist', Saved]]
    const creator: StateCreator<State, [], Persisting> = persist(() => initial, {
      name,
      partialize,
    })
    const store: UseBoundStore<Mutate<StoreApi<State>, Persisting>> = create<State>()(
      persist(() => initial, { name, partialize }),
    )
    const plain: StoreApi<State> = createStore<State>()(persist(() => initial, { name }))
    expectTypeOf([create(creator), store, plain][0]?.getState()).toEqualTypeOf<State | undefined>()
  })

  test('in a persisted slice', () => {
    const slice: StateCreator<State, [], [['zustand/persist', Saved]], Saved> = persist(
      () => initial,
      { name, partialize },
    )
    const own = persist<Saved>(() => ({ theme: 'dark' }), { name })
    create<State>()((...args) => ({ ...initial, ...slice(...args), ...own(...args) }))
  })
})

describe('H3 wrappers of an app', () => {
  test('that are generic in the state', () => {
    const persisted = <T extends object>(creator: StateCreator<T>, keys: (keyof T)[]) =>
      create<T>()(
        persist(creator, {
          name,
          storage: createJSONStorage(() => disk),
          partialize: (state) => Object.fromEntries(keys.map((key) => [key, state[key]])),
        }),
      )
    const given = <T, U>(creator: StateCreator<T>, options: HostOptions<T, U>) =>
      create<T>()(devtools(persist(creator as StateCreator<T, Mutators>, options)))
    const named = <T>(creator: StateCreator<T>, options: Partial<PersistOptions<T, Partial<T>>>) =>
      createStore(persist<T, [], [], Partial<T>>(creator, { name, ...options }))
    expectTypeOf(persisted(() => initial, ['count']).getState()).toEqualTypeOf<State>()
    expectTypeOf(given(() => initial, { name, partialize }).getState()).toEqualTypeOf<State>()
    expectTypeOf(named(() => initial, { partialize }).persist.hasHydrated()).toBeBoolean()
  })

  test('that are generic in the name or the options', () => {
    const named = <Name extends string>(key: Name) =>
      create<State>()(persist(() => initial, { name: key, partialize }))
    const given = <Options extends HostOptions<State, Saved>>(options: Options) =>
      create<State>()(persist(() => initial, options))
    expectTypeOf(named('app').getState()).toEqualTypeOf(given({ name }).getState())
  })

  test('that are middleware themselves', () => {
    const stored = <T, Mps extends Mutators = [], Mcs extends Mutators = []>(
      creator: StateCreator<T, [...Mps, ['zustand/persist', unknown]], Mcs>,
    ): StateCreator<T, Mps, [['zustand/persist', T], ...Mcs]> => persist(creator, { name })
    expectTypeOf(create<State>()(stored(() => initial)).persist.hasHydrated()).toBeBoolean()
  })

  test('that cast', () => {
    type Own = (creator: StateCreator<State>, options: HostOptions<State>) => StateCreator<State>
    create<State>((persist as Own)(() => initial, { name }))
    create<State>(persist(() => initial, { name }) as StateCreator<State>)
  })
})

describe('H3 options', () => {
  test('that are kept in a variable', () => {
    const host: HostOptions<State, Saved> = { name, partialize, storage: typedStorage }
    const own: PersistOptions<State, Saved> = { name, partialize }
    const checked = { name, version: 2, partialize } satisfies HostOptions<State, Saved>
    create<State>()(persist(() => initial, host))
    create<State>()(persist(() => initial, checked))
    create<State>()(persist(() => initial, own)).persist.setOptions(own)
    create<State>()(persist<State, [], [], Saved>(() => initial, host))
  })

  test('that call back', () => {
    create<State>()(
      persist(() => initial, {
        name,
        version: 3,
        skipHydration: true,
        storage: typeof window === 'undefined' ? undefined : createJSONStorage(() => localStorage),
        migrate: async (saved, version) => (version ? (saved as State) : initial),
        merge: (saved, state) => ({ ...state, ...(saved as Partial<State>) }),
        onRehydrateStorage: (before) => (after) => (after ?? before).grow(),
      }),
    )
  })

  test('with a storage of its own type', () => {
    const storage = createJSONStorage<Saved>(() => disk, { reviver: (_, value) => value })
    create<State>()(persist(() => initial, { name, storage, partialize }))
    create<State>()(
      // @ts-expect-error not what the storage holds
      persist(() => initial, { name, storage, partialize: ({ count }) => ({ count }) }),
    )
    const waiting = createJSONStorage<Saved, unknown>(() => disk)
    create<State>()(persist(() => initial, { name, storage: waiting, partialize }))
  })
})

test('H3 a state that is inferred', () => {
  const combined = create(
    subscribeWithSelector(
      persist(
        combine({ count: 0 }, (set) => ({ grow: () => set((s) => ({ count: s.count + 1 })) })),
        { name, partialize: ({ count }) => ({ count }) },
      ),
    ),
  )
  expectTypeOf(combined.getState().count).toBeNumber()
  const reducer = (state: { count: number }, _: { type: 'grow' }) => state
  create(persist(redux(reducer, { count: 0 }), { name })).dispatch({ type: 'grow' })
})
