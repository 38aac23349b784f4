import { convert, defineMigrations } from 'carryover'
import { persist as guarded } from 'carryover/zustand'
import { createMigrate, persistReducer } from 'redux-persist'
import storage from 'redux-persist/lib/storage'
import { z } from 'zod'
import { create } from 'zustand'
import { persist } from 'zustand/middleware'

const migrations = defineMigrations<{ size: number; notes: string[] }>().step('px', convert('size', (size) => size * 2))
type Editor = { size: number; notes: string[] }
create<Editor>()(guarded((): Editor => ({ size: 14, notes: [] }), { name: 'editor', migrations }))

const manifest = {
  1: (old: any) => ({ ...old, delay: old.delay * 1000 }),
  2: (old: any) => ({ ...old, delay: old.delay + 1 }),
}
persistReducer({ key: 'timer', storage, version: 1, migrate: createMigrate(manifest) }, () => ({
  delay: 0,
}))

type Pane = { open: boolean; width: number }
type Panes = { left: Pane; right: Pane; seen: Set<string> }
create<Panes>()(persist(() => ({}) as Panes, { name: 'ui:panes' }))

const grid = z.object({ columns: z.number().max(12) })
create<z.infer<typeof grid>>()(
  persist(() => ({ columns: 3 }), {
    name: 'grid.ts',
    merge: (stored, now) => grid.safeParse(stored).data ?? now,
  }),
)
