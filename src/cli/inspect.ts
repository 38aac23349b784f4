import { type Harm, harmsOfGuess, keyOf, smallest } from '../analysis/harms'
import type { Release } from '../analysis/release'
import { recordedType, type Snapshot } from '../analysis/snapshot'
import { isRetired, obstacleOf, type Source, schemaSources } from '../analysis/sources'
import { same } from '../common/data'
import { survey } from '../migrations/survey'
import { rollbackHarms } from './compatibility'
import type { Folder, Recorded } from './folder'
import { keyHarms } from './keys'
import { historyHarms, resultHarms } from './stepHarms'
import type { Subject } from './subject'
import { loadingOf, releaseFor } from './today'
import { type Bench, judge, sampleTrial, snapshotTrials, type Trial } from './trials'
import { type Coverage, cover, noCoverage, unexaminedOf } from './unexamined'

/** A harm, with where it showed. `id` is what `--accept` takes. */
export interface Finding extends Harm {
  id: string
  store: string
  /** Files in the store's folder, and schemas in its chain. */
  sources: string[]
  /** A small generated state that a step fails on. */
  state?: unknown
}

export interface Inspection {
  subject: Subject
  release: Release
  folder: Folder
  /** Those that today's chain can upgrade. */
  sources: Source[]
  /** The names of those below `from`. */
  retired: string[]
  records: number
  findings: Finding[]
  /** What a pass does not vouch for. */
  unexamined: string[]
}

/** Gives the finding if it is new. */
type Report = (harm: Harm, source: string) => Finding | undefined

const reporter = (store: string, snapshots: Snapshot[], findings: Finding[]): Report => {
  const accepted = snapshots.flatMap((snapshot) => snapshot.accepted ?? [])
  return (harm, source) => {
    const id = `${store}:${keyOf(harm)}`
    if (accepted.some((one) => one.id === id && one.sources.includes(source))) return
    const known = findings.find((finding) => finding.id === id)
    if (known && !known.sources.includes(source)) known.sources.push(source)
    if (!known) findings.push({ id, store, ...harm, sources: [source] })
    return known ? undefined : findings.at(-1)
  }
}

const pendingOf = ({ migrations }: Release, { record }: Source) =>
  survey(migrations['~engine'].chain, record).pending

/** What becomes of a record by its version alone. */
const versionHarms = ({ subject, release }: Bench, source: Source): Harm[] => {
  const [then = -1, now] = [source.record.version, release.migrations.version]
  if (then > now && (subject.host || source.isType) && obstacleOf(release, source) === 'newer') {
    const message = `Version ${then} was recorded, and this release has version ${now}. Those records would count as newer.`
    return [{ code: 'version-lowered', message, mend: `Make the version ${then} or higher.` }]
  }
  if (subject.host !== 'zustand' || subject.hasMigrate || then < 0 || then >= now) return []
  const message = `The version has risen from ${then} to ${now} and there is no \`migrate\`, so Zustand would discard what users have stored.`
  return [
    { code: 'not-loaded', message, mend: 'Give the store a `migrate`, or leave the version.' },
  ]
}

/** Reports what a snapshot shows by itself, and gives the trials of its records. */
const trialsOf = async (bench: Bench, recorded: Recorded, report: Report): Promise<Trial[]> => {
  const { chain } = bench.release.migrations['~engine']
  const { name, snapshot } = recorded
  const harms = historyHarms(chain, snapshot)
  // Such a version's records would only say again that they do not load.
  const trials = harms.length ? [] : snapshotTrials(bench, recorded)
  for (const results of bench.subject.runs ? (snapshot.results ?? []) : []) {
    harms.push(...(await resultHarms(chain, results)))
  }
  for (const harm of [...keyHarms(bench.subject, snapshot), ...harms]) report(harm, name)
  return trials
}

/** A type that has not changed, with no step to run, has little to show. */
const ENOUGH_WHEN_SAME = 8

const runTrial = async (bench: Bench, trial: Trial, report: Report, coverage: Coverage) => {
  const { release, subject, loading } = bench
  const { source } = trial
  const hasSteps = !obstacleOf(release, source) && pendingOf(release, source).length > 0
  if (hasSteps && !subject.runs) return void coverage.skipped.add(source.name)
  const isSame = source.isType && !hasSteps && same(source.shape, loading?.type)
  const states = (await source.states({})).slice(0, isSame ? ENOUGH_WHEN_SAME : undefined)
  if (!states.length) coverage.barren.add(source.name)
  for (const state of states) {
    const verdict = await judge(bench, trial, state)
    cover(coverage, bench, verdict)
    const { harms } = verdict
    for (const harm of harms) {
      const finding = report(harm, source.name)
      if (!finding || !source.shape || !['step-failed', 'step-invalid'].includes(harm.code))
        continue
      const isAlike = (other: Harm) =>
        other.message.replace(/\d+/g, '') === harm.message.replace(/\d+/g, '')
      finding.state = await smallest(source, state, async (next) =>
        (await judge(bench, trial, next)).harms.some(isAlike),
      )
    }
  }
  for (const guess of (trial.bySchema && source.guesses?.()) || []) {
    for (const harm of await harmsOfGuess(release, source, guess)) report(harm, source.name)
  }
}

/**
 * Runs all that is kept of a store's past through today's release.
 *
 * @param marks Which of the config's defaults the environment decides.
 */
export const inspect = async (
  subject: Subject,
  folder: Folder,
  marks?: unknown,
): Promise<Inspection> => {
  const snapshots = folder.recorded.map(({ snapshot }) => snapshot)
  const release = await releaseFor(subject, snapshots, marks)
  const hasUntypedPast = snapshots.some((snapshot) => !recordedType(snapshot))
  const bench = {
    subject,
    release,
    loading: loadingOf(subject, release),
    snapshots,
    hasUntypedPast,
  }
  const findings: Finding[] = []
  const report = reporter(subject.name, snapshots, findings)

  const recorded: Trial[] = []
  for (const one of folder.recorded) recorded.push(...(await trialsOf(bench, one, report)))
  const all = [
    ...recorded,
    ...(await schemaSources(release)).map((source) => ({
      ...sampleTrial(bench, source),
      byType: false,
    })),
    ...folder.samples.map((source) => sampleTrial(bench, source)),
  ]
  const trials = all.filter(({ source }) => !isRetired(release, source))
  const coverage = noCoverage()
  for (const trial of trials) {
    const harms = versionHarms(bench, trial.source)
    for (const harm of harms) report(harm, trial.source.name)
    if (!harms.length) await runTrial(bench, trial, report, coverage)
  }
  for (const { source } of subject.runs ? recorded.slice(0, 1) : []) {
    for (const harm of await rollbackHarms(release, source)) report(harm, source.name)
  }

  const retired = all.filter((trial) => !trials.includes(trial)).map(({ source }) => source.name)
  return {
    subject,
    release,
    folder,
    sources: trials.map(({ source }) => source),
    retired: [...new Set(retired)],
    records: coverage.records,
    findings,
    unexamined: [
      ...unexaminedOf(bench, folder, coverage),
      ...(coverage.records || findings.length ? [] : ['Stored data: no record could be run.']),
    ],
  }
}
