import { basename, dirname } from 'node:path'
import { type AppCheck, type CheckFlags, checkApp, findingsIn } from '../checks/checkApp'
import { applyAccept, byCause } from '../checks/findings'
import { rivalNotes } from '../checks/standingFaults'
import { count, print, printJson, shown, tell } from '../io/output'
import { findingsAsJson, printFindings } from '../io/printFindings'
import { type ExitCode, FINDING, MISUSE, Stop } from '../io/stop'
import { ownEnvironment } from '../loading/environment'
import { createSecondLoad } from '../loading/secondLoad'
import { isPortable, portableName } from '../snapshots/folderNames'
import { planSnapshots, type Recording, writeFiles } from '../snapshots/recordSnapshots'

const printRecording = ({ store, version, written, isAgain }: Recording): void => {
  const again = isAgain ? ' again' : ''
  if (written) print(`${store}: recorded version ${version}${again}, in ${written}`, 'green')
  else print(`${store}: version ${version} is already recorded.`)
}

const tellNotes = ({ checks }: AppCheck): void => {
  const names = checks.map(({ folder }) => basename(folder.path))
  for (const { current, folder, notes } of checks) {
    const notRun = current.runs ? [] : [`Its steps, which were not run: ${current.whyNotRun}.`]
    for (const note of [...notRun, ...current.unexamined, ...rivalNotes(current)])
      tell(`${current.name}: not examined: ${note}`, 'yellow')
    for (const note of notes) tell(`${current.name}: note: ${note}`, 'yellow')
    if (isPortable(basename(folder.path), names)) continue
    const better = `${shown(dirname(folder.path))}/${portableName(current.name)}`
    tell(`${shown(folder.path)} does not work on every system. Rename it to ${better}.`, 'yellow')
  }
}

/** Records each store, unless a finding stands. */
export const snapshotCommand = async (flags: CheckFlags): Promise<ExitCode> => {
  const secondLoad = createSecondLoad()
  const checked = await checkApp(flags, secondLoad)
  const { unread } = checked
  const { left, unknown } = applyAccept(flags.accept ?? [], findingsIn(checked))
  if (unknown.length) {
    const message = `There is no finding "${unknown[0]}" to accept. carryover check gives each one's id.`
    throw new Stop(MISUSE, 'usage', message)
  }
  if (left.length) {
    if (flags.json) printJson({ ok: false, stores: [], unread, findings: findingsAsJson(left) })
    else printFindings(left, flags.against)
    tell(`Nothing was recorded: ${count(byCause(left).length, 'finding')} to fix or accept first.`)
    return FINDING
  }

  // A CI job may run this to see that it writes nothing, which an update must not change.
  const plan = await planSnapshots(checked, secondLoad, !ownEnvironment().CI)
  await writeFiles(plan.files)
  for (const { store, written } of plan.orphans) {
    tell(`${store}: recorded that this is accepted, in ${written}`)
  }
  tellNotes(checked)
  const stores = plan.stores.map(({ store, version, written = null }) => ({
    store,
    version,
    written,
  }))
  if (flags.json) printJson({ ok: true, stores, unread, findings: [] })
  else plan.stores.forEach(printRecording)
  return 0
}
