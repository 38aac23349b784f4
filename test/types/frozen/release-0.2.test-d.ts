// A program for release 0.2.0 (55c194b). It uses every export, and builds each public type by hand.
// It must compile with every later release, so never change it.
import {
  type AdoptedSteps,
  type AnyMigrations,
  acrossTabs,
  add,
  adopt,
  type Backup,
  type Change,
  convert,
  type Draft,
  defineMigrations,
  downgrade,
  type ErrorCode,
  type Handle,
  type Migrations,
  type Path,
  type Problem,
  type Recipe,
  type Report,
  remove,
  rename,
  replace,
  type Stamp,
  type StepOptions,
  storedAt,
  type UpgradeResult,
  upgrade,
  upgradeSync,
} from 'carryover'
import { CarryoverGate, type CarryoverGateProps, useCarryover } from 'carryover/react'
import {
  type PersistConfig,
  type PersistedReducer,
  persistCombineReducers,
  persistReducer,
} from 'carryover/redux'
import {
  assertUpgrades,
  createMemoryStorage,
  type Difference,
  type Explanation,
  explainUpgrade,
  generateRecords,
  type MemoryStorage,
} from 'carryover/testing'
import { createJSONStorage, type PersistOptions, persist } from 'carryover/zustand'
import { type ComponentProps, createElement } from 'react'
import { expectTypeOf, test } from 'vitest'
import type { StateCreator } from 'zustand'
import { createStore } from 'zustand/vanilla'

type First = { dark: boolean; volume: string; beta: boolean }
type State = { night: boolean; volume: number; tags: string[] }

const defaults: State = { night: false, volume: 5, tags: [] }

const adopted: AdoptedSteps = adopt({ 1: (state: First) => state }, 1)
const options: StepOptions<State, State> = { name: 'tidy', version: 5, compatible: true, backup: false }
const recipe: Recipe<State> = (draft: Draft<State, State>, old) => {
  draft.volume = old.volume + 1
}
const keep: Change<State, State> = replace((state: State) => state)
const migrations: Migrations<State> = defineMigrations<First>({ from: adopted, withdrawn: ['x'] })
  .step('night', rename('dark', 'night'), remove('beta'), add('tags', [] as string[]))
  .step('volume', convert('volume', Number))
  .step(options, keep)
  .nest('tags', defineMigrations<string[]>(), { name: 'tags' })
  .ensure(recipe)
  .validate((state) => state as State)
const anyChain: AnyMigrations = migrations
const paths: Path<State>[] = ['night', 'tags']

const problem: Problem = { code: 'corrupt', message: '' }
const stamp: Stamp = { format: 1 }
const backup: Backup = { id: '', reason: 'upgrade', time: 0, text: '' }
const report: Report = {
  status: 'current',
  to: 1,
  steps: [],
  repaired: [],
  dropped: [],
  conflicts: [],
  saving: 'record',
}
const reported = async () => report
const handle: Handle = {
  getReport: () => report,
  subscribe: () => () => {},
  whenLoaded: reported,
  flush: reported,
  retry: reported,
  reset: reported,
  listBackups: async () => [backup],
  removeBackups: reported,
  restore: reported,
  exportText: async () => '',
  importText: reported,
}
const upgraded: UpgradeResult<State> = {
  ok: true,
  state: defaults,
  version: 1,
  carryover: stamp,
  steps: [],
  repaired: [],
  dropped: [],
}
const difference: Difference = { path: ['tags', 0], before: 1, after: 2 }
const explanation: Explanation<State> = {
  ok: false,
  error: problem,
  diffs: [{ step: 'night', version: 2, diff: [difference] }],
}
const stop = () => () => {}
const storage: MemoryStorage<false> = {
  getItem: () => null,
  setItem() {},
  removeItem() {},
  data: new Map(),
  calls: [{ operation: 'setItem', key: '', value: '' }],
  fail: stop,
  lag: stop,
  fill: stop,
  lookEmpty: stop,
  heal() {},
}

const shared = {
  onReport: (_: Report) => {},
  noDefaults: paths,
  onInvalid: 'reject',
  onNewer: 'read',
  timeout: null,
  reconcile: (recovered: State, interim: State) => ({ ...recovered, ...interim }),
  backups: { storage },
  invalidate: { tag: 1, maxAge: 1, when: (state: State) => state.night, paths },
  release: '1',
  onRelease: (draft: State, previous: string | number | undefined) => [draft, previous],
  importFrom: [storedAt('old', { storage, format: 'json', pick: 'part', version: 0 })],
  saveEvery: 1,
} as const

test('a switch over each union is still complete', () => {
  expectTypeOf<ErrorCode>().toEqualTypeOf<
    | 'unreadable'
    | 'timeout'
    | 'corrupt'
    | 'too-large'
    | 'too-old'
    | 'newer'
    | 'step-failed'
    | 'invalid'
    | 'write-failed'
  >()
  expectTypeOf<Report['status']>().toEqualTypeOf<
    'loading' | 'fresh' | 'current' | 'upgraded' | 'invalidated' | 'newer' | 'failed'
  >()
  expectTypeOf<Report['saving']>().toEqualTypeOf<'record' | 'interim' | 'off'>()
  expectTypeOf<Backup['reason']>().toEqualTypeOf<'upgrade' | 'recovery' | 'set-aside'>()
})

test('records without a store', async () => {
  const given = { defaults, noDefaults: paths, onInvalid: 'repair' } as const
  const record = { state: {}, version: 0, carryover: stamp }
  expectTypeOf(await upgrade(migrations, record, given)).toEqualTypeOf<UpgradeResult<State>>()
  expectTypeOf(upgradeSync(migrations, upgraded)).toEqualTypeOf<UpgradeResult<State>>()
  expectTypeOf(downgrade(anyChain, record, 0)).toEqualTypeOf<UpgradeResult<unknown>>()
  expectTypeOf(await explainUpgrade(migrations, '', given)).toExtend<Explanation<State>>()
  expectTypeOf(explanation.diffs).toBeArray()
  expectTypeOf(await generateRecords(migrations, { snapshots: [], seed: 1, runs: 1 })).toBeArray()
  await assertUpgrades(migrations, { ...given, each: (state, { version }) => [state, version] })
})

test('a Zustand store', () => {
  const all: PersistOptions<State> = {
    ...shared,
    name: 'app',
    storage: createJSONStorage(() => createMemoryStorage({ entries: {} }), { reviver: String }),
    sync: acrossTabs({ except: ['night'] }),
    migrations,
  }
  const bare: PersistOptions<State> = { name: 'app', reconcile: 'merge', backups: true }
  if (typeof all.reconcile === 'function') all.reconcile(defaults, defaults)
  const creator: StateCreator<State, [], [['zustand/persist', State], ['carryover', never]]> =
    persist(() => defaults, bare)
  expectTypeOf(createStore(creator).carryover).toEqualTypeOf<Handle>()
  expectTypeOf(createStore<State>()(persist(() => defaults, all)).carryover).toEqualTypeOf<Handle>()
})

test('a Redux store', () => {
  const reducer = (state: State = defaults) => state
  const config: PersistConfig<State> = {
    ...shared,
    key: 'app',
    storage: createMemoryStorage({ async: true }),
    whitelist: ['night'],
    serialize: false,
    sync: acrossTabs(),
    migrations,
  }
  const byHand: PersistedReducer<State, { type: string }> = Object.assign(
    () => ({ ...defaults, _persist: { version: 1, rehydrated: true } }),
    { carryover: handle },
  )
  expectTypeOf(persistReducer(config, reducer).carryover).toEqualTypeOf(byHand.carryover)
  const root = persistCombineReducers({ key: 'app', storage, version: 1 }, { part: reducer })
  expectTypeOf(root.carryover).toEqualTypeOf<Handle>()
})

test('React', () => {
  const props: CarryoverGateProps = {
    of: [handle],
    loading: 'Loading',
    failed: (failure, own) => [failure.status, typeof own.restore].join(),
    children: null,
  }
  const derived: ComponentProps<typeof CarryoverGate> = props
  createElement(CarryoverGate, derived)
  createElement(CarryoverGate, { of: handle, failed: (_, own) => typeof own.exportText })
  expectTypeOf(useCarryover).toBeCallableWith(handle)
  expectTypeOf(useCarryover).returns.toEqualTypeOf<Report>()
})
