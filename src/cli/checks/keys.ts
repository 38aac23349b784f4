// A store's name is its key, so one whose key has changed shows as a folder that nobody claims.
import type { Harm } from '../../analysis/harms'
import type { Snapshot } from '../../analysis/snapshot'
import { listed, shown, tell } from '../io/output'
import { type Folder, orphansOf } from '../snapshots/folder'
import type { App, Declared } from '../source/readApp'
import type { Finding, StoreCheck } from './checkStore'

const importsFrom = ({ found }: Declared, key: string): boolean => !!found?.imports.includes(key)

const fixFor = (key: string) =>
  `Put the key back, or give carryover's store importFrom: [storedAt('${key}')].`

/** For a store that keeps its name, by the config or under another `keyPrefix` or host. */
export const keyHarms = (store: Declared, { key }: Snapshot): Harm[] => {
  const now = store.found?.key
  if (!key || !now || key === now || importsFrom(store, key)) return []
  const message = `Its key was "${key}", and is now "${now}". Users would start from the defaults.`
  return [{ code: 'key-changed', message, fix: fixFor(key) }]
}

/** A recorded store that the app no longer has. */
export interface Orphan {
  folder: Folder
  finding: Finding
}

const findingFor = (folder: Folder, key: string, checks: StoreCheck[]): Finding => {
  const candidates = checks
    .filter((one) => !one.folder.recorded.length)
    .map(({ current }) => current.found?.key ?? current.name)
  const heirs = candidates.length
    ? ` New keys: ${listed(candidates.map((one) => `"${one}"`))}.`
    : ''
  return {
    id: `${folder.store}:key-changed`,
    store: folder.store,
    code: 'key-changed',
    message: `No store that could be read has the key "${key}" any more, so what users keep there would not be loaded.${heirs}`,
    fix: fixFor(key),
    sources: folder.recorded.map(({ name }) => name),
  }
}

/** The folders whose key is gone. Of the other unclaimed ones, it tells. */
export const findOrphans = async (app: App, checks: StoreCheck[]): Promise<Orphan[]> => {
  const orphans: Orphan[] = []
  for (const folder of await orphansOf(app)) {
    const { key, accepted = [] } = folder.recorded[0]?.snapshot ?? {}
    const path = shown(folder.path)
    const heir = app.stores.find(
      (store) => key && (importsFrom(store, key) || store.found?.key === key),
    )
    if (heir) {
      tell(`${path} is not checked: its records now go to "${heir.name}".`, 'yellow')
    } else if (!key || !app.isSurveyed) {
      tell(`${path} is not checked: there is no such store.`, 'yellow')
    } else if (!accepted.some(({ id }) => id === `${folder.store}:key-changed`)) {
      orphans.push({ folder, finding: findingFor(folder, key, checks) })
    }
  }
  return orphans
}
