// The same steps as in migrations.ts, as an app writes them for plain Zustand's `migrate`.
import { toLocale, toLocaleWrongly } from './locales'
import type { SettingsV0, SettingsV3 } from './schemas'

export type PlainStep = (state: never) => object

export const migratePlain = (steps: PlainStep[], stored: unknown, version: number): unknown =>
  steps.slice(version).reduce((state, step) => step(state as never), stored)

export const plainStepsV3: PlainStep[] = [
  ({ dark, fontSize, ...rest }: SettingsV0) => ({ ...rest, look: { dark, fontSize } }),
  ({ look: { dark, ...look }, ...rest }: { look: { dark: boolean } }) => ({
    ...rest,
    look: { ...look, theme: dark ? 'dark' : 'light' },
  }),
  ({ places, ...rest }: Pick<SettingsV0, 'places'>) => ({
    ...rest,
    places: places.map((place) => ({ visited: false, ...place })),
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
