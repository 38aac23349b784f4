// The checks that ask what this release has changed since the newest snapshot. They need that
// snapshot's facts, so against one from 0.2 they give notes: an update must not fail a team's CI.
import type { Facts } from '../../analysis/facts'
import { type Harm, keyOf } from '../../analysis/harms'
import { stepNames } from '../../analysis/snapshot'
import type { Source } from '../../analysis/sources'
import { startsWith } from '../../common/paths'
import { narrowingHarms } from './narrowing'
import { notRunHarms } from './notRun'
import { lateEntryHarms } from './oldStepResults'
import { overwriteHarms } from './overwrites'
import type { Report } from './report'
import { hasPendingSteps } from './runBatch'
import type { CheckContext } from './runRecords'
import type { Coverage } from './unexamined'

/** What the other checks have worked out. */
interface SoFar {
  sources: Source[]
  /** The faults that today's release shows by itself. */
  faults: Harm[]
  facts: Facts
  coverage: Coverage
}

/** Whether another harm is about the same value, or is why a field is missing. */
const isExplained = ({ code, path = '' }: Harm, others: Harm[]): boolean =>
  others.some((other) => {
    if (!other.code.startsWith('field-')) return false
    const [own, theirs] = [path.split('.'), `${other.path}`.split('.')]
    const isRenamed = code === 'field-required' && other.code === 'field-removed'
    return isRenamed || !path || !other.path || startsWith(own, theirs) || startsWith(theirs, own)
  })

export const checkSinceNewest = async (
  context: CheckContext,
  { sources, faults, facts, coverage }: SoFar,
  report: Report,
): Promise<void> => {
  const { current, release, folder, snapshots } = context
  const [newest] = folder.recorded
  const then = newest?.snapshot.facts
  const add = (harm: Harm) => (then ? report.add(harm, newest.name) : report.note(harm))
  for (const fault of faults) {
    if (then?.known?.includes(keyOf(fault))) report.note(fault)
    else add(fault)
  }
  if (!newest) return
  const { name, snapshot } = newest
  if (then?.entries) lateEntryHarms(current, snapshot.from, then.entries).forEach(add)

  const source = sources.find((one) => one.name === name)
  if (source && current.runs && !coverage.skipped.has(name)) {
    const { seen } = report
    const failed = seen.flatMap(({ code, step }) => (code === 'step-failed' ? `${step}` : []))
    const judged = new Set([...snapshots.flatMap(stepNames), ...failed])
    const fresh = stepNames(release.history).filter((step) => !judged.has(step))
    const hasSteps = hasPendingSteps(release, source)
    const harms = [
      ...(await overwriteHarms(context, source, fresh)),
      ...(await narrowingHarms(context, { snapshot, source, hasSteps }, facts.limits)),
    ]
    harms.filter((harm) => !isExplained(harm, seen)).forEach(add)
  }
  notRunHarms(context, newest, coverage, report).forEach(add)
}
