// Runs the records of one snapshot, schema or file through a store, and reports what they show.
import { type Harm, harmsOfGuess } from '../../analysis/harms'
import type { Release } from '../../analysis/release'
import { obstacleOf, type Source } from '../../analysis/sources'
import { same } from '../../common/data'
import { survey } from '../../migrations/survey'
import { watchUnavailable } from '../loading/failures'
import { isCopied } from './copies'
import type { Report } from './report'
import { type Batch, type CheckContext, judge } from './runRecords'
import { explainFailure } from './stepFailure'
import { type Coverage, cover } from './unexamined'

/** Whether a source's records have steps to go through. */
export const hasPendingSteps = (release: Release, source: Source): boolean =>
  !obstacleOf(release, source) &&
  survey(release.migrations['~engine'].chain, source.record).pending.length > 0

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

/** Gives a test of whether a harm is only a field that a step has copied and left in place. */
const leftoverTest = (context: CheckContext, source: Source, states: unknown[]) => {
  const answers = new Map<string, Promise<boolean>>()
  return ({ code, path = '' }: Harm) => {
    if (code !== 'field-removed' || !hasPendingSteps(context.release, source)) return false
    if (!answers.has(path)) answers.set(path, isCopied(context, source, states, path.split('.')))
    return answers.get(path)
  }
}

/** A type that has not changed, with no step to run, has little to show. */
const ENOUGH_WHEN_SAME = 8

const runStates = async (
  context: CheckContext,
  batch: Batch,
  report: Report,
  coverage: Coverage,
) => {
  const { release, loading } = context
  const { source } = batch
  const isSame =
    source.isType && !hasPendingSteps(release, source) && same(source.shape, loading?.type)
  const states = (await source.states({})).slice(0, isSame ? ENOUGH_WHEN_SAME : undefined)
  if (!states.length) coverage.barren.add(source.name)
  const isLeftover = leftoverTest(context, source, states)
  for (const state of states) {
    const verdict = await judge(context, batch, state)
    cover(coverage, context, source, verdict)
    for (const harm of verdict.harms) {
      const finding = !(await isLeftover(harm)) && report.add(harm, source.name)
      if (finding && ['step-failed', 'step-invalid'].includes(harm.code)) {
        await explainFailure(context, batch, { finding, state, thrown: verdict.thrown })
      }
    }
  }
  for (const guess of (batch.bySchema && source.guesses?.()) || []) {
    const lacked = watchUnavailable()
    for (const harm of await harmsOfGuess(release, source, guess)) {
      if (!lacked() && !(await isLeftover(harm))) report.add(harm, source.name)
    }
  }
}

export const runBatch = async (
  context: CheckContext,
  batch: Batch,
  report: Report,
  coverage: Coverage,
): Promise<void> => {
  const { release, current } = context
  const { source } = batch
  const harms = versionHarms(context, source)
  for (const harm of harms) report.add(harm, source.name)
  if (harms.length) return
  if (current.whyNotRun && hasPendingSteps(release, source)) {
    coverage.skipped.set(source.name, current.whyNotRun)
  } else await runStates(context, batch, report, coverage)
}
