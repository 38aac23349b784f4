// A pass must mean that the check looked. Code that could not be run is a finding in a release that
// changes it or needs it.
import type { Facts } from '../../analysis/facts'
import type { Harm } from '../../analysis/harms'
import { addedFields } from '../../analysis/losses'
import { shapeAt } from '../../analysis/shapes/shape'
import { recordedType, type Snapshot } from '../../analysis/snapshot'
import { same } from '../../common/data'
import type { Folder, Recorded } from '../snapshots/folder'
import { versionOf } from '../source/findStores'
import type { Declared } from '../source/readApp'
import type { Orphan } from './keys'
import { createReport, type Report } from './report'
import type { CheckContext } from './runRecords'
import type { Coverage } from './unexamined'

const FIX =
  'Keep that code apart from what needs a device, a server or a setting, or name it in carryover.config.ts.'

const notRun = (change: string, what: string, reason: string): Harm => ({
  code: 'not-run',
  message: `${change}, but ${what} could not be run: ${reason}.`,
  fix: FIX,
})

/** The hashes of a store's code, for a snapshot. */
export const codeFacts = ({ found }: Declared): Facts => ({
  steps: found?.stepCode?.hash,
  merge: found?.merge?.hash,
})

/** Whether the host's own merge would leave a new field out, so that the app's has to fill it. */
const needsMerge = ({ loading }: CheckContext, snapshot: Snapshot): boolean => {
  const [then, now] = [recordedType(snapshot) ?? snapshot.shape, loading?.type ?? {}]
  return addedFields(then, now).some(([path]) => {
    const parent = path.slice(0, -1)
    const isOptional = shapeAt(now, parent)?.optional?.includes(`${path.at(-1)}`)
    return parent.length && shapeAt(then, parent) && !isOptional
  })
}

const isEdited = (current: Declared, { facts }: Snapshot, code: 'steps' | 'merge'): boolean =>
  !!facts && facts[code] !== codeFacts(current)[code]

/** At most one harm, given the newest snapshot and all that the check has found. */
export const notRunHarms = (
  context: CheckContext,
  { name, snapshot }: Recorded,
  coverage: Coverage,
  report: Report,
): Harm[] => {
  const { current, release } = context
  const { version, from, steps, nested } = snapshot
  const what = current.host ? '`migrate`' : 'the steps'
  const forNewest = current.whyNotRun ?? coverage.skipped.get(name)
  const forAny = forNewest ?? [...coverage.skipped.values()][0]
  if (forNewest && version !== release.migrations.version) {
    const change = `The version has gone from ${version} to ${release.migrations.version}`
    return [notRun(change, what, forNewest)]
  }
  if (forNewest && !same({ from, steps, nested }, release.history)) {
    return [notRun('The list of steps has changed', what, forNewest)]
  }
  // Where the newest records had new steps and those ran, the hash has changed for that reason.
  if (forAny && version === release.migrations.version && isEdited(current, snapshot, 'steps')) {
    return [notRun('The code of the steps has changed', what, forAny)]
  }
  if (forNewest && report.findings.some(({ code }) => code.startsWith('field-'))) {
    return [notRun('A change needs a step', what, forNewest)]
  }
  const { option, failure, hasUnloadedSchema } = current.ownMerge ?? {}
  if (failure && needsMerge(context, snapshot)) {
    return [notRun('A new field needs a default', `\`${option}\``, failure)]
  }
  return failure && hasUnloadedSchema && isEdited(current, snapshot, 'merge')
    ? [notRun(`\`${option}\` has changed`, 'its schema', failure)]
    : []
}

/** The same for a recorded store of which too little can be read now to check it at all. */
export const unreadable = (store: Declared, folder: Folder, reason: string): Orphan | undefined => {
  const [newest] = folder.recorded
  if (!newest?.snapshot.facts) return undefined
  const { name, snapshot } = newest
  const version = Math.max(store.found ? versionOf(store.found) : -1, snapshot.version)
  if (snapshot.facts?.unread === version && !isEdited(store, snapshot, 'steps')) return undefined
  const message = `It was recorded, and can no longer be checked: ${reason}.`
  const report = createReport(folder, store.found?.place)
  const finding = report.add({ code: 'not-run', message, fix: FIX }, name)
  const facts = { ...snapshot.facts, ...codeFacts(store), unread: version }
  return finding && { folder, finding, snapshot: { ...snapshot, facts } }
}
