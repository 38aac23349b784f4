import { defineMigrations, rename } from 'carryover'
import { persist } from 'carryover/zustand'
import { persistReducer } from 'redux-persist'
import storage from 'redux-persist/lib/storage'
import { z } from 'zod'
import { create } from 'zustand'
import type { V0 } from '../carryover/settings/v0'

enum Unit { Metric = 'metric', Imperial = 'imperial' }
interface Note { text: string; at: Date; replies: Note[]; extra?: unknown }
interface Settings { fontSize: number; theme: 'light' | 'dark' | 'sepia'; unit: Unit; notes: Record<string, Note> }

const migrations = defineMigrations<V0>().step('rename-size', rename('size', 'fontSize'))

export const useSettings = create<Settings>()(persist(() => ({}) as Settings, { name: 'settings', migrations }))

export const useVolume = create(
  persist(() => ({ level: 5 }), {
    name: 'volume',
    migrations: defineMigrations().validate(z.object({ level: z.int().min(0).max(10) })),
  }),
)

export const reducer = persistReducer({ key: 'root', storage }, () => ({ range: [0, 1] as [number, number] }))
