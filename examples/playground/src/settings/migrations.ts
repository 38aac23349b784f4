// An app has one chain, and each release adds to its end. Here each release's chain has a name.
import { add, convert, defineMigrations, rename } from 'carryover'
import { toLocale, toLocaleWrongly } from './locales'
import { type SettingsV0, schemaV0, schemaV3, schemaV4 } from './schemas'

export const migrationsV0 = defineMigrations<SettingsV0>().validate(schemaV0)

export const migrationsV3 = migrationsV0
  .step('group-look', rename('dark', 'look.dark'), rename('fontSize', 'look.fontSize'))
  .step(
    'name-themes',
    convert('look.dark', (dark) => (dark ? 'dark' : 'light')),
    rename('look.dark', 'look.theme'),
  )
  .step('track-visits', add('places.*.visited', false))
  .validate(schemaV3)

export const brokenMigrationsV4 = migrationsV3
  .step('use-language-tags', convert('region', toLocaleWrongly), rename('region', 'locale'))
  .validate(schemaV4)

export const migrationsV4 = migrationsV3
  .step('use-language-tags', convert('region', toLocale), rename('region', 'locale'))
  .validate(schemaV4)
