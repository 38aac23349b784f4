// The app that the check benchmark reads: components, helpers, and stores of four kinds.

const range = (length) => Array.from({ length }, (_, i) => i)

const stateOf = (i, release) => `export interface Item${i} {
  id: string
  title: string
  status: 'open' | 'done' | 'archived'
  tags: string[]
  due?: number
  owner: { name: string; email: string | null } | null
}
export interface State${i} {
  items: Item${i}[]
  byId: Record<string, Item${i}>
  look: { theme: 'light' | 'dark'; compact: boolean }
  ${release ? 'fontSize' : 'size'}: number
}
export const initial${i}: State${i} = {
  items: [],
  byId: {},
  look: { theme: 'light', compact: false },
  ${release ? 'fontSize' : 'size'}: 14,
}`

const MOVE = '({ size, ...rest }: any) => ({ ...rest, fontSize: size })'

const zustand = (i, from, options) => `import { persist } from '${from}'
import { create } from 'zustand'
import { devtools } from 'zustand/middleware'
export const useStore${i} = create<State${i} & { clear(): void }>()(
  devtools(persist((set) => ({ ...initial${i}, clear: () => void set({ items: [] }) }), { name: 'store-${i}', ${options} })),
)`

/** In the second release each store renames a field, with a step that the check has to run. */
const KINDS = [
  (i, release) => zustand(i, 'zustand/middleware', release ? `version: 1, migrate: ${MOVE}` : ''),
  (i, release) => `import { defineMigrations, rename } from 'carryover'
const migrations = defineMigrations<Omit<State${i}, 'fontSize'> & { size: number }>()${release ? `.step('font', rename('size', 'fontSize'))` : ''}
${zustand(i, 'carryover/zustand', 'migrations')}`,
  (i, release) => `import { createPersisted } from '../persisted'
export const useStore${i} = createPersisted('store-${i}', initial${i}${release ? `, 1, ${MOVE}` : ''})`,
  (i, release) => `import { createSlice } from '@reduxjs/toolkit'
import { createMigrate, persistReducer } from 'redux-persist'
import storage from 'redux-persist/lib/storage'
const slice = createSlice({ name: 's', initialState: initial${i}, reducers: { clear: (state) => void (state.items = []) } })
export const reducer${i} = persistReducer({ key: 'store-${i}', storage, ${release ? `version: 1, migrate: createMigrate({ 1: ${MOVE} })` : ''} }, slice.reducer)
export const useStore${i} = <T>(select: (state: State${i}) => T) => select(initial${i})`,
]

const WRAPPER = `import { create } from 'zustand'
import { persist } from 'zustand/middleware'
export const createPersisted = <T>(name: string, initial: T, version = 0, migrate?: (old: any) => T) =>
  create<T>()(persist(() => initial, { name, version, migrate }))`

const helper = (i) => `export interface Row${i} { id: string; title: string; tags: string[] }
export function group${i}<T extends Row${i}>(rows: T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>()
  for (const row of rows) for (const tag of row.tags) groups.set(tag, [...(groups.get(tag) ?? []), row])
  return groups
}
export const search${i} = <T extends Row${i}>(rows: T[], text: string) =>
  rows.filter((row) => row.title.toLowerCase().includes(text)).sort((a, b) => a.id.localeCompare(b.id))`

const component = (i, store) => `import { useMemo, useState } from 'react'
import { group${i}, search${i} } from '../helpers/helper${i}'
import { useStore${store} } from '../stores/store${store}'
export function View${i}({ title, onPick }: { title: string; onPick(id: string): void }) {
  const items = useStore${store}((state) => state.items)
  const [text, setText] = useState('')
  const groups = useMemo(() => [...group${i}(search${i}(items, text))], [items, text])
  return (
    <section aria-label={title}>
      <input value={text} onChange={(event) => setText(event.target.value)} />
      {groups.map(([tag, rows]) => (
        <ul key={tag}>
          {rows.map((row) => <li key={row.id} onClick={() => onPick(row.id)}>{row.title}</li>)}
        </ul>
      ))}
    </section>
  )
}`

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'preserve',
    jsx: 'react-jsx',
    strict: true,
    skipLibCheck: true,
    types: [],
  },
  include: ['src'],
}

/** The app's files, by name, in its release 0 or 1. */
export const appFiles = ({ files, stores, release }) => {
  const pairs = Math.ceil((files - stores - 1) / 2)
  return Object.fromEntries([
    ['tsconfig.json', JSON.stringify(TSCONFIG)],
    ['src/persisted.ts', WRAPPER],
    ...range(stores).map((i) => [
      `src/stores/store${i}.ts`,
      `${stateOf(i, release)}\n${KINDS[i % KINDS.length](i, release)}`,
    ]),
    ...range(pairs).map((i) => [`src/helpers/helper${i}.ts`, helper(i)]),
    ...range(files - stores - 1 - pairs).map((i) => [
      `src/views/View${i}.tsx`,
      component(i, i % stores),
    ]),
  ])
}
