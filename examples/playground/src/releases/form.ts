// One form edits the settings of every release, so each stored shape is mapped to the latest.
import { toLocale, toRegion } from '../settings/locales'
import type { SettingsV0, SettingsV3, SettingsV4 } from '../settings/schemas'

export type Form = SettingsV4

export interface FormMapping<Settings> {
  toForm(settings: Settings): Form
  fromForm(form: Form, old: Settings): Settings
}

export const formV0: FormMapping<SettingsV0> = {
  toForm: ({ dark, fontSize, region, places }) => ({
    look: { theme: dark ? 'dark' : 'light', fontSize },
    locale: toLocale(region),
    places: places.map(({ id, name }) => ({ id, name, visited: false })),
  }),
  fromForm: ({ look, locale, places }, old) => ({
    dark: look.theme === 'dark',
    fontSize: look.fontSize,
    region: toRegion(locale),
    // An unchanged place stays as it is, with any field that a later release gave it.
    places: places.map(({ id, name }) => old.places.find((each) => each.id === id) ?? { id, name }),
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
