// A store's name is its key, so one whose key has changed shows as a folder that nobody claims.
import type { Harm } from '../../analysis/harms'
import type { Snapshot } from '../../analysis/snapshot'
import { listed, shown, tell } from '../io/output'
import type { Folder } from '../snapshots/folder'
import type { App, Declared } from '../source/readApp'
import type { StoreCheck } from './checkStore'
import type { Finding } from './findings'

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

/** A recorded store that the app no longer has, or that can no longer be read. */
export interface Orphan {
  folder: Folder
  finding: Finding
  /** What to record if the finding is accepted. */
  snapshot: Snapshot
}

const findingFor = (folder: Folder, key: string, checks: StoreCheck[]): Finding => {
  const newcomers = checks.filter((one) => !one.folder.recorded.length)
  const candidates = newcomers.map(({ current }) => current.found?.key ?? current.name)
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
    place: newcomers[0]?.current.found?.place,
  }
}

const isGivenUp = ({ store, recorded: [newest], accepted }: Folder): boolean => {
  const own = accepted.filter(({ sources }) => sources.includes(`${newest?.name}`))
  return [...own, ...(newest?.snapshot.accepted ?? [])].some(
    ({ id }) => id === `${store}:key-changed`,
  )
}

/** Of the folders that no store claims, those whose key is gone. It tells of the others. */
export const findOrphans = (app: App, checks: StoreCheck[], unclaimed: Folder[]): Orphan[] => {
  const orphans: Orphan[] = []
  for (const folder of unclaimed) {
    const snapshot = folder.recorded[0]?.snapshot
    const key = snapshot?.key
    if ([folder.store, key].some((name) => name && app.ignored.includes(name))) continue
    const name = folder.onDisk ? `"${folder.store}"` : shown(folder.path)
    const heir = app.stores.find(
      (store) => key && (importsFrom(store, key) || store.found?.key === key),
    )
    if (heir) {
      tell(`${name} is not checked: its records now go to "${heir.name}".`, 'yellow')
    } else if (!key || !app.isSurveyed) {
      tell(`${name} is not checked: there is no such store.`, 'yellow')
    } else if (!isGivenUp(folder)) {
      orphans.push({ folder, snapshot, finding: findingFor(folder, key, checks) })
    }
  }
  return orphans
}
