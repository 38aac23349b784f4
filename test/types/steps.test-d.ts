// Steps as apps have needed them, each of which must compile as it would first be written.
import { add, convert, defineMigrations, remove, rename, replace } from 'carryover'
import { persist } from 'carryover/zustand'
import { expectTypeOf, test } from 'vitest'
import { createStore } from 'zustand/vanilla'
import { stateOf } from './stateOf'

type Theme = 'light' | 'dark'
interface Task {
  id: string
  text: string
  due?: string
  labels: { name: string }[]
}
interface V0 {
  dark: boolean
  name: string
  tasks: Task[]
}
const start = defineMigrations<V0>()
const name = 'app'

test('a flag becomes a choice', () => {
  const chain = start.step(
    's',
    rename('dark', 'theme'),
    convert('theme', (dark) => (dark ? 'dark' : 'light')),
  )
  expectTypeOf(stateOf(chain)).toEqualTypeOf<{ theme: Theme; name: string; tasks: Task[] }>()
})

test('a list becomes a dictionary', () => {
  const chain = start.step(
    's',
    convert('tasks', (tasks) => Object.fromEntries(tasks.map((task) => [task.id, task]))),
    remove('tasks.*.id'),
  )
  expectTypeOf(stateOf(chain).tasks).toEqualTypeOf<Record<string, Omit<Task, 'id'>>>()
})

test('an optional text becomes a time or null', () => {
  const chain = start.step(
    's',
    convert('tasks.*.due', (due) => Date.parse(due)),
    add('tasks.*.due', null),
  )
  expectTypeOf(stateOf(chain).tasks.map((task) => task.due)).toEqualTypeOf<(number | null)[]>()
})

test('a field is made from another', () => {
  const chain = start.step(
    's',
    add('first', ''),
    (draft) => (draft.first = draft.name.split(' ')[0] ?? ''),
    remove('name'),
  )
  expectTypeOf(stateOf(chain)).toEqualTypeOf<{ dark: boolean; first: string; tasks: Task[] }>()
})

test('a recipe moves a part of the old state, and still cannot change it', () => {
  start.step<Omit<V0, 'tasks'> & { items: Task[] }>('s', (draft, old) => {
    draft.items = old.tasks
    draft.tasks = old.tasks.filter((task) => task.labels.length)
    // @ts-expect-error read-only
    old.tasks.pop()
    // @ts-expect-error read-only
    old.tasks[0]?.labels.sort()
    // @ts-expect-error read-only
    old.tasks.length = 0
  })
})

test('a rest leaves a field out', () => {
  const chain = start.step(
    's',
    replace(({ dark, ...rest }) => ({ ...rest, theme: dark ? 'dark' : 'light' })),
  )
  expectTypeOf(stateOf(chain).name).toBeString()
})

test('the changes come from a list', () => {
  const recipes = [(draft: V0) => draft.tasks.pop()]
  expectTypeOf(stateOf(start.step('s', ...recipes))).toEqualTypeOf<V0>()
})

test('values that are as const, empty or null fit the store', () => {
  interface Store extends V0 {
    look: { theme: Theme; tabs: ('home' | 'inbox')[]; at: [number, number] }
    tags: string[]
    byTag: Record<string, number>
    user: { id: string } | null
  }
  const migrations = start.step(
    's',
    add('look', { theme: 'light', tabs: ['home'], at: [0, 0] } as const),
    add('tags', []),
    add('byTag', {}),
    add('user', null),
  )
  createStore<Store>()(persist(() => ({}) as Store, { name, migrations }))
})

test('the chain is compared with what partialize gives, wherever that stands', () => {
  const initial = { seen: new Set<string>(), count: 0 }
  const migrations = defineMigrations<{ seen: string[] }>()
  createStore(
    persist(() => initial, { name, migrations, partialize: (s) => ({ seen: [...s.seen] }) }),
  )
  createStore(
    persist(() => initial, {
      name,
      migrations,
      onRelease: (draft) => expectTypeOf(draft).toEqualTypeOf(initial),
      partialize: (s) => ({ seen: [...s.seen] }),
    }),
  )
})
