import type { SettingsV3, SettingsV4 } from './schemas'

type Region = SettingsV3['region']
type Locale = SettingsV4['locale']

export const toLocale = (region: Region) => region.replace('_', '-') as Locale

export const toRegion = (locale: Locale) => locale.replace('-', '_') as Region

/** Release 3's bug. It compiles, and throws on what users have stored: `en_GB` is no language tag. */
export const toLocaleWrongly = (region: Region) => new Intl.Locale(region).baseName as Locale
