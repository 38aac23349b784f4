// What a check with no finding does not vouch for.
import type { Facts } from '../../analysis/facts'
import { type Shape, unreadPlaces } from '../../analysis/shapes/shape'
import { hasEffect, recordedType } from '../../analysis/snapshot'
import type { Source } from '../../analysis/sources'
import { MIGRATE } from '../../analysis/standIns'
import { get, same } from '../../common/data'
import { partsOf } from '../../migrations/chain'
import { listed, shown } from '../io/output'
import { ADOPTED } from '../loading/replayStep'
import { hasSchemaShape } from './currentRelease'
import type { Report } from './report'
import type { CheckContext, Verdict } from './runRecords'
import { rivalNotes } from './standingFaults'

/** How far a store's records got. */
export interface Coverage {
  records: number
  /** The steps that a record came to, and those that changed one. */
  reached: Set<string>
  effective: Set<string>
  /** The sources whose steps could not be run, with the reason. */
  skipped: Map<string, string>
  /** The sources that gave no record. */
  barren: Set<string>
  /** The steps that threw on a value of no known type. */
  blind: Set<string>
  /** The store's fields that a host's `migrate` was given, and did not return. */
  dropped: Set<string>
}

export const noCoverage = (): Coverage => ({
  records: 0,
  reached: new Set(),
  effective: new Set(),
  skipped: new Map(),
  barren: new Set(),
  blind: new Set(),
  dropped: new Set(),
})

/** Adds one record. */
export const cover = (
  coverage: Coverage,
  { current, loading }: CheckContext,
  source: Source,
  { visits, failedStep, isBlind, lacked }: Verdict,
): void => {
  if (lacked) coverage.skipped.set(source.name, lacked)
  else coverage.records++
  if (failedStep) coverage.effective.add(failedStep)
  if (failedStep && isBlind) coverage.blind.add(failedStep)
  for (const { step, before, after } of visits) {
    coverage.reached.add(step.name)
    if (current.host || !same(before, after)) coverage.effective.add(step.name)
    for (const field of current.host && !lacked ? Object.keys(loading?.type.fields ?? {}) : []) {
      if (get(before, field) !== undefined && get(after, field) === undefined) {
        coverage.dropped.add(field)
      }
    }
  }
}

const noteOn = (names: Iterable<string>, note: (list: string) => string): string[] => {
  const all = [...new Set(names)]
  return all.length ? [note(listed(all, 8))] : []
}

const unreadNotes = ({ current: { found }, release, snapshots }: CheckContext): string[] => {
  const placesIn = (shape: Shape) => unreadPlaces(shape).map((path) => path || 'the whole state')
  const today = placesIn(found?.type ?? release.shape)
  const earlier = snapshots.flatMap((one) => placesIn(recordedType(one) ?? one.shape))
  const why = found?.type
    ? 'The type there is any, unknown, a class of the platform, or too large.'
    : `${hasSchemaShape(release) ? 'The schema does' : 'The defaults do'} not show what is there.`
  return [
    ...noteOn(today, (list) => `${list}. ${why}`),
    ...noteOn(
      earlier.filter((path) => !today.includes(path)),
      (list) => `What ${list} held in an earlier release, whose snapshot does not say.`,
    ),
    ...(same(found?.type?.fields, {})
      ? ['Its state, whose type has no field that is stored.']
      : []),
  ]
}

/** The steps that have changed no record, now or when they were recorded. */
const idleSteps = ({ current, release, snapshots }: CheckContext, { effective }: Coverage) => {
  if (current.host) return current.hasMigrate && !effective.has(MIGRATE) ? [MIGRATE] : []
  const results = snapshots.flatMap((snapshot) => snapshot.results ?? [])
  const known = new Set([...effective, ...results.filter(hasEffect).map(({ step }) => step)])
  return partsOf(release.migrations['~engine'].chain)
    .flatMap(({ chain, names }) => [
      ...(chain.adopted && !names.length ? [ADOPTED] : []),
      ...chain.steps.flatMap(({ name, changes }) =>
        changes.length ? [...names, name].join('/') : [],
      ),
    ])
    .filter((name) => !known.has(name))
}

/** After these, it is not known which steps a record would reach. */
const STOPPING = /^(step-(removed|renamed|renumbered|failed)|version-lowered|not-loaded)$/

/** The notes on steps whose work no record has shown. */
const idleStepNotes = (context: CheckContext, coverage: Coverage, report: Report) => {
  const isStopped = report.findings.some(({ code }) => STOPPING.test(code))
  if (!context.current.runs || isStopped || coverage.skipped.size || coverage.blind.size) return []
  const ran = [...coverage.reached, ...coverage.effective]
  const hasAdoptedRun = ran.some((name) => name.startsWith('adopted-'))
  const idle = idleSteps(context, coverage).filter((name) => name !== ADOPTED || !hasAdoptedRun)
  const folder = shown(context.folder.path)
  return [
    ...noteOn(
      idle.filter((name) => !coverage.reached.has(name)),
      (list) => `${list}, which no record reaches. Put an older real record in ${folder}.`,
    ),
    ...noteOn(
      idle.filter((name) => coverage.reached.has(name)),
      (list) =>
        `${list}, which ran and changed no record. Put a real one that needs it in ${folder}.`,
    ),
  ]
}

/** The code that was not run, unless a `not-run` says so already. */
const notRunNotes = ({ current }: CheckContext, { skipped }: Coverage, report: Report) => {
  const { host, whyNotRun = [...skipped.values()][0], ownMerge } = current
  const told = [...report.findings.map(({ message }) => message), ...report.notes()].join()
  const steps = host ? 'Its `migrate`, which was' : 'Its steps and schema, which were'
  const notes = [
    [whyNotRun, `${steps} not run${current.runs ? ` on ${listed([...skipped.keys()])}` : ''}`],
    [ownMerge?.failure, `Its \`${ownMerge?.option}\`, which could not be run on every record`],
  ]
  return notes.flatMap(([why, what]) => (why && !told.includes(why) ? `${what}: ${why}.` : []))
}

/** Each is a sentence that names one thing that was not examined. */
export const unexaminedOf = (
  context: CheckContext,
  coverage: Coverage,
  report: Report,
  { limits }: Facts,
): string[] => {
  const { current, release, loading, snapshots } = context
  const { barren, blind, dropped, records, skipped } = coverage
  const isTypeGone = snapshots.some(recordedType) && !loading && !current.found
  const isDescribed = current.host ? current.ownMerge?.hasUnloadedSchema : hasSchemaShape(release)
  const hasNoLimits = limits && !limits.state && current.runs && !isDescribed
  const isEmpty = !records && !skipped.size && !report.findings.length
  return [
    ...notRunNotes(context, coverage, report),
    ...current.unexamined,
    ...rivalNotes(current),
    ...(isTypeGone ? ['Its type, which was recorded and could not be read now.'] : []),
    ...(hasNoLimits ? ["Its schema's limits, as no state could be made that it takes."] : []),
    ...unreadNotes(context),
    ...noteOn(barren, (list) => `${list}, of which no record could be made.`),
    ...noteOn(blind, (list) => `${list}, which threw on a stand-in for a value of no known type.`),
    ...noteOn(
      dropped,
      (list) =>
        `${list}, which \`migrate\` leaves out. Users get the default, and that is taken as meant.`,
    ),
    ...idleStepNotes(context, coverage, report),
    ...(isEmpty ? ['Stored data: no record could be run.'] : []),
  ]
}
