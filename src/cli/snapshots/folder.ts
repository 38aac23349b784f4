import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { type Acceptance, faultOf, type Snapshot } from '../../analysis/snapshot'
import type { Source } from '../../analysis/sources'
import { shown } from '../io/output'
import { parseText } from '../io/parseText'
import { readText } from '../io/readText'
import { readRecord } from '../io/recordFile'
import { MISUSE, reasonOf, Stop } from '../io/stop'
import type { App, Declared } from '../source/readApp'
import { folderName } from './folderNames'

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
  /** With `--against`, `recorded` is the commit's snapshot, and these are the folder's own. */
  onDisk?: Recorded[]
  accepted: Acceptance[]
  /** The real records that were dropped in. */
  samples: Source[]
}

/** Gives the text of snapshots that are not on disk yet, by their names in a store's folder. */
export type Unwritten = (folder: string, store: Declared) => Map<string, string>

export const SUFFIX = '.snapshot.json'

const NO_RECORD = /\.(md|ts)$|^(thumbs\.db|desktop\.ini)$/i

const entriesOf = (path: string): { files: string[]; folders: string[] } => {
  try {
    const names = (existsSync(path) ? readdirSync(path).sort() : []).filter(
      (name) => !name.startsWith('.'),
    )
    const folders = names.filter((name) => statSync(join(path, name)).isDirectory())
    const files = names.filter((name) => !folders.includes(name) && !NO_RECORD.test(name))
    return { files, folders }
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

const readSnapshot = async (file: string, given?: string): Promise<Snapshot> => {
  const name = shown(file)
  let fault: string
  try {
    const text = given ?? (await readText(file, name))
    if (/^<{7}/m.test(text)) throw new Stop(MISUSE, 'snapshot', `${name} has a merge conflict.`)
    const value = parseText(text, name)
    const damage = faultOf(value)
    if (!damage) return value as Snapshot
    fault = `${name} cannot be used: ${damage}.`
  } catch (thrown) {
    if (!(thrown instanceof Stop)) throw thrown
    fault = thrown.message
  }
  const fix = /reads format/.test(fault)
    ? 'Update carryover.'
    : /merge conflict\.$/.test(fault)
      ? "Put both branches' steps into the chain, and run npx carryover generate."
      : 'Restore it from version control.'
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

/** By version, and then by revision. */
export const newestFirst = (recorded: Recorded[]): Recorded[] =>
  [...recorded].sort(
    (a, b) => b.snapshot.version - a.snapshot.version || revisionOf(b.name) - revisionOf(a.name),
  )

const readSnapshots = async (path: string, names: string[], texts?: Map<string, string>) => {
  const recorded: Recorded[] = []
  for (const name of names.filter((one) => one.endsWith(SUFFIX))) {
    recorded.push({ name, snapshot: await readSnapshot(join(path, name), texts?.get(name)) })
  }
  const accepted = recorded.flatMap(({ snapshot }) => snapshot.accepted ?? [])
  return { recorded: newestFirst(recorded), accepted }
}

const pathOf = ({ folder, stores }: App, { name, folderName: given }: Declared): string => {
  const names = stores.map((store) => store.name)
  return join(folder, given ?? folderName(name, names, entriesOf(folder).folders))
}

/** Where a store's files would be, with none of them read. */
export const emptyFolder = (app: App, name: string): Folder => ({
  store: name,
  path: pathOf(app, { name }),
  recorded: [],
  accepted: [],
  samples: [],
})

/** The files that lie in no store's folder. They are the config's one store's, or the app's. */
const straysOf = (app: App, store: Declared): string[] => {
  const { folder, stores } = app
  const { files } = entriesOf(folder)
  const configured = stores.filter(({ entry }) => entry)
  const owners = configured.length ? configured : stores
  if (files.length && owners.length > 1) {
    const path = pathOf(app, store)
    const message = `${shown(join(folder, files[0] as string))} could be any store's. Move it into its store's folder, such as ${shown(path)}.`
    throw new Stop(MISUSE, 'file', message)
  }
  return owners.includes(store) ? files.map((name) => `../${name}`) : []
}

/** Reads a store's snapshots and real records. */
export const readFolder = async (
  app: App,
  store: Declared,
  unwritten?: Unwritten,
): Promise<Folder> => {
  const path = pathOf(app, store)
  const names = [...filesUnder(path), ...straysOf(app, store)]
  const texts = unwritten?.(path, store) ?? new Map()
  const snapshots = await readSnapshots(path, [...new Set([...names, ...texts.keys()])], texts)
  const samples: Source[] = []
  for (const name of names.filter((one) => !one.endsWith(SUFFIX))) {
    samples.push(await readSample(join(path, name), name, store))
  }
  return { store: store.name, path, ...snapshots, samples }
}

/** The folders that no store claims, with their snapshots. */
export const orphansOf = async (app: App): Promise<Folder[]> => {
  const known = [...app.stores, ...app.ignored.map((name) => ({ name }))]
  const claimed = known.map((store) => pathOf(app, store))
  const orphans: Folder[] = []
  for (const store of entriesOf(app.folder).folders) {
    const path = join(app.folder, store)
    if (claimed.includes(path)) continue
    // What is wrong with a store that is gone stops nothing.
    const snapshots = await readSnapshots(path, filesUnder(path)).catch(() => undefined)
    orphans.push({ store, path, recorded: [], accepted: [], ...snapshots, samples: [] })
  }
  return orphans
}

/** A store that a config once named keeps that name, and with it its folder, without the config. */
export const withFormerNames = async (app: App): Promise<App> => {
  const orphans = await orphansOf(app)
  const stores = app.stores.map((store) => {
    const { entry, found } = store
    const former = orphans.find(({ recorded }) => found && recorded[0]?.snapshot.key === found.key)
    if (!former || entry || existsSync(pathOf(app, store))) return store
    return { ...store, name: former.store.replaceAll('%3a', ':'), folderName: former.store }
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
