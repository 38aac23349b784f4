import { join } from 'node:path'
import { type AppCheck, type CheckFlags, checkApp, findingsIn } from '../checks/checkApp'
import type { StoreCheck } from '../checks/checkStore'
import type { Finding } from '../checks/findings'
import { withStoreCalls } from '../editing/storeCalls'
import { transact } from '../editing/transaction'
import { createWorkspace, type FileChange, type Workspace } from '../editing/workspace'
import { type Answer, type AnswerFlags, answersIn } from '../generate/answers'
import { isUnfinished } from '../generate/change'
import { checkAgain } from '../generate/checkAgain'
import { resolveConflicts } from '../generate/conflicts'
import { describeStep, unfinishedPlaces } from '../generate/describeStep'
import { diffOf, isDone, NOTHING, type Outcome, printOutcome } from '../generate/outcome'
import { resolvableFindings } from '../generate/resolvable'
import { type OpenQuestion, settleAnswers } from '../generate/settleAnswers'
import { type Task, taskFor } from '../generate/task'
import { type Written, writeSteps } from '../generate/writeSteps'
import { print, shown, tell } from '../io/output'
import { type ExitCode, FINDING, MISUSE, Stop } from '../io/stop'
import { isRecorded } from '../snapshots/draftSnapshot'
import { locate } from '../source/readApp'
import { notRecorded } from './check'

export interface GenerateFlags extends CheckFlags, AnswerFlags {
  store?: string
  name?: string
  dryRun?: boolean
}

/** The steps in the workspace, or else the questions that stand in their way. */
interface Steps {
  questions: OpenQuestion[]
  written: Written[]
  changes: FileChange[]
}

const canAsk = ({ json }: GenerateFlags): boolean =>
  !json && !!process.stdin.isTTY && !!process.stdout.isTTY

const makeSteps = (
  checked: AppCheck,
  answers: Answer[],
  workspace: Workspace,
  flags: GenerateFlags,
) => {
  const needy = checked.checks.filter((check) => resolvableFindings(check).length)
  const { root, tsconfig } = locate(flags)
  const hasSource = needy.some(({ current }) => current.found)
  return withStoreCalls(root, hasSource ? tsconfig : undefined, async (calls): Promise<Steps> => {
    const tasks: Task[] = []
    for (const check of needy) tasks.push(await taskFor(check, resolvableFindings(check), calls))
    // What a store with a finding of another kind needs is not known yet, so no answer is wrong.
    const isKnown = tasks.length > 0 || !standingFindings(checked, []).length
    const plans = await settleAnswers(tasks, isKnown ? answers : [], canAsk(flags))
    const questions = tasks.flatMap(({ name: store }, i) =>
      (plans[i]?.questions ?? []).map((question) => ({ ...question, store })),
    )
    if (questions.length) return { questions, written: [], changes: [] }
    const planned = tasks
      .map((task, i) => ({ ...task, changes: plans[i]?.changes ?? [] }))
      .filter(({ changes, check }) => changes.length || check.current.host)
    const config = checked.app.config && shown(checked.app.config)
    const written = writeSteps(planned, { workspace, calls, config, name: flags.name })
    return { questions, written, changes: workspace.changes() }
  })
}

/** A snapshot of today's code would pass for the released one, and hide the change. */
const RECORD_FIRST =
  'Pass --against with the git ref that you released, or run carryover snapshot on that code. For a store that is not released yet, run carryover snapshot now.'

/** The findings that no step of this run is meant to resolve. */
const standingFindings = (checked: AppCheck, written: Written[]): Finding[] => {
  const hasStep = (finding: Finding) =>
    written.some(({ task }) => task.check.findings.includes(finding))
  return [
    ...findingsIn(checked).flatMap((one) => (hasStep(one) ? [] : { ...one, command: undefined })),
    ...notRecorded(checked).map((one) => ({ ...one, fix: RECORD_FIRST })),
  ]
}

const hasPassed = ({ findings, folder, isNew }: StoreCheck): boolean =>
  !findings.length && (folder.recorded.length > 0 || !!isNew)

/** The stores to check again and record: those that may pass now, if anything is new. */
const storesToRecord = ({ checks }: AppCheck, { written, changes }: Steps): string[] =>
  checks.flatMap((check) => {
    const own = written.find(({ task }) => task.check === check)
    const mayPass = own
      ? !own.byHand.length && !own.task.changes.some(isUnfinished)
      : hasPassed(check)
    return mayPass && (changes.length || !isRecorded(check)) ? check.current.name : []
  })

const outcomeOf = (checked: AppCheck, { written, changes }: Steps): Outcome => ({
  ...NOTHING,
  stores: checked.checks.map((check) => {
    const own = written.find(({ task }) => task.check === check)
    const isHarmless = hasPassed(check) && !isRecorded(check)
    const notes = isHarmless ? ['no new step is needed.'] : []
    return own
      ? describeStep(own)
      : { store: check.current.name, steps: [], notes, warnings: [], written: null }
  }),
  byHand: written.flatMap(({ byHand }) => byHand),
  unfinished: unfinishedPlaces(changes),
  findings: standingFindings(checked, written),
})

const apply = async (checked: AppCheck, steps: Steps, flags: GenerateFlags): Promise<Outcome> => {
  const outcome = outcomeOf(checked, steps)
  const { result, files } = await transact(steps.changes, checked.app.folder, (signal) =>
    checkAgain(storesToRecord(checked, steps), flags, signal),
  )
  for (const line of result.messages) tell(line, 'yellow')
  const stores = outcome.stores.map((store) => {
    const { written, version } = result.stores.find((one) => one.store === store.store) ?? {}
    const note = `the check passes, and version ${version} is recorded.`
    return written ? { ...store, written, notes: [...store.notes, note] } : store
  })
  const findings = [...outcome.findings, ...result.findings]
  return { ...outcome, stores, findings, files: files.map(shown) }
}

const generate = async (flags: GenerateFlags): Promise<Outcome> => {
  const answers = answersIn(flags)
  if (flags.name?.trim() === '') throw new Stop(MISUSE, 'usage', 'Wrong call: --name takes a name.')
  const workspace = createWorkspace()
  const checked = await checkApp({
    ...flags,
    only: flags.store === undefined ? undefined : [flags.store],
    unwritten(folder, store) {
      const texts = resolveConflicts(folder, store)
      for (const [name, text] of texts) workspace.write(join(folder, name), text)
      return texts
    },
  })
  const steps = await makeSteps(checked, answers, workspace, flags)
  if (steps.questions.length) {
    return { ...NOTHING, questions: steps.questions }
  }
  if (!flags.dryRun) return apply(checked, steps, flags)
  const files = steps.changes.map(({ file }) => shown(file))
  return { ...outcomeOf(checked, steps), files, diff: diffOf(steps.changes) }
}

/** Adds the step that resolves each store's findings, checks again, and records what passes. */
export const generateCommand = async (flags: GenerateFlags): Promise<ExitCode> => {
  const outcome = await generate(flags)
  const isIdle =
    !outcome.files.length && !(flags.dryRun && outcome.stores.some(({ notes }) => notes.length))
  printOutcome(outcome, flags.json)
  if (!isDone(outcome)) return FINDING
  if (isIdle && !flags.json)
    print('Nothing has changed since the last snapshot, so nothing was written.')
  return 0
}
