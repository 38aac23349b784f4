// Runs all that is kept of a store's past through today's release.
import type { Facts } from '../../analysis/facts'
import { type Harm, keyOf } from '../../analysis/harms'
import type { Release } from '../../analysis/release'
import { recordedType } from '../../analysis/snapshot'
import { isRetired, type Source, schemaSources } from '../../analysis/sources'
import { MIGRATE } from '../../analysis/standIns'
import { type CurrentStore, withIdleSteps } from '../loading/currentStore'
import { watchUnavailable } from '../loading/failures'
import { ADOPTED } from '../loading/replayStep'
import type { Folder, Recorded } from '../snapshots/folder'
import { loadingOf, releaseFor } from './currentRelease'
import type { Finding } from './findings'
import { keyHarms } from './keys'
import { todaysLimits } from './narrowing'
import { codeFacts } from './notRun'
import { knownOldResults, oldResultHarms } from './oldStepResults'
import { historyHarms, resultHarms } from './releasedSteps'
import { createReport, type Report } from './report'
import { rollbackHarms } from './rollbacks'
import { hasPendingSteps, runBatch } from './runBatch'
import { type Batch, type CheckContext, sampleBatch, snapshotBatches } from './runRecords'
import { checkSinceNewest } from './sinceNewest'
import { standingFaults } from './standingFaults'
import { type Coverage, noCoverage, unexaminedOf } from './unexamined'

export interface StoreCheck {
  current: CurrentStore
  release: Release
  folder: Folder
  /** Those that today's chain can upgrade. */
  sources: Source[]
  /** The names of those below `from`. */
  retired: string[]
  records: number
  /** One for each path. `byCause` joins them. */
  findings: Finding[]
  /** What a pass does not vouch for. */
  unexamined: string[]
  /** Faults that fail nothing, since they were there before or are not certain. */
  notes: string[]
  /** The findings that snapshots have accepted. */
  acceptedIds: string[]
  /** What a new snapshot would record, apart from the results of steps. */
  facts: Facts
  /** With `--against`: whether the commit had no such store. */
  isNew?: boolean
}

/** Reports what a snapshot's key and list of steps show, and gives the batches of its records. */
const batchesOf = (context: CheckContext, recorded: Recorded, report: Report): Batch[] => {
  const { name, snapshot } = recorded
  const harms = historyHarms(context.release.migrations['~engine'].chain, snapshot)
  for (const harm of [...keyHarms(context.current, snapshot), ...harms]) report.add(harm, name)
  // Such a version's records would only say again that they do not load.
  return harms.length ? [] : snapshotBatches(context, recorded)
}

/** Runs the released steps on the states that they were recorded with. */
const replayResults = async (context: CheckContext, report: Report, coverage: Coverage) => {
  const { current, release, folder } = context
  const reportUnlessLacking = async (name: string, find: () => Promise<Harm[]>) => {
    const lacked = watchUnavailable()
    const harms = await find()
    const reason = lacked()
    if (reason) coverage.skipped.set(`a step of ${name}`, reason)
    else for (const harm of harms) report.add(harm, name)
  }
  const old = knownOldResults({ current, folder, findings: [] })
  const { chain } = release.migrations['~engine']
  for (const { name, snapshot } of folder.recorded) {
    // The adopted steps' own results also know which values are defaults.
    const own = snapshot.results?.filter(({ step }) => step !== ADOPTED || !old.length) ?? []
    for (const results of own) await reportUnlessLacking(name, () => resultHarms(chain, results))
  }
  for (const [results, name] of old) {
    await reportUnlessLacking(name, () => oldResultHarms(current, results))
  }
}

const factsOf = async (context: CheckContext, faults: Harm[]): Promise<Facts> => {
  const { current } = context
  const entries = current.oldSteps.filter(({ step }) => step !== MIGRATE)
  return {
    ...codeFacts(current),
    known: faults.length ? faults.map(keyOf) : undefined,
    entries: entries.length ? entries.map(({ version }) => version) : undefined,
    limits: await todaysLimits(context),
  }
}

const contextOf = async (current: CurrentStore, folder: Folder, marks: unknown) => {
  const snapshots = folder.recorded.map(({ snapshot }) => snapshot)
  const release = await releaseFor(current, snapshots, marks)
  const hasUntypedPast = snapshots.some((snapshot) => !recordedType(snapshot))
  const loading = loadingOf(current, release)
  return { current, release, folder, loading, snapshots, hasUntypedPast }
}

/** @param marks Which of the config's defaults the environment decides. */
export const checkStore = async (
  current: CurrentStore,
  folder: Folder,
  marks?: unknown,
): Promise<StoreCheck> => {
  const context = await contextOf(current, folder, marks)
  const { release } = context
  const report = createReport(folder, current.found?.place)
  const coverage = noCoverage()

  const recorded = folder.recorded.flatMap((one) => batchesOf(context, one, report))
  if (current.runs) await replayResults(context, report, coverage)
  const ofSchemas = (await schemaSources(release)).map((source) => sampleBatch(context, source))
  const all = [
    ...recorded,
    ...ofSchemas.map((batch) => ({ ...batch, byType: false })),
    ...folder.samples.map((source) => sampleBatch(context, source)),
  ]
  const batches = all.filter(({ source }) => !isRetired(release, source))
  for (const batch of batches) await runBatch(context, batch, report, coverage)
  // With no step to run, it is the schema or `ensure` that cannot. The types can still be compared.
  const newest = recorded[0]?.source
  const lacked = current.runs && newest && coverage.skipped.get(newest.name)
  if (lacked && !current.host && !hasPendingSteps(release, newest)) {
    return checkStore(withIdleSteps(current, lacked), folder, marks)
  }
  for (const { source } of current.runs ? recorded.slice(0, 1) : []) {
    for (const harm of await rollbackHarms(release, source)) report.add(harm, source.name)
  }

  const sources = batches.map(({ source }) => source)
  const faults = standingFaults(current)
  const facts = await factsOf(context, faults)
  await checkSinceNewest(context, { sources, faults, facts, coverage }, report)
  const retired = all.filter((batch) => !batches.includes(batch)).map(({ source }) => source.name)
  return {
    current,
    release,
    folder,
    sources,
    retired: [...new Set(retired)],
    records: coverage.records,
    findings: report.findings,
    notes: report.notes(),
    acceptedIds: [...report.acceptedIds],
    facts,
    unexamined: unexaminedOf(context, coverage, report, facts),
  }
}
