import { same, withDefaults } from '../../common/data'
import { problem } from '../../common/errors'
import { isInterim } from '../../common/sideKeys'
import { type Task, within } from '../../common/task'
import { failedReport, newReport, timeoutOf } from '../host'
import { freshLineage } from '../opening/lineage'
import { open } from '../opening/open'
import { type Plan, planLoad } from '../recovery/plan'
import { onceSaved } from './afterSave'
import { arrivalFor, outsetFor } from './arrival'
import { commit, endIfEmpty, endMergedInterim } from './commit'
import { applyState, hold, resume } from './enter'
import { type AfterSave, type Guard, isLive, type LoadRequest, whileWanted } from './life'
import { PATIENCE } from './postpone'
import { type Prepared, prepare } from './prepare'
import { patiently } from './read'
import { endLoad, expectLoad, publish } from './reporter'
import { flushChange } from './save'
import { nowhere } from './targets/nowhere'

/** What must follow the save of what has been loaded. A start after a crash finds it again. */
function* afterSaveFor(guard: Guard, facts: Prepared, plan: Plan): Task<AfterSave[]> {
  const { disk } = guard
  if (plan.target === 'interim') return []
  // A source that did not load stays.
  const importer = !facts.record.report.error && guard.importer
  const works = importer ? yield* importer.prepare(guard, facts.found, facts.copies) : []
  for (const interim of plan.interims) works.push(() => endMergedInterim(disk, interim))
  for (const copy of facts.copies.filter(isInterim)) {
    if (facts.interims.every(({ entry }) => entry !== copy))
      works.push(() => endIfEmpty(disk, copy))
  }
  return plan.start.isChanged ? works.map((work) => onceSaved(guard, facts.found.raw, work)) : works
}

/** Decides, makes the backups, and gives the state to the store. Gives the app's error if its merge throws. */
function* enter(
  guard: Guard,
  facts: Prepared,
  request: LoadRequest,
  memory: unknown,
): Task<{ cause: unknown } | undefined> {
  const { host, disk } = guard
  const [chosen, notes] = yield* commit(guard, yield* planLoad(host, disk, facts), facts.found.raw)
  const afterSave = yield* afterSaveFor(guard, facts, chosen)
  const { report } = chosen.start
  const outset = {
    ...outsetFor(guard, facts, chosen, request),
    report: { ...report, ...notes, ...(report.error && { error: report.error }) },
    afterSave,
  }
  const [state, how] = arrivalFor(guard, facts, chosen, request, memory)
  const isNews =
    request.cause !== 'save' || !same(withDefaults(host.defaults(), state), host.current())
  try {
    if (isNews) yield* applyState(guard, outset, state, how)
  } catch (cause) {
    return { cause }
  }
  yield* resume(guard, outset, chosen.start.state)
}

/** On a server the host calls nothing of the app's, so only a chain's `ensure` runs. */
function* startInMemory(guard: Guard): Task {
  const { host, disk } = guard
  const outset = {
    target: nowhere(),
    report: newReport(guard, 'fresh'),
    lineage: freshLineage(host),
  }
  const state = host.options.migrations && (yield* open(host, disk, {})).state
  yield* applyState(guard, outset, state)
  yield* resume(guard, outset)
}

function* loadRecord(guard: Guard, request: LoadRequest, memory: unknown): Task {
  const facts = yield* prepare(guard, request)
  let { record } = facts
  // If the app's merge throws, the store does not hold the record, which must not be saved over.
  // It then starts on the interim record, or else on what it has.
  for (const interims of [facts.interims, facts.interims, []]) {
    const failure = yield* enter(guard, { ...facts, interims, record }, request, memory)
    if (!failure) return
    const error = problem('step-failed', { step: 'merge', ...failure }, 'The merge')
    record = {
      report: failedReport(facts.record.report, error),
      lineage: freshLineage(guard.host),
      copy: record.copy,
    }
  }
  publish(guard, record.report)
  endLoad(guard)
}

/** A load must read what the saves before it have written. */
function* finishSaves(guard: Guard, { cause }: LoadRequest): Task<boolean> {
  if (cause !== 'save' && isLive(guard.life))
    yield within(timeoutOf(guard.host) || PATIENCE, flushChange(guard))
  return true
}

/** Loads the record into the store: prepares, commits, applies. The last load to start wins. */
export function* load(guard: Guard, request: LoadRequest): Task {
  const { host, disk } = guard
  if (host.isDetached) return
  if (request.cause === 'start' || request.cause === 'retry') host.onLoadStart?.()
  expectLoad(guard)
  if (!(yield* whileWanted(guard, finishSaves(guard, request)))) return
  hold(guard, 'loading')
  const memory = request.cause === 'save' || request.cause === 'late' ? host.current() : undefined
  function* loadInTurn(): Task {
    yield host.outsideReducer
    yield within(PATIENCE, disk.latestWrite?.ending)
    yield patiently(guard, disk.queue)
    yield* disk.storage ? loadRecord(guard, request, memory) : startInMemory(guard)
  }
  yield* whileWanted(guard, loadInTurn())
}
