import type { SettingsV3 } from './schemas'

/** When the record loads again, places that were added in the meantime join it. */
export function keepNewPlaces<Settings extends Pick<SettingsV3, 'places'>>(
  recovered: Settings,
  interim: Settings,
): Settings {
  const known = new Set(recovered.places.map(({ name }) => name))
  const added = interim.places.filter(({ name }) => !known.has(name))
  return { ...recovered, places: [...recovered.places, ...added] }
}
