import { beforeAll, describe, expect, test, vi } from 'vitest'
import { type App, type Files, installWithTypes, TSCONFIG } from './app'

// Each run of the command opens a compiler.
vi.setConfig({ testTimeout: 240_000 })

const createApp = installWithTypes()

const ZUSTAND = `import { create, type StateCreator } from 'zustand'
import { combine, createJSONStorage, devtools, persist, type PersistOptions, subscribeWithSelector } from 'zustand/middleware'
import { immer } from 'zustand/middleware/immer'
interface State { a: number; b: string; act(): void }
const initial = (): State => ({ a: 1, b: '', act() {} })
`
const REDUX = `import { combineReducers, combineSlices, createSlice, type Reducer } from '@reduxjs/toolkit'
import { type PersistConfig, persistCombineReducers, persistReducer } from 'redux-persist'
import storage from 'redux-persist/lib/storage'
import { a, b } from '@/lib/slices'
const root = combineReducers({ a: a.reducer, b: b.reducer })
`
const LIBRARY: Files = {
  'src/about.json': '{ "name": "from-json" }',
  'src/lib/keys.ts': `export const PREFIX = 'app'
    export enum Key { Enum = 'enum' }
    export const KEYS: Record<string, string> = { object: 'object' }
    export const shared = { version: 2 + 1 }
    export const optionsFor = (name: string, { version = 4 }: { version?: number } = {}) => ({ name, version })`,
  'src/lib/slices.ts': `import { createSlice } from '@reduxjs/toolkit'
    export const a = createSlice({ name: 'a', initialState: { n: 1 }, reducers: {} })
    export const b = createSlice({ name: 'b', initialState: { s: '' }, reducers: {} })`,
  'src/lib/barrel.ts': `export * from 'zustand/middleware'
    export { persist as keep } from 'carryover/zustand'`,
  'src/lib/wrappers.ts': `${ZUSTAND}
    export function withMethods<T extends object, M>(state: T, methods: () => M, options: PersistOptions<T & M>) {
      options.storage = createJSONStorage(() => localStorage)
      return create(persist(combine(state, methods as () => M & object), options as any))
    }
    export const stored = <T>(name: string, creator: StateCreator<T>, extra?: Partial<PersistOptions<T, Partial<T>>>) =>
      create<T>()(devtools(persist(creator, { name: \`w-\${name}\`, version: 1, ...extra })))
    export const passOn = <T>(name: string, state: T, version = 0, partialize?: (state: T) => Partial<T>) =>
      create<T>()(persist(() => state, { name, version, ...(partialize !== undefined && { partialize }) }))
    export const curried = <T>() => (creator: StateCreator<T>, { key }: { key: string }) =>
      persist(creator, { name: key })
    export default <T>(name: string, creator: StateCreator<T>) => stored(\`\${name}-twice\`, creator)
    export const withoutB = <T extends { b: string }>(name: string, creator: StateCreator<T>) =>
      create<T>()(persist(creator, { name, partialize: ({ b, ...rest }) => rest }))`,
  'src/lib/redux.ts': `${REDUX}
    export const persisted = <S>(key: string, reducer: Reducer<S>, whitelist?: (keyof S & string)[]) =>
      persistReducer({ key, storage, whitelist }, reducer)`,
}

const plain = (options: string, head = '') =>
  `${ZUSTAND}${head}\nexport const use = create<State>()(persist(initial, ${options}))`
const wrapped = (code: string) =>
  `${ZUSTAND}import twice, { curried, passOn, stored, withMethods, withoutB as less } from '@/lib/wrappers'\n${code}`

/** By its key: a store's source, its version and its persisted fields. */
const STORES: Record<string, [string, number, string]> = {
  literal: [plain(`{ name: 'literal' }`), 0, 'a b'],
  'app-template': [
    plain(
      `{ name: \`\${PREFIX}-template\`, ...shared }`,
      `import { PREFIX, shared } from '@/lib/keys'`,
    ),
    3,
    'a b',
  ],
  enum: [plain('{ name: keys.Key.Enum }', `import * as keys from '@/lib/keys'`), 0, 'a b'],
  object: [
    plain('{ name }', `import { KEYS } from '@/lib/keys'\nconst { object: name } = KEYS`),
    0,
    'a b',
  ],
  factory: [plain(`optionsFor('factory')`, `import { optionsFor } from '@/lib/keys'`), 4, 'a b'],
  computed: [plain(`{ name: 'computed', version: Math.max(...[1, 7]) }`), 7, 'a b'],
  'cart-*': [plain(`{ name: \`cart-\${location.hostname}\` }`), 0, 'a b'],
  typed: [
    plain(
      'options',
      `const options: PersistOptions<State, Partial<State>> = { name: 'typed', partialize: (s): Partial<State> => ({ a: s.a }) }`,
    ),
    0,
    'a',
  ],
  rest: [
    plain(`{ name: 'rest', partialize(s) { const { a, ...rest } = s; return rest } }`),
    0,
    'b',
  ],
  entries: [
    plain(`{ name: 'entries', partialize: (state) =>
      Object.fromEntries(Object.entries(state).filter(([key]) => !['a'].includes(key))) }`),
    0,
    'b',
  ],
  looped: [
    plain(
      `{ name: 'looped', partialize: (state) => keep(state) }`,
      `const SKIP = new Set(['b'])
      function keep(state: State): Partial<State> {
        const kept: any = {}
        for (const [key, value] of Object.entries(state)) if (!SKIP.has(key)) kept[key] = value
        return kept
      }`,
    ),
    0,
    'a',
  ],
  assigned: [
    plain('options', `const options = { name: 'assigned', version: 0 }\noptions.version = 6`),
    6,
    'a b',
  ],
  'passed-on': [wrapped(`passOn('passed-on', initial(), 2, (s) => ({ b: s.b }))`), 2, 'b'],
  'left-out': [wrapped(`passOn('left-out', initial())`), 0, 'a b'],
  'keys-of': [
    `${REDUX}persistReducer({ key: 'keys-of', storage, whitelist: Object.keys({ b }) }, root)`,
    -1,
    'b',
  ],
  required: [
    `import storage from 'redux-persist/lib/storage'\nimport { a } from '@/lib/slices'
    export const make = () => {
      const { persistReducer } = require('redux-persist')
      return persistReducer({ key: 'required', storage }, a.reducer)
    }`,
    -1,
    'n',
  ],
  switched: [
    `${REDUX}const start = { n: 1, on: false }
    const reducer = (state = start, action: any) =>
      action.type === 'n' ? { ...state, n: action.payload } : action.type ? { ...state, on: true } : state
    persistReducer({ key: 'switched', storage }, reducer)`,
    -1,
    'n on',
  ],
  hydrated: [
    `${REDUX}const reducer = (state: ReturnType<typeof root> | undefined, action: any) => action.payload ?? root(state, action)
    persistReducer<any>({ key: 'hydrated', storage }, reducer)`,
    -1,
    'a b',
  ],
  'from-json': [plain('{ name: about.name }', `import about from './about.json'`), 0, 'a b'],
  middleware: [
    `${ZUSTAND}create<State>()(devtools(subscribeWithSelector(persist(immer((set) => ({ ...initial(), act: () => set((d) => { d.a++ }) })),
      { name: 'middleware', partialize: (s) => ({ b: s.b }) }))))`,
    0,
    'b',
  ],
  slices: [
    `${ZUSTAND}type Other = { c: boolean; actions: { go(): void } }
    const other: StateCreator<State & Other, [], [], Other> = () => ({ c: true, actions: { go() {} } })
    create<State & Other>()(persist((...all) => ({ ...initial(), ...other(...all) }), { name: 'slices' }))`,
    0,
    'a b c',
  ],
  inferred: [
    `${ZUSTAND}create(persist((set, get) => ({ n: 0, up: () => set({}) }), { name: 'inferred' }))`,
    0,
    'n',
  ],
  named: [
    `${ZUSTAND}create<{ n: number; later?: string }>()(devtools(persist(() => ({ n: 1 }), { name: 'named' })))`,
    0,
    'later n',
  ],
  untyped: [
    plain(`{ name: 'untyped', partialize: (s: any) => { const { a } = s; return { a, c: s.b } } }`),
    0,
    'a c',
  ],
  barrel: [
    `import { create } from 'zustand'\nimport { persist } from '@/lib/barrel'
    create(persist(() => ({ n: 1 }), { name: 'barrel' }))`,
    0,
    'n',
  ],
  renamed: [
    `import { create } from 'zustand'\nimport { keep } from '@/lib/barrel'\nimport { add, defineMigrations } from 'carryover'
    create(keep(() => ({ n: 1 }), { name: 'renamed', migrations: defineMigrations({ from: 2 }).step('n', add('n', 1)) }))`,
    3,
    'n',
  ],
  methods: [
    wrapped(`withMethods({ n: 1 }, () => ({ go() {} }), { name: 'methods', version: 3.1 })`),
    3.1,
    'n',
  ],
  'w-one': [wrapped(`export const use = stored<State>('one', initial)`), 1, 'a b'],
  'w-two': [
    wrapped(`stored<State>('two', initial, { version: 5, partialize: (s) => ({ a: s.a }) })`),
    5,
    'a',
  ],
  'w-x-twice': [wrapped(`twice('x', () => ({ x: 1 }))`), 1, 'x'],
  curried: [wrapped(`create<State>()(curried<State>()(initial, { key: 'curried' }))`), 0, 'a b'],
  less: [wrapped(`less('less', initial)`), 0, 'a'],
  whitelist: [
    `${REDUX}const config = { key: 'whitelist', storage, whitelist: [a.name] }\npersistReducer<any>(config, root)`,
    -1,
    'a',
  ],
  blacklist: [
    `${REDUX}const config: PersistConfig<ReturnType<typeof root>> = { key: 'blacklist', version: 2, storage, blacklist: ['a'] }
    persistReducer(config, (state: any, action: any) => root(action.type === 'out' ? undefined : state, action))`,
    2,
    'b',
  ],
  combined: [
    `${REDUX}persistCombineReducers({ key: 'combined', storage }, { a: a.reducer, c: b.reducer })`,
    -1,
    'a c',
  ],
  outer: [
    `${REDUX}export const inner = persistReducer({ key: 'inner', storage }, a.reducer)
    persistReducer({ key: 'outer', storage }, combineReducers({ inner, b: b.reducer }))`,
    -1,
    'b',
  ],
  inner: ['', -1, 'n'],
  'by-file': [
    `${REDUX}import own from 'redux-persist/es/persistReducer'\nown({ key: 'by-file', storage }, combineSlices(a, b))`,
    -1,
    'a b',
  ],
  'redux-all': [
    `${REDUX}import { persisted } from '@/lib/redux'\npersisted('redux-all', root)`,
    -1,
    'a b',
  ],
  'redux-some': [
    `${REDUX}import { persisted } from '@/lib/redux'\npersisted('redux-some', root, ['b'])`,
    -1,
    'b',
  ],
}

const UNREADABLE: Record<string, [string, string]> = {
  key: [plain('{ name: location.hostname }'), 'Give `name` a string'],
  any: [`${ZUSTAND}create<any>()(persist((): any => ({}), { name: 'any' }))`, 'create<State>()'],
  pick: [
    plain(`{ name: 'pick', partialize: (s) => JSON.parse(JSON.stringify({ all: s })) }`),
    'return the fields by name',
  ],
  list: [
    `${REDUX}persistReducer({ key: 'list', storage, whitelist: Object.keys(bridge) }, root)`,
    'Write it as a list of strings',
  ],
  passed: [
    `${ZUSTAND}declare const pipe: (...all: unknown[]) => void\npipe(initial, persist)`,
    'Call it yourself',
  ],
}

describe('an app with stores of every kind', () => {
  let app: App
  let outcome
  beforeAll(async () => {
    app = createApp({
      ...LIBRARY,
      ...Object.fromEntries(Object.values(STORES).map(([code], i) => [`src/store${i}.ts`, code])),
      ...Object.fromEntries(
        Object.entries(UNREADABLE).map(([name, [code]]) => [`src/${name}.ts`, code]),
      ),
      'src/store.test.ts': plain(`{ name: 'in a test' }`),
      'src/own.ts': `const persist = (_: unknown, options: { name: string }) => options\npersist(1, { name: 'own' })`,
      'src/errors.ts': `import { x } from './nowhere'\nexport const n: number = 'text'\nfunction (`,
    })
    outcome = await app.run('snapshot --json')
  }, 120_000)

  test('has those and no others', () => {
    const names = JSON.parse(outcome.stdout).stores.map(({ store }) => store)
    expect(names).toEqual(Object.keys(STORES).sort())
  })

  test.each(Object.entries(STORES))('%s is read', (key, [, version, fields]) => {
    const { written } = JSON.parse(outcome.stdout).stores.find(({ store }) => store === key)
    const snapshot = JSON.parse(app.read(written))
    expect([snapshot.version, Object.keys(snapshot.shape.fields).join(' ')]).toEqual([
      version,
      fields,
    ])
    expect(JSON.stringify(snapshot.shape)).not.toContain('{}')
  })

  test.each(Object.entries(UNREADABLE))(
    'an unreadable %s is named, with the fix',
    (name, [, fix]) => {
      const line = outcome.stderr.split('\n').find((one) => one.includes(`src/${name}.ts:`))
      expect(line).toContain(fix)
    },
  )

  test('passes its own check', async () => {
    const { code, stdout } = await app.run('check --json')
    expect([code, JSON.parse(stdout).unread.length]).toEqual([0, Object.keys(UNREADABLE).length])
  })
})

test("the projects of Vite's template are followed, and one that is not strict keeps its nulls", async () => {
  const app = createApp({
    'tsconfig.json': `{ "files": [], // the real ones follow
      "references": [{ "path": "./tsconfig.app.json" }, { "path": "./tsconfig.node.json" }, { "path": "./shared" }] }`,
    'tsconfig.app.json': JSON.stringify({
      ...TSCONFIG,
      compilerOptions: { ...TSCONFIG.compilerOptions, strict: false },
    }),
    'tsconfig.node.json': '{ "include": ["vite.config.ts"] }',
    'vite.config.ts': 'export default {}',
    'shared/tsconfig.json': '{ "compilerOptions": { "composite": true, "outDir": "out" } }',
    'shared/user.ts': 'export interface User { name: string | null; age?: number }',
    'src/store.ts': `${ZUSTAND}import type { User } from '../shared/user'
      create<User>()(persist((): User => ({ name: null }), { name: 'user' }))`,
  })
  expect(await app.run('snapshot')).toMatchObject({ code: 0, stderr: '' })
  expect(app.read('carryover/user/v0.d.ts')).toContain(
    'export type V0 = {\n  age?: number\n  name: null | string\n}',
  )
})

test('recursive, endless and very large types get a result, and what was cut off is named', async () => {
  const wide = (item: string) =>
    `{ ${Array.from({ length: 30 }, (_, i) => `f${i}: ${item}`).join(';')} }`
  const app = createApp({
    'src/store.ts': `${ZUSTAND}
      interface Tree { name: string; children: Tree[]; parent?: Tree }
      type Json = string | null | Json[] | { [key: string]: Json }
      interface Grows<T> { value: T; next?: Grows<[T, T]> }
      type A = ${wide('number')}; type B = ${wide('A')}; type C = ${wide('B')}; type D = ${wide('C')}
      const loop: any = { ...loop }
      create(persist(() => ({}) as { tree: Tree; json: Json }, { name: 'recursive' }))
      create(persist(() => ({}) as { grows: Grows<number>; huge: D; node: HTMLElement }, { name: 'large' }))
      create(persist(initial, loop))`,
  })
  expect((await app.run('snapshot')).code).toBe(0)
  const { code, stdout } = await app.run('check --json')
  const [large, recursive] = JSON.parse(stdout).stores
  expect([code, recursive.unexamined]).toEqual([0, []])
  expect(large.unexamined.join()).toMatch(/grows.* more\. .*too large/)
})

test.each<[string, Files, string]>([
  ['no store', { 'src/a.ts': '' }, 'No call of persist'],
  ['no store that can be read', { 'src/a.ts': UNREADABLE.key[0] }, 'Nothing could be checked'],
  ['a damaged tsconfig', { 'tsconfig.json': '{ "include": [' }, 'tsconfig.json could not be read'],
])('%s exits 2', async (_, files, message) => {
  expect(await createApp(files).run('check')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  })
})
