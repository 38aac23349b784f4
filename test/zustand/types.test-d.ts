import { acrossTabs, add, defineMigrations, type Handle, rename, storedAt } from 'carryover'
import { createJSONStorage, persist } from 'carryover/zustand'
import { expectTypeOf, test } from 'vitest'
import { create, type StateCreator } from 'zustand'
import {
  devtools,
  createJSONStorage as hostJSONStorage,
  subscribeWithSelector,
} from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
import { createStore } from 'zustand/vanilla'

interface Settings {
  look: { dark: boolean; size: number }
  draft: string
  toggle(): void
}
const initial: Settings = { look: { dark: false, size: 14 }, draft: '', toggle() {} }
const first = defineMigrations<{ dark: boolean }>()
const migrations = first.step('look', rename('dark', 'look.dark'), add('look.size', 14))
const name = 'settings'

test("a store has its handle beside the host's methods", () => {
  const useSettings = create<Settings>()(persist(() => initial, { name, migrations }))
  expectTypeOf(useSettings.carryover).toEqualTypeOf<Handle>()
  expectTypeOf(useSettings.persist.hasHydrated()).toBeBoolean()
  expectTypeOf(useSettings((state) => state.look.size)).toBeNumber()
  expectTypeOf(createStore(persist(() => ({ a: 1 }), { name })).getState()).toEqualTypeOf<{
    a: number
  }>()
})

test('a chain whose last type does not fit the persisted state does not compile', () => {
  // @ts-expect-error the store has no `dark`
  create<Settings>()(persist(() => initial, { name, migrations: first }))
  const retyped = defineMigrations<{ draft: number }>()
  // @ts-expect-error `draft` is a string
  create<Settings>()(persist(() => initial, { name, migrations: retyped }))
  create<Settings>()(
    persist(() => initial, { name, migrations, partialize: ({ look }) => ({ look }) }),
  )
  const storage = createJSONStorage(() => localStorage)
  // @ts-expect-error a storage of unknown type hides nothing
  create<Settings>()(persist(() => initial, { name, storage, migrations: first }))
  create<Settings>()(
    // @ts-expect-error `look` is not persisted
    persist(() => initial, { name, migrations, partialize: ({ draft }) => ({ draft }) }),
  )
})

test('the added options are typed by the persisted state', () => {
  create<Settings>()(
    persist(() => initial, {
      name,
      migrations,
      storage: createJSONStorage(() => localStorage),
      partialize: ({ look }) => ({ look }),
      reconcile: (recovered, interim) => ({ look: { ...recovered.look, size: interim.look.size } }),
      invalidate: { when: (state) => state.look.dark, paths: ['look.size'] },
      onRelease: (draft) => expectTypeOf(draft).toEqualTypeOf<Pick<Settings, 'look'>>(),
      backups: { storage: sessionStorage },
      importFrom: [storedAt('old', { storage: localStorage, pick: (root: { a: 1 }) => root.a })],
      sync: acrossTabs({ except: ['look.dark'] }),
    }),
  )
  // @ts-expect-error a misspelt path
  create<Settings>()(persist(() => initial, { name, invalidate: { paths: ['look.sise'] } }))
  // @ts-expect-error a misspelt path
  create<Settings>()(persist(() => initial, { name, sync: acrossTabs({ except: ['drafts'] }) }))
  create<Settings>()(
    persist(() => initial, {
      name,
      storage: hostJSONStorage(() => localStorage),
      sync: acrossTabs(),
    }),
  )
})

test('it composes with the other middleware, in either order', () => {
  const outer = create<Settings>()(
    devtools(
      subscribeWithSelector(
        persist(
          immer((set) => ({
            ...initial,
            toggle: () => set((draft) => void draft.look.size++, false, 'grow'),
          })),
          { name, migrations },
        ),
      ),
    ),
  )
  outer.subscribe(
    (state) => state.draft,
    (draft) => expectTypeOf(draft).toBeString(),
  )
  const inner = create<Settings>()(persist(devtools(immer(() => initial)), { name, migrations }))
  expectTypeOf([outer.carryover, inner.carryover]).toEqualTypeOf<Handle[]>()
})

test("slices typed for the host's persist still fit", () => {
  const slice: StateCreator<Settings, [['zustand/persist', unknown]]> = () => initial
  expectTypeOf(create<Settings>()(persist(slice, { name })).carryover).toEqualTypeOf<Handle>()
})

test('H3 the mutators may be spelt out with the handle', () => {
  type Mutators = [['zustand/persist', Settings], ['carryover', never]]
  const inferred = create<Settings, Mutators>(persist(() => initial, { name, migrations }))
  const given = create<Settings, Mutators>(persist<Settings>(() => initial, { name }))
  const around = create<
    Settings,
    [['zustand/devtools', never], ...Mutators, ['zustand/immer', never]]
  >(
    devtools(
      persist(
        immer(() => initial),
        { name },
      ),
    ),
  )
  expectTypeOf([inferred.carryover, given.carryover, around.carryover]).toEqualTypeOf<Handle[]>()
})

test('H3 with type arguments, the added options are typed by the fourth', () => {
  type Saved = { size: number }
  const store = create<Settings>()(
    persist<Settings, [], [], Saved>(() => initial, {
      name,
      migrations: defineMigrations<Saved>(),
      partialize: ({ look }) => ({ size: look.size }),
      onRelease: (draft) => expectTypeOf(draft).toEqualTypeOf<Saved>(),
    }),
  )
  expectTypeOf(store.carryover).toEqualTypeOf<Handle>()
})

test('with no partialize, the added options are typed by the whole state', () => {
  create<Settings>()(
    persist(() => initial, {
      name,
      migrate: (stored) => stored as Partial<Settings>,
      onRelease: (draft) => expectTypeOf(draft).toEqualTypeOf<Settings>(),
    }),
  )
})

test('a chain may be written inline', () => {
  create<Settings>()(persist(() => initial, { name, migrations: defineMigrations() }))
  create(persist(() => ({ a: 1 }), { name, migrations: defineMigrations({ from: 2 }) }))
  create<Settings>()(
    persist(() => initial, {
      name,
      migrations: defineMigrations<{ dark: boolean }>().step('look', rename('dark', 'look.dark')),
      partialize: ({ look }) => ({ look }),
    }),
  )
  // @ts-expect-error the store has no `dark`
  create<Settings>()(persist(() => initial, { name, migrations: defineMigrations<{ dark: 1 }>() }))
})
