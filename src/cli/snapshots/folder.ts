import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { faultOf, type Snapshot } from '../../analysis/snapshot'
import type { Source } from '../../analysis/sources'
import { shown } from '../io/output'
import { parseText } from '../io/parseText'
import { readText } from '../io/readText'
import { readRecord } from '../io/recordFile'
import { MISUSE, reasonOf, Stop } from '../io/stop'
import type { App, Declared } from '../source/readApp'

export interface Recorded {
  /** The file's name within the store's folder. */
  name: string
  snapshot: Snapshot
}

/** What is kept for one store. */
export interface Folder {
  store: string
  path: string
  /** The newest comes first. */
  recorded: Recorded[]
  /** The real records that were dropped in. */
  samples: Source[]
}

const SUFFIX = '.snapshot.json'

/** A store's name may be a storage key such as `persist:root`, which not every system allows. */
const folderName = (store: string): string =>
  store.replace(
    /^\.|[^\p{L}\p{N} ._-]/gu,
    (character) => `%${character.codePointAt(0)?.toString(16)}`,
  )

const entriesOf = (path: string): { files: string[]; folders: string[] } => {
  try {
    const names = (existsSync(path) ? readdirSync(path).sort() : []).filter(
      (name) => !/^\.|\.(md|ts)$|^(thumbs\.db|desktop\.ini)$/i.test(name),
    )
    const folders = names.filter((name) => statSync(join(path, name)).isDirectory())
    return { files: names.filter((name) => !folders.includes(name)), folders }
  } catch (thrown) {
    throw new Stop(MISUSE, 'file', `${shown(path)} could not be read: ${reasonOf(thrown)}.`)
  }
}

const filesUnder = (path: string): string[] => {
  const { files, folders } = entriesOf(path)
  const inner = (folder: string) =>
    filesUnder(join(path, folder)).map((name) => `${folder}/${name}`)
  return [...files, ...folders.flatMap(inner)]
}

const readSnapshot = async (file: string): Promise<Snapshot> => {
  const name = shown(file)
  let fault: string
  try {
    const value = parseText(await readText(file, name), name)
    const damage = faultOf(value)
    if (!damage) return value as Snapshot
    fault = `${name} cannot be used: ${damage}.`
  } catch (thrown) {
    if (!(thrown instanceof Stop)) throw thrown
    fault = thrown.message
  }
  const fix = /reads format/.test(fault) ? 'Update carryover.' : 'Restore it from version control.'
  throw new Stop(MISUSE, 'snapshot', `${fault} ${fix}`)
}

/** The keys that a store may have in a storage, the likeliest first. */
export const keysOf = ({ name, found }: Declared): string[] =>
  found ? [found.key] : [name, `persist:${name}`]

const readSample = async (file: string, name: string, store: Declared): Promise<Source> => {
  const fix = 'Save the record alone, as { "state": ..., "version": ... }.'
  const hints = { keys: keysOf(store) }
  const fixes = { format: fix, key: fix }
  const { format, record: whole } = await readRecord(file, shown(file), hints, fixes)
  const { state, ...record } = whole
  return {
    name,
    record,
    plainFile: format === 'json' ? shown(file) : undefined,
    states: async () => [state],
  }
}

const revisionOf = (name: string): number => +(/\d-(\d+)\.snapshot/.exec(name)?.[1] ?? 1)

const readSnapshots = async (path: string, names: string[]): Promise<Recorded[]> => {
  const recorded: Recorded[] = []
  for (const name of names.filter((one) => one.endsWith(SUFFIX))) {
    recorded.push({ name, snapshot: await readSnapshot(join(path, name)) })
  }
  return recorded.sort(
    (a, b) => b.snapshot.version - a.snapshot.version || revisionOf(b.name) - revisionOf(a.name),
  )
}

/** The files that lie in no store's folder. They are the config's one store's, or the app's. */
const straysOf = ({ folder, stores }: App, store: Declared): string[] => {
  const { files } = entriesOf(folder)
  const configured = stores.filter(({ entry }) => entry)
  const owners = configured.length ? configured : stores
  if (files.length && owners.length > 1) {
    const path = join(folder, folderName(store.name))
    const message = `${shown(join(folder, files[0] as string))} could be any store's. Move it into its store's folder, such as ${shown(path)}.`
    throw new Stop(MISUSE, 'file', message)
  }
  return owners.includes(store) ? files.map((name) => `../${name}`) : []
}

export const readFolder = async (app: App, store: Declared): Promise<Folder> => {
  const path = join(app.folder, folderName(store.name))
  const names = [...filesUnder(path), ...straysOf(app, store)]
  const recorded = await readSnapshots(path, names)
  const samples: Source[] = []
  for (const name of names.filter((one) => !one.endsWith(SUFFIX))) {
    samples.push(await readSample(join(path, name), name, store))
  }
  return { store: store.name, path, recorded, samples }
}

/** The folders that no store claims, with their snapshots. */
export const orphansOf = async ({ folder, stores }: App): Promise<Folder[]> => {
  const claimed = stores.map(({ name }) => folderName(name))
  const orphans: Folder[] = []
  for (const store of entriesOf(folder).folders.filter((name) => !claimed.includes(name))) {
    const path = join(folder, store)
    // What is wrong with a store that is gone stops nothing.
    const recorded = await readSnapshots(path, filesUnder(path)).catch(() => [])
    orphans.push({ store, path, recorded, samples: [] })
  }
  return orphans
}

/** A store that a config once named keeps that name, and with it its folder, without the config. */
export const withFormerNames = async (app: App): Promise<App> => {
  const orphans = await orphansOf(app)
  const stores = app.stores.map((store) => {
    const { name, entry, found } = store
    const former = orphans.find(({ recorded }) => found && recorded[0]?.snapshot.key === found.key)
    const isNew = !entry && !existsSync(join(app.folder, folderName(name)))
    return former && isNew ? { ...store, name: former.store.replaceAll('%3a', ':') } : store
  })
  return { ...app, stores }
}

/** A name for a version's next snapshot that no file has. */
export const freeName = ({ path, recorded }: Folder, version: number): string => {
  const earlier = recorded.filter(({ snapshot }) => snapshot.version === version)
  for (
    let revision = Math.max(0, ...earlier.map(({ name }) => revisionOf(name))) + 1;
    ;
    revision++
  ) {
    const name = `v${version}${revision > 1 ? `-${revision}` : ''}${SUFFIX}`
    if (!existsSync(join(path, name))) return name
  }
}
