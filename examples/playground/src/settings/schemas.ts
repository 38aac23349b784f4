// What each release stores. An app needs only its latest schema; the playground runs them all.
import { z } from 'zod'

const fontSize = z.number().int().min(12).max(22)
const region = z.enum(['en_GB', 'en_US', 'de_DE', 'ja_JP'])
// An id lets a merge tell a changed item from a new one.
const place = z.object({ id: z.string(), name: z.string() })

export const schemaV0 = z.object({
  dark: z.boolean(),
  fontSize,
  region,
  places: z.array(place),
})

export const schemaV3 = z.object({
  look: z.object({ theme: z.enum(['light', 'dark', 'sepia']), fontSize }),
  region,
  places: z.array(place.extend({ visited: z.boolean() })),
})

export const schemaV4 = schemaV3
  .omit({ region: true })
  .extend({ locale: z.enum(['en-GB', 'en-US', 'de-DE', 'ja-JP']) })

export type SettingsV0 = z.infer<typeof schemaV0>
export type SettingsV3 = z.infer<typeof schemaV3>
export type SettingsV4 = z.infer<typeof schemaV4>

export const defaultsV0: SettingsV0 = { dark: false, fontSize: 15, region: 'en_GB', places: [] }

export const defaultsV3: SettingsV3 = {
  look: { theme: 'light', fontSize: 15 },
  region: 'en_GB',
  places: [],
}

export const defaultsV4: SettingsV4 = {
  look: { theme: 'light', fontSize: 15 },
  locale: 'en-GB',
  places: [],
}
