import { add, convert, defineMigrations, rename } from 'carryover'
import { z } from 'zod'
import type { PackingV1, SettingsV1 } from './oldRelease'

const settingsSchema = z.object({
  look: z.object({ theme: z.enum(['light', 'dark']), fontSize: z.number().min(10).max(32) }),
  place: z.object({ city: z.string(), country: z.string() }),
})

export type Settings = z.infer<typeof settingsSchema>

export const settingsMigrations = defineMigrations<SettingsV1>({ from: 1 })
  .step('group-look', rename('dark', 'look.dark'), rename('fontSize', 'look.fontSize'))
  .step(
    'name-themes',
    convert('look.dark', (dark) => (dark ? 'dark' : 'light')),
    rename('look.dark', 'look.theme'),
  )
  .step<Settings>('split-home', (draft, old) => {
    const [city = '', country = ''] = old.home.split(', ')
    draft.place = { city, country }
    delete draft.home
  })
  .validate(settingsSchema)

const PRIORITIES = ['low', 'normal', 'high'] as const

const packingSchema = z.object({
  items: z.array(
    z.object({
      text: z.string(),
      packed: z.boolean(),
      priority: z.enum(PRIORITIES),
      count: z.number().int().positive(),
    }),
  ),
})

export type Packing = z.infer<typeof packingSchema>

export const packingMigrations = defineMigrations<PackingV1>({ from: 1 })
  .step('call-them-items', rename('todos', 'items'))
  .step('say-packed', rename('items.*.done', 'items.*.packed'))
  .step(
    'name-priorities',
    convert('items.*.priority', (rank) => PRIORITIES[rank] ?? 'normal'),
  )
  .step('count-items', add('items.*.count', 1))
  .validate(packingSchema)

/** The next release has a bug: its step expects tags, which nobody has stored. */
export const brokenPackingMigrations = packingMigrations.step('tidy-items', (draft) => {
  for (const item of draft.items as unknown as { tags: string[] }[]) item.tags.sort()
})

export const fixedPackingMigrations = packingMigrations.step('tidy-items', (draft) => {
  for (const item of draft.items) item.text = item.text.trim()
})
