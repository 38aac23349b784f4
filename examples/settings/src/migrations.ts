import { convert, defineMigrations, rename } from 'carryover'
import type { V0 } from '../carryover/preferences/v0'
import { settingsSchema } from './schema'

export const migrations = defineMigrations<V0>()
  .step('rename-size', rename('size', 'fontSize'))
  .step(
    'convert-theme',
    convert('theme', (old) => (old === 'auto' ? ('system' as const) : old)),
  )
  .validate(settingsSchema)
