// The same steps as in migrations.ts, as an app writes them for plain Zustand's `migrate`.
import { toLocale, toLocaleWrongly } from './locales'
import type { SettingsV0, SettingsV3 } from './schemas'

export type PlainStep = (state: never) => object

export const plainStepsV3: PlainStep[] = [
  ({ dark, fontSize, ...rest }: SettingsV0) => ({ ...rest, look: { dark, fontSize } }),
  ({ look: { dark, ...look }, ...rest }: { look: { dark: boolean } }) => ({
    ...rest,
    look: { ...look, theme: dark ? 'dark' : 'light' },
  }),
  ({ cities, ...rest }: Pick<SettingsV0, 'cities'>) => ({
    ...rest,
    places: cities.map((name) => ({ name, visited: false })),
  }),
]

export const brokenPlainStepsV4: PlainStep[] = [
  ...plainStepsV3,
  ({ region, ...rest }: SettingsV3) => ({ ...rest, locale: toLocaleWrongly(region) }),
]

export const plainStepsV4: PlainStep[] = [
  ...plainStepsV3,
  ({ region, ...rest }: SettingsV3) => ({ ...rest, locale: toLocale(region) }),
]
