import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { faultOf, type Snapshot } from '../analysis/snapshot'
import type { Source } from '../analysis/sources'
import type { Config } from './config'
import { shown } from './output'
import { parseText } from './parseText'
import { readText } from './readText'
import { readRecord } from './recordFile'
import { MISUSE, reasonOf, Stop } from './stop'

export interface Recorded {
  /** The file's name within the store's folder. */
  name: string
  snapshot: Snapshot
}

/** What is kept for one store. */
export interface Folder {
  path: string
  /** The newest comes first. */
  recorded: Recorded[]
  /** The real records that were dropped in. */
  samples: Source[]
}

const SUFFIX = '.snapshot.json'

/** A store's name may be a storage key such as `persist:root`, which not every system allows. */
const folderName = (store: string): string =>
  store.replace(/[^\p{L}\p{N} ._-]/gu, (character) => `%${character.codePointAt(0)?.toString(16)}`)

const entriesOf = (path: string): { files: string[]; folders: string[] } => {
  try {
    const names = (existsSync(path) ? readdirSync(path).sort() : []).filter(
      (name) => !/^\.|\.md$|^(thumbs\.db|desktop\.ini)$/i.test(name),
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
  const mend = /reads format/.test(fault) ? 'Update carryover.' : 'Restore it from version control.'
  throw new Stop(MISUSE, 'snapshot', `${fault} ${mend}`)
}

const readSample = async (file: string, name: string): Promise<Source> => {
  const mend = 'Save it as { "state": ..., "version": ... }.'
  const { state, ...record } = (await readRecord(file, shown(file), {}, mend)).record
  return { name, record, states: async () => [state] }
}

const revisionOf = (name: string): number => +(/\d-(\d+)\.snapshot/.exec(name)?.[1] ?? 1)

export const readFolder = async ({ folder, stores }: Config, store: string): Promise<Folder> => {
  const path = join(folder, folderName(store))
  const strays = entriesOf(folder).files
  if (strays.length && stores.size > 1) {
    const message = `${shown(join(folder, strays[0] as string))} could be any store's. Move it into its store's folder, such as ${shown(path)}.`
    throw new Stop(MISUSE, 'file', message)
  }
  const recorded: Recorded[] = []
  const samples: Source[] = []
  for (const name of [...filesUnder(path), ...strays.map((stray) => `../${stray}`)]) {
    const file = join(path, name)
    if (name.endsWith(SUFFIX)) recorded.push({ name, snapshot: await readSnapshot(file) })
    else samples.push(await readSample(file, name))
  }
  recorded.sort(
    (a, b) => b.snapshot.version - a.snapshot.version || revisionOf(b.name) - revisionOf(a.name),
  )
  return { path, recorded, samples }
}

/** Folders that no store of the config claims. */
export const orphansOf = ({ folder, stores }: Config): string[] =>
  entriesOf(folder)
    .folders.filter((name) => ![...stores.keys()].map(folderName).includes(name))
    .map((name) => shown(join(folder, name)))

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
