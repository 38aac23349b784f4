// One form edits the settings of every release, so each stored shape is mapped to the latest.
import { toLocale, toRegion } from '../settings/locales'
import type { SettingsV0, SettingsV3, SettingsV4 } from '../settings/schemas'

export type Form = SettingsV4

export type Edit = (form: Form) => Form

export interface FormMapping<Settings> {
  toForm(settings: Settings): Form
  fromForm(form: Form): Settings
}

export const formV0: FormMapping<SettingsV0> = {
  toForm: ({ dark, fontSize, region, cities }) => ({
    look: { theme: dark ? 'dark' : 'light', fontSize },
    locale: toLocale(region),
    places: cities.map((name) => ({ name, visited: false })),
  }),
  fromForm: ({ look, locale, places }) => ({
    dark: look.theme === 'dark',
    fontSize: look.fontSize,
    region: toRegion(locale),
    cities: places.map(({ name }) => name),
  }),
}

export const formV3: FormMapping<SettingsV3> = {
  toForm: ({ look, region, places }) => ({ look, locale: toLocale(region), places }),
  fromForm: ({ look, locale, places }) => ({ look, region: toRegion(locale), places }),
}

export const formV4: FormMapping<SettingsV4> = {
  toForm: ({ look, locale, places }) => ({ look, locale, places }),
  fromForm: (form) => form,
}
