// Writes snapshots. It only ever adds one: users may hold records of every shape that was recorded.
import { mkdir } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import writeFileAtomic from 'write-file-atomic'
import { describesSame, type Snapshot } from '../../analysis/snapshot'
import type { AppCheck } from '../checks/checkApp'
import type { StoreCheck } from '../checks/checkStore'
import type { Finding } from '../checks/findings'
import { formatJson } from '../io/formatJson'
import { harmlessJson, shown } from '../io/output'
import { MISUSE, reasonOf, Stop } from '../io/stop'
import type { SecondLoad } from '../loading/secondLoad'
import { draftSnapshot } from './draftSnapshot'
import { type Folder, freeName, newestFirst } from './folder'
import { typeFiles } from './typeFiles'

/** The files to write, with their text, by their absolute paths. */
export type Files = Map<string, string>

/** What a run would record of one store. */
export interface Recording {
  store: string
  version: number
  /** The new snapshot's file, if the store has something new. */
  written?: string
  /** Whether this version had a snapshot before. */
  isAgain: boolean
}

export interface Plan {
  files: Files
  stores: Recording[]
  /** The stores that are gone or cannot be read, for which only an acceptance is recorded. */
  orphans: Recording[]
}

/** Adds a snapshot to `files`, and gives its name and the folder as it will be. */
const add = (files: Files, folder: Folder, snapshot: Snapshot): [string, Folder] => {
  const name = freeName(folder, snapshot.version)
  files.set(join(folder.path, name), `${formatJson(snapshot)}\n`)
  return [name, { ...folder, recorded: newestFirst([{ name, snapshot }, ...folder.recorded]) }]
}

/** With `--against`, the commit's snapshot becomes a file too, unless one says the same. */
const withBaseline = (files: Files, given: Folder, findings: Finding[]) => {
  const { onDisk, recorded } = given
  const [past] = recorded
  const folder = { ...given, recorded: onDisk ?? recorded, onDisk: undefined }
  if (!onDisk || !past) return { folder, findings }
  const twin = onDisk.find(({ snapshot }) => describesSame(snapshot, past.snapshot))
  const [name, next] = twin ? [twin.name, folder] : add(files, folder, past.snapshot)
  const renamed = ({ sources, ...finding }: Finding): Finding => ({
    ...finding,
    sources: sources.map((source) => (source === past.name ? name : source)),
  })
  return { folder: next, findings: findings.map(renamed) }
}

const planStore = (files: Files, { current, release, folder }: StoreCheck, snapshot?: Snapshot) => {
  const { version } = release.migrations
  const earlier = folder.recorded.map((one) => one.snapshot)
  const [name] = snapshot ? add(files, folder, snapshot) : []
  // Types are for an app that has them.
  for (const [file, text] of current.found ? typeFiles(folder.path, earlier, snapshot) : []) {
    files.set(file, text)
  }
  const written = name && shown(join(folder.path, name))
  const isAgain = earlier.some((one) => one.version === version)
  return { store: current.name, version, written, isAgain }
}

/**
 * Works out what to record, and writes nothing. Every finding that is left in `checked` counts as
 * accepted.
 *
 * @param refresh Whether to record a store again whose only news is that 0.2 wrote its snapshot.
 */
export const planSnapshots = async (
  { app, checks, orphans }: AppCheck,
  secondLoad: SecondLoad,
  refresh = false,
): Promise<Plan> => {
  const plan: Plan = { files: new Map(), stores: [], orphans: [] }
  for (const given of checks) {
    const check = { ...given, ...withBaseline(plan.files, given.folder, given.findings) }
    const snapshot = await draftSnapshot(app, check, secondLoad, refresh)
    plan.stores.push(planStore(plan.files, check, snapshot))
  }
  for (const { folder: given, finding, snapshot } of orphans) {
    const { folder, findings } = withBaseline(plan.files, given, [finding])
    const accepted = findings.map(({ id, sources }) => ({ id, sources }))
    const facts = snapshot.facts && { ...snapshot.facts, migrate: undefined }
    const [name] = add(plan.files, folder, { ...snapshot, results: undefined, accepted, facts })
    const written = shown(join(folder.path, name))
    plan.orphans.push({ store: folder.store, version: snapshot.version, written, isAgain: true })
  }
  return plan
}

/** Writes each file whole or not at all. */
export const writeFiles = async (files: Files): Promise<void> => {
  for (const [file, text] of files) {
    try {
      await mkdir(dirname(file), { recursive: true })
      await writeFileAtomic(file, harmlessJson(text))
    } catch (thrown) {
      throw new Stop(MISUSE, 'file', `${shown(file)} could not be written: ${reasonOf(thrown)}.`)
    }
  }
}
