// Mistakes that are easy to make, and the one error that each must give on every compiler.

export const START = `
import { add, convert, defineMigrations, remove, rename } from 'carryover'
import { persistReducer } from 'carryover/redux'
import { createJSONStorage, persist } from 'carryover/zustand'
import { createStore } from 'zustand/vanilla'
type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number }
interface Task { id: string; title: string; due: string; done: boolean }
interface Store {
  theme: 'light' | 'dark'; columns: 1 | 2; at: [number, number]; tasks: Task[]; shapes: Shape[]
  open: boolean; toggle(): void
}
declare const initial: Store
const chain = defineMigrations<{ tasks: Task[] }>()
const name = 'app'
`

const inZustand = (chain: string, more = '') => `
createStore<Store>()(persist((set) => ({ ...initial, toggle: () => set({}) }), {
  name, migrations: ${chain}, ${more}
  partialize: ({ open, toggle, ...kept }) => kept,
}))`

const starting = (type: string) => inZustand(`defineMigrations<${type}>()`)
const stepping = (changes: string, more?: string) => inZustand(`chain.step('s', ${changes})`, more)
const nine = (last: string) =>
  `chain.step('s', ${[...'abcdefgh'].map((key) => `add('${key}', 1)`)}, ${last})`

const WIDE_THEME = /"The chain does not fit: theme is any string.*'as const'[^"]*"'\.$/
const NINTH = /A step takes up to eight changes/

/** Each has a title, code that follows `START`, and the message. */
export const MISTAKES: [string, string, RegExp][] = [
  ['a widened string', stepping("add('theme', 'light')"), WIDE_THEME],
  [
    'a widened string, beside a storage and a callback',
    stepping(
      "add('theme', () => 'light')",
      'storage: createJSONStorage(() => localStorage), onRelease: (draft) => draft.theme,',
    ),
    WIDE_THEME,
  ],
  [
    'a widened string in Redux',
    `persistReducer(
      { key: name, storage: localStorage, migrations: chain.step('s', add('theme', 'light')) },
      (state: Store = initial) => state,
    )`,
    WIDE_THEME,
  ],
  ['a widened number', stepping("add('columns', 2)"), /columns is any number.*'as const'/],
  ['a widened tuple', stepping("add('at', [0, 0])"), /at is a list of any length.*'as const'/],
  [
    'a widened tag',
    starting('{ shapes: { kind: string; radius: number }[] }'),
    /type '"The chain does not fit: shapes\.\*\.kind is any string[^"]*"'\.$/,
  ],
  [
    'a wrong field in one member of a union',
    starting("{ shapes: { kind: 'circle'; radius: string }[] }"),
    /type '"The chain does not fit: shapes\.\*\.radius has another type in the store"'\.$/,
  ],
  [
    'an unknown member of a union',
    starting("{ shapes: { kind: 'line'; length: number }[] }"),
    /type '"The chain does not fit: shapes\.\* is no member of the store's union"'\.$/,
  ],
  [
    'an optional field that the store requires',
    starting("{ tasks: (Omit<Task, 'due'> & { due?: string })[] }"),
    /tasks\.\*\.due may be absent, but the store requires it\. Give it a value with add\(\)/,
  ],
  ['a null that the store refuses', stepping("add('theme', null)"), /theme may be null/],
  ['a field that is not persisted', stepping("add('open', true)"), /open is not in the store/],
  ['a field that no step adds', stepping("remove('tasks.*.due')"), /due .* no step adds it/],
  [
    'a misspelt path in an option',
    inZustand('chain', "invalidate: { paths: ['them'] },"),
    /Type '"them"' is not assignable/,
  ],
  ['a ninth change', nine("convert('a', (a) => a + 1)"), NINTH],
  ['a ninth change that is a recipe', nine('(draft) => draft.a++'), NINTH],
  [
    'several changes to a named type',
    "chain.step<{ a: number; b: number }>('s', rename('tasks', 'a'), convert('a', () => 1))",
    /For several changes, leave out <Next>/,
  ],
  ['half a new path', "chain.step('s', rename('tasks.*.id', 'key'))", /both paths in full/],
]

/** In characters. Most of that is the compiler's own print of the state's type. */
export const LONGEST_ERROR = 600
