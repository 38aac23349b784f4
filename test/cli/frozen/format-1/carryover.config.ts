import { add, defineMigrations } from 'carryover'
import { z } from 'zod'

const migrations = defineMigrations()
  .step('theme', (draft) => {
    draft.theme = draft.dark ? 'dark' : 'light'
    delete draft.dark
  })
  .step({ name: 'identify', compatible: true }, add('id', 'id-' + Date.now()))
  .validate(
    z.object({
      theme: z.enum(['light', 'dark']),
      id: z.string().refine((id) => id.startsWith('id-')),
      size: z.int().min(8).max(32),
      note: z.string().optional(),
      tasks: z.array(z.object({ title: z.string(), due: z.iso.date().nullable() })),
    }),
  )

const defaults = { theme: 'light', id: 'id-0', size: 14, tasks: [] }

export default { stores: { settings: { migrations, defaults } } }
