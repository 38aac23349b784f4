import { add, defineMigrations, rename } from 'carryover'
import { expectTypeOf, test } from 'vitest'
import type { AnyMigrations, Fitting } from '../../src/migrations/types'

/** The complaints, or `never` if it fits. */
type Why<M, Persisted> = keyof Fitting<M, Persisted> extends infer Key
  ? Key extends `The chain does not fit: ${infer Text}`
    ? Text
    : never
  : never

interface Store {
  theme: 'light' | 'dark'
  look: { size: number; dense: boolean; zoom(): void }
  tasks: { id: string; done: boolean; note?: string }[]
  byId: Record<string, { n: number; m: number }>
  user: { id: string } | null
  shape: { kind: 'circle'; r: number } | { kind: 'square'; side: number }
  reset(): void
}

test('fits when the defaults can fill the rest', () => {
  expectTypeOf<Fitting<Store, Store>>().toBeUnknown()
  expectTypeOf<Fitting<{ theme?: 'dark'; look: { size: number } }, Store>>().toBeUnknown()
  expectTypeOf<Fitting<{ tasks: readonly { id: string; done: true }[] }, Store>>().toBeUnknown()
  expectTypeOf<Fitting<{ tasks: never[]; user: null }, Store>>().toBeUnknown()
  expectTypeOf<Fitting<{ shape: { kind: 'square'; side: 1 } }, Store>>().toBeUnknown()
  expectTypeOf<Fitting<{ [key: string]: unknown; theme: 'dark' }, Store>>().toBeUnknown()
  expectTypeOf<Fitting<Store, Omit<Store, 'reset'>>>().toBeUnknown()
  expectTypeOf<Fitting<{ theme: 'dark' }, Partial<Store>>>().toBeUnknown()
})

test('a chain or a store with no type fits', () => {
  expectTypeOf<Fitting<unknown, Store>>().toBeUnknown()
  expectTypeOf<Fitting<ReturnType<typeof JSON.parse>, Store>>().toBeUnknown()
  expectTypeOf<Fitting<Store, unknown>>().toBeUnknown()
})

test('names each field that does not fit', () => {
  expectTypeOf<Why<{ theme: string; look: { sise: 1 } }, Store>>().toEqualTypeOf<
    'theme has another type in the store' | 'look.sise is not in the store'
  >()
  expectTypeOf<Why<{ look: null; tasks: { id: string } }, Store>>().toEqualTypeOf<
    'look has another type in the store' | 'tasks has another type in the store'
  >()
  expectTypeOf<Why<{ shape: { kind: 'circle'; side: 1 } }, Store>>().not.toBeNever()
})

test('an item of a list or dictionary gets no defaults', () => {
  expectTypeOf<
    Why<{ tasks: { id: string }[] }, Store>
  >().toEqualTypeOf<'tasks.*.done is in the store, but no step adds it'>()
  expectTypeOf<
    Why<{ tasks: { id: string; done?: boolean }[] }, Store>
  >().toEqualTypeOf<'tasks.*.done has another type in the store'>()
  expectTypeOf<
    Why<{ byId: Record<string, { n: number }> }, Store>
  >().toEqualTypeOf<'byId.*.m is in the store, but no step adds it'>()
})

test('compares recursive state', () => {
  type Tree<Label> = { label: Label; left?: Tree<Label>; right?: Tree<Label>; more: Tree<Label>[] }
  expectTypeOf<Fitting<Tree<'a'>, Tree<string>>>().toBeUnknown()
  expectTypeOf<'label has another type in the store'>().toExtend<Why<Tree<number>, Tree<string>>>()
})

test('makes an option refuse a chain that does not fit', () => {
  const use = <M>(options: { migrations?: AnyMigrations<M> & Fitting<M, Store> }) => options
  const start = defineMigrations<{ size: number }>()
  use({ migrations: start.step('s', rename('size', 'look.size'), add('look.dense', false)) })
  // @ts-expect-error the store has no size
  use({ migrations: start })
})
