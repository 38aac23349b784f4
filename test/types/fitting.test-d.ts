import { add, defineMigrations, rename } from 'carryover'
import { expectTypeOf, test } from 'vitest'
import type { AnyMigrations, MigrationsFor } from '../../src/migrations/types'
import type { Complaints } from '../../src/migrations/typing/fitting'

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
  expectTypeOf<Complaints<Store, Store>>().toBeNever()
  expectTypeOf<Complaints<{ theme?: 'dark'; look: { size: number } }, Store>>().toBeNever()
  expectTypeOf<Complaints<{ tasks: readonly { id: string; done: true }[] }, Store>>().toBeNever()
  expectTypeOf<Complaints<{ tasks: never[]; user: null }, Store>>().toBeNever()
  expectTypeOf<Complaints<{ shape: { kind: 'square'; side: 1 } }, Store>>().toBeNever()
  expectTypeOf<Complaints<{ [key: string]: unknown; theme: 'dark' }, Store>>().toBeNever()
  expectTypeOf<Complaints<Store, Omit<Store, 'reset'>>>().toBeNever()
  expectTypeOf<Complaints<{ theme: 'dark' }, Partial<Store>>>().toBeNever()
})

test('a chain or a store with no type fits', () => {
  expectTypeOf<MigrationsFor<Store, unknown>>().toEqualTypeOf<AnyMigrations>()
  expectTypeOf<Complaints<ReturnType<typeof JSON.parse>, Store>>().toBeNever()
  expectTypeOf<Complaints<Store, unknown>>().toBeNever()
})

test('names each field that does not fit', () => {
  expectTypeOf<Complaints<{ theme: number; look: { sise: 1 } }, Store>>().toEqualTypeOf<
    'theme has another type in the store' | 'look.sise is not in the store'
  >()
  expectTypeOf<Complaints<{ look: 1; tasks: { id: string } }, Store>>().toEqualTypeOf<
    'look has another type in the store' | 'tasks has another type in the store'
  >()
  expectTypeOf<Complaints<{ shape: { kind: 'circle'; side: 1 } }, Store>>().not.toBeNever()
})

test('an item of a list or dictionary gets no defaults', () => {
  expectTypeOf<
    Complaints<{ tasks: { id: string }[] }, Store>
  >().toEqualTypeOf<'tasks.*.done is in the store, but no step adds it'>()
  expectTypeOf<
    Complaints<{ tasks: { id: string; done?: boolean }[] }, Store>
  >().toEqualTypeOf<'tasks.*.done may be absent, but the store requires it. Give it a value with add()'>()
  expectTypeOf<
    Complaints<{ byId: Record<string, { n: number }> }, Store>
  >().toEqualTypeOf<'byId.*.m is in the store, but no step adds it'>()
})

test('compares recursive state', () => {
  type Tree<Label> = { label: Label; left?: Tree<Label>; right?: Tree<Label>; more: Tree<Label>[] }
  expectTypeOf<Complaints<Tree<'a'>, Tree<string>>>().toBeNever()
  expectTypeOf<'label has another type in the store'>().toExtend<
    Complaints<Tree<number>, Tree<string>>
  >()
})

test('makes an option refuse a chain that does not fit', () => {
  const use = <M>(options: { migrations?: MigrationsFor<Store, M> }) => options
  const start = defineMigrations<{ size: number }>()
  use({ migrations: start.step('s', rename('size', 'look.size'), add('look.dense', false)) })
  // @ts-expect-error the store has no size
  use({ migrations: start })
})
