import { expectTypeOf, test } from 'vitest'
import type { Path } from '../../src/migrations/types'

type Dotted<T> = Extract<Path<T>, string>

test('a path ends on any container or field, and skips actions', () => {
  interface State {
    look?: { dark: boolean; toggle(): void } | null
    tasks: { id: string }[]
    byId: Record<string, { at: Date }>
    shape: { r: number } | { side: number }
    reset: () => void
  }
  expectTypeOf<Dotted<State>>().toEqualTypeOf<
    | 'look'
    | 'look.dark'
    | 'tasks'
    | 'tasks.*'
    | 'tasks.*.id'
    | 'byId'
    | 'byId.*'
    | 'byId.*.at'
    | 'shape'
    | 'shape.r'
    | 'shape.side'
  >()
})

test('a list of keys names one item, or a key with a dot', () => {
  type State = { sites: Record<string, { zoom: number }>; tabs: string[] }
  ;['sites', 'example.com', 'zoom'] satisfies Path<State>
  ;['tabs', 0] satisfies Path<State>
  // @ts-expect-error misspelt
  ;['sites', 'example.com', 'zom'] satisfies Path<State>
})

test('where a type contains itself, or is unknown, any keys may follow', () => {
  type Json = string | number | Json[] | { [key: string]: Json }
  type Tree = { label: string; children: Tree[]; parent?: Tree }
  type State = { tree: Tree; json: Json; extra: unknown; element: HTMLElement }
  'tree.children.*.children.*.label' satisfies Path<State>
  'json.*.*.a' satisfies Path<State>
  'extra.a.b' satisfies Path<State>
  'anything' satisfies Path<unknown>
  // @ts-expect-error misspelt
  'tree.childen' satisfies Path<State>
  // @ts-expect-error not plain data
  'element.id' satisfies Path<State>
})

test('a type that grows without end stops at the depth limit', () => {
  type Growing<T> = { value: T; next: Growing<[T]> }
  'next.next.next.next.next.next.next.next.next.next' satisfies Path<Growing<1>>
})
