import { type Harm, harmsOfGuess, keyOf, smallest } from '../../analysis/harms'
import type { Release } from '../../analysis/release'
import { recordedType } from '../../analysis/snapshot'
import { isRetired, obstacleOf, type Source, schemaSources } from '../../analysis/sources'
import { same } from '../../common/data'
import { survey } from '../../migrations/survey'
import type { CurrentStore } from '../loading/currentStore'
import type { Folder, Recorded } from '../snapshots/folder'
import { loadingOf, releaseFor } from './currentRelease'
import type { Finding } from './findings'
import { keyHarms } from './keys'
import { historyHarms, resultHarms } from './releasedSteps'
import { rollbackHarms } from './rollbacks'
import { type Batch, type CheckContext, judge, sampleBatch, snapshotBatches } from './runRecords'
import { type Coverage, cover, noCoverage, unexaminedOf } from './unexamined'

export interface StoreCheck {
  current: CurrentStore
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
  /** Faults that fail nothing, since they were there before or are not certain. */
  notes: string[]
  /** The findings that snapshots have accepted. */
  acceptedIds: string[]
  /** With `--against`: whether the commit had no such store. */
  isNew?: boolean
}

/** Gives the finding if it is new. */
type Report = (harm: Harm, source: string) => Finding | undefined

const reporter = ({ store, accepted }: Folder, findings: Finding[], place?: string): Report => {
  return (harm, source) => {
    const id = `${store}:${keyOf(harm)}`
    if (accepted.some((one) => one.id === id && one.sources.includes(source))) return
    const known = findings.find((finding) => finding.id === id)
    if (known && !known.sources.includes(source)) known.sources.push(source)
    if (!known) findings.push({ id, store, ...harm, sources: [source], place })
    return known ? undefined : findings.at(-1)
  }
}

const pendingOf = ({ migrations }: Release, { record }: Source) =>
  survey(migrations['~engine'].chain, record).pending

/** What becomes of a record by its version alone. */
const versionHarms = ({ current, release }: CheckContext, source: Source): Harm[] => {
  const [then = -1, now] = [source.record.version, release.migrations.version]
  if (then > now && (current.host || source.isType) && obstacleOf(release, source) === 'newer') {
    const message = `Version ${then} was recorded, and this release has version ${now}. Those records would count as newer.`
    return [{ code: 'version-lowered', message, fix: `Make the version ${then} or higher.` }]
  }
  if (current.host !== 'zustand' || current.hasMigrate || then < 0 || then >= now) return []
  const message = `The version has risen from ${then} to ${now} and there is no \`migrate\`, so Zustand would discard what users have stored.`
  return [{ code: 'not-loaded', message, fix: 'Give the store a `migrate`, or leave the version.' }]
}

/** Reports what a snapshot shows by itself, and gives the batches of its records. */
const batchesOf = async (
  context: CheckContext,
  recorded: Recorded,
  report: Report,
): Promise<Batch[]> => {
  const { chain } = context.release.migrations['~engine']
  const { name, snapshot } = recorded
  const harms = historyHarms(chain, snapshot)
  // Such a version's records would only say again that they do not load.
  const batches = harms.length ? [] : snapshotBatches(context, recorded)
  for (const results of context.current.runs ? (snapshot.results ?? []) : []) {
    harms.push(...(await resultHarms(chain, results)))
  }
  for (const harm of [...keyHarms(context.current, snapshot), ...harms]) report(harm, name)
  return batches
}

/** A type that has not changed, with no step to run, has little to show. */
const ENOUGH_WHEN_SAME = 8

const runBatch = async (
  context: CheckContext,
  batch: Batch,
  report: Report,
  coverage: Coverage,
) => {
  const { release, current, loading } = context
  const { source } = batch
  const hasSteps = !obstacleOf(release, source) && pendingOf(release, source).length > 0
  if (hasSteps && !current.runs) return void coverage.skipped.add(source.name)
  const isSame = source.isType && !hasSteps && same(source.shape, loading?.type)
  const states = (await source.states({})).slice(0, isSame ? ENOUGH_WHEN_SAME : undefined)
  if (!states.length) coverage.barren.add(source.name)
  for (const state of states) {
    const verdict = await judge(context, batch, state)
    cover(coverage, context, verdict)
    const { harms } = verdict
    for (const harm of harms) {
      const finding = report(harm, source.name)
      if (!finding || !source.shape || !['step-failed', 'step-invalid'].includes(harm.code))
        continue
      const isAlike = (other: Harm) =>
        other.message.replace(/\d+/g, '') === harm.message.replace(/\d+/g, '')
      finding.state = await smallest(source, state, async (next) =>
        (await judge(context, batch, next)).harms.some(isAlike),
      )
    }
  }
  for (const guess of (batch.bySchema && source.guesses?.()) || []) {
    for (const harm of await harmsOfGuess(release, source, guess)) report(harm, source.name)
  }
}

/**
 * Runs all that is kept of a store's past through today's release.
 *
 * @param marks Which of the config's defaults the environment decides.
 */
export const checkStore = async (
  current: CurrentStore,
  folder: Folder,
  marks?: unknown,
): Promise<StoreCheck> => {
  const snapshots = folder.recorded.map(({ snapshot }) => snapshot)
  const release = await releaseFor(current, snapshots, marks)
  const hasUntypedPast = snapshots.some((snapshot) => !recordedType(snapshot))
  const context = {
    current,
    release,
    loading: loadingOf(current, release),
    snapshots,
    hasUntypedPast,
  }
  const findings: Finding[] = []
  const report = reporter(folder, findings, current.found?.place)

  const recorded: Batch[] = []
  for (const one of folder.recorded) recorded.push(...(await batchesOf(context, one, report)))
  const all = [
    ...recorded,
    ...(await schemaSources(release)).map((source) => ({
      ...sampleBatch(context, source),
      byType: false,
    })),
    ...folder.samples.map((source) => sampleBatch(context, source)),
  ]
  const batches = all.filter(({ source }) => !isRetired(release, source))
  const coverage = noCoverage()
  for (const batch of batches) {
    const harms = versionHarms(context, batch.source)
    for (const harm of harms) report(harm, batch.source.name)
    if (!harms.length) await runBatch(context, batch, report, coverage)
  }
  for (const { source } of current.runs ? recorded.slice(0, 1) : []) {
    for (const harm of await rollbackHarms(release, source)) report(harm, source.name)
  }

  const retired = all.filter((batch) => !batches.includes(batch)).map(({ source }) => source.name)
  return {
    current,
    release,
    folder,
    sources: batches.map(({ source }) => source),
    retired: [...new Set(retired)],
    records: coverage.records,
    findings,
    notes: [],
    acceptedIds: [],
    unexamined: [
      ...unexaminedOf(context, folder, coverage),
      ...(coverage.records || findings.length ? [] : ['Stored data: no record could be run.']),
    ],
  }
}
