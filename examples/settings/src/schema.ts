import { z } from 'zod'

export const configSchema = z.object({ announcement: z.string() })

/** What is stored. Change it, and `carryover generate` writes the migration step. */
export const settingsSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']),
  fontSize: z.number().int().min(12).max(24),
  config: configSchema.nullable(),
})

export type Settings = z.infer<typeof settingsSchema>
