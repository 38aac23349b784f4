import { mkdir } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import writeFileAtomic from 'write-file-atomic'
import type { Snapshot } from '../../analysis/snapshot'
import { type CheckFlags, checkApp, findingsAsJson, printFindings } from '../checks/checkApp'
import type { StoreCheck } from '../checks/checkStore'
import type { Orphan } from '../checks/keys'
import { formatJson } from '../io/formatJson'
import { count, harmlessJson, print, printJson, shown, tell } from '../io/output'
import { type ExitCode, FINDING, MISUSE, reasonOf, Stop } from '../io/stop'
import { createSecondLoad } from '../loading/secondLoad'
import { draftSnapshot } from '../snapshots/draftSnapshot'
import { type Folder, freeName } from '../snapshots/folder'
import { typeFiles } from '../snapshots/typeFiles'

export interface SnapshotFlags extends CheckFlags {
  accept?: string[]
}

const write = async (file: string, text: string): Promise<string> => {
  try {
    await mkdir(dirname(file), { recursive: true })
    await writeFileAtomic(file, harmlessJson(text))
  } catch (thrown) {
    throw new Stop(MISUSE, 'file', `${shown(file)} could not be written: ${reasonOf(thrown)}.`)
  }
  return shown(file)
}

const add = (folder: Folder, snapshot: Snapshot): Promise<string> =>
  write(join(folder.path, freeName(folder, snapshot.version)), `${formatJson(snapshot)}\n`)

/** Records that a key was given up on purpose. */
const retire = async ({ folder, finding: { id, sources } }: Orphan): Promise<string> => {
  const last = folder.recorded[0]?.snapshot as Snapshot
  return add(folder, { ...last, results: undefined, accepted: [{ id, sources }] })
}

const record = async (check: StoreCheck, snapshot: Snapshot | undefined, flags: CheckFlags) => {
  const { current, release, folder } = check
  const { name: store, found, unexamined } = current
  const { version } = release.migrations
  const earlier = folder.recorded.map((one) => one.snapshot)
  const written = snapshot && (await add(folder, snapshot))
  // Types are for an app that has them.
  for (const [file, text] of found ? typeFiles(folder.path, earlier, snapshot) : []) {
    await write(file, text)
  }
  if (!flags.json) {
    const again = earlier.some((one) => one.version === version) ? ' again' : ''
    if (written) print(`${store}: recorded version ${version}${again}, in ${written}`, 'green')
    else print(`${store}: version ${version} is already recorded.`)
  }
  for (const note of unexamined) tell(`${store}: not examined: ${note}`, 'yellow')
  return { store, version, written: written ?? null }
}

/** Only ever adds a snapshot: users may hold records of every shape that was recorded. */
export const snapshotCommand = async ({
  accept = [],
  ...flags
}: SnapshotFlags): Promise<ExitCode> => {
  const secondLoad = createSecondLoad()
  const { app, checks, orphans, unread } = await checkApp(flags, secondLoad)
  const all = [
    ...orphans.map(({ finding }) => finding),
    ...checks.flatMap(({ findings }) => findings),
  ]
  const unknown = accept.find((id) => !all.some((finding) => finding.id === id))
  if (unknown !== undefined) {
    const message = `There is no finding "${unknown}" to accept. carryover check gives each one's id.`
    throw new Stop(MISUSE, 'usage', message)
  }
  const findings = all.filter(({ id }) => !accept.includes(id))
  if (findings.length) {
    if (flags.json) printJson({ ok: false, stores: [], unread, findings: findingsAsJson(findings) })
    else printFindings(findings)
    tell(`Nothing was recorded: ${count(findings.length, 'finding')} to fix or accept first.`)
    return FINDING
  }

  // All are drafted first, so that one store's fault leaves nothing written.
  const drafts: (Snapshot | undefined)[] = []
  for (const check of checks) drafts.push(await draftSnapshot(app, check, secondLoad))
  for (const orphan of orphans) {
    tell(`${orphan.folder.store}: recorded that its key is given up, in ${await retire(orphan)}`)
  }
  const stores = []
  for (const [i, check] of checks.entries()) {
    stores.push(await record(check, drafts[i], flags))
  }
  if (flags.json) printJson({ ok: true, stores, unread, findings: [] })
  return 0
}
