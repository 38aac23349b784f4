import { acrossTabs, defineMigrations, type LiteHandle, type Report, rename } from 'carryover'
import { CarryoverGate, useCarryover } from 'carryover/react'
import { persistCombineReducers, persistReducer } from 'carryover/redux/lite'
import { createMemoryStorage } from 'carryover/testing'
import { createJSONStorage, persist } from 'carryover/zustand/lite'
import { createElement } from 'react'
import { expectTypeOf, test } from 'vitest'
import { create } from 'zustand'
import { devtools } from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'

interface Settings {
  look: { dark: boolean }
  draft: string
}
const initial: Settings = { look: { dark: false }, draft: '' }
const first = defineMigrations<{ dark: boolean }>()
const migrations = first.step('look', rename('dark', 'look.dark'))
const storage = createMemoryStorage({ async: true })
const reducer = (state: Settings = initial) => state
const name = 'settings'
const key = name

test('L5 a lite store has the small handle, also inside other middleware', () => {
  const store = create<Settings>()(
    devtools(
      persist(
        immer(() => initial),
        { name, migrations },
      ),
    ),
  )
  expectTypeOf(store.carryover).toEqualTypeOf<LiteHandle>()
  expectTypeOf(store.persist.hasHydrated()).toBeBoolean()
  expectTypeOf(
    persistReducer({ key, storage, migrations }, reducer).carryover,
  ).toEqualTypeOf<LiteHandle>()
  const root = persistCombineReducers({ key, storage, migrations: defineMigrations() }, { reducer })
  expectTypeOf(root.carryover).toEqualTypeOf<LiteHandle>()
  expectTypeOf<keyof LiteHandle>().toEqualTypeOf<
    'getReport' | 'subscribe' | 'whenLoaded' | 'flush' | 'retry' | 'reset'
  >()
})

test('its options are typed by the persisted state, as in the full entry', () => {
  create<Settings>()(
    persist(() => initial, {
      name,
      migrations,
      storage: createJSONStorage(() => localStorage),
      partialize: ({ look }) => ({ look }),
      invalidate: { tag: 1, maxAge: 1, when: (state) => state.look.dark, paths: ['look.dark'] },
      noDefaults: ['look'],
      onInvalid: 'reject',
      onReport: (report) => expectTypeOf(report).toEqualTypeOf<Report>(),
      backups: false,
    }),
  )
  persistReducer(
    { key, storage, migrations, whitelist: ['look'], timeout: null, throttle: 5 },
    reducer,
  )
  // @ts-expect-error the store has no `dark`
  create<Settings>()(persist(() => initial, { name, migrations: first }))
  // @ts-expect-error `look` is not persisted
  persistReducer({ key, storage, migrations, blacklist: ['look'] }, reducer)
  // @ts-expect-error a misspelt path
  persistReducer({ key, storage, migrations, invalidate: { paths: ['look.drak'] } }, reducer)
})

test('L5 it needs a chain, and takes no option of the full entry', () => {
  const zustand = { name, migrations }
  const redux = { key, storage, migrations }
  // @ts-expect-error no chain
  persist(() => initial, { name })
  // @ts-expect-error no chain
  persistReducer({ key, storage }, reducer)
  // @ts-expect-error the chain sets the version
  persist(() => initial, { ...zustand, version: 1 })
  // @ts-expect-error adopt() takes it
  persistReducer({ ...redux, migrate: async () => undefined }, reducer)
  // @ts-expect-error only redux-persist has a timeout of its own
  persist(() => initial, { ...zustand, timeout: 1 })
  // @ts-expect-error full only
  persist(() => initial, { ...zustand, sync: acrossTabs() })
  // @ts-expect-error full only
  persist(() => initial, { ...zustand, backups: true })
  // @ts-expect-error full only
  persist(() => initial, { ...zustand, reconcile: 'merge' })
  // Options in a variable get no check for unknown names, so each is named in the type.
  const inVariable = { ...redux, saveEvery: 5 }
  // @ts-expect-error full only
  persistReducer(inVariable, reducer)
})

test('carryover/react takes the small handle', () => {
  const { carryover } = persistReducer({ key, storage, migrations }, reducer)
  expectTypeOf(useCarryover).toBeCallableWith(carryover)
  createElement(CarryoverGate, { of: [carryover], failed: 'Sorry' })
  CarryoverGate({ of: carryover, failed: (_, handle) => typeof handle.retry })
  // @ts-expect-error a lite handle restores no backup
  CarryoverGate({ of: carryover, failed: (_, handle) => typeof handle.restore })
})
