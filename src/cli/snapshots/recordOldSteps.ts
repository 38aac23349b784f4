// Records what a manifest's entries, or a `migrate` function, make of some states.
import { applyPatch, diff, patchBetween } from '../../analysis/diff'
import { encode, valueAt } from '../../analysis/encoding'
import type { MigrateResults } from '../../analysis/facts'
import { currentSource, type Source } from '../../analysis/sources'
import { MIGRATE } from '../../analysis/standIns'
import { substituted } from '../../analysis/substitute'
import { type Fields, filterFields, same } from '../../common/data'
import type { StoreCheck } from '../checks/checkStore'
import { constantTest, knownOldResults } from '../checks/oldStepResults'
import { watchUnavailable } from '../loading/failures'
import { codeOf, type OldStep, replayOld } from '../loading/oldSteps'
import { blur } from '../loading/replayStep'
import type { Question } from '../loading/secondLoad'
import { settledOutput, trimmed } from './recordResults'

/** States that a step is given, encoded, and the version of their records. */
interface Inputs {
  step: OldStep
  from: number
  states: unknown[]
  madeUp?: boolean
}

/** A manifest may have a hundred entries, and each state may be large. */
const STATES_PER_SOURCE = 8
const MAX_CASES = 6
const MAX_VERSIONS = 4
const LARGE = 2000

const isLarge = (state: unknown) => JSON.stringify(state).length > LARGE

const someStates = async ({ states }: Source): Promise<unknown[]> => {
  const all = (await states({ runs: 0 }, true)).slice(0, STATES_PER_SOURCE).map(encode)
  return all.map((state) => (isLarge(state) ? trimmed(state) : state))
}

/** What the older records are when they meet each step. Real ones come first. */
const realInputs = async (steps: OldStep[], sources: Source[]): Promise<Inputs[]> => {
  const found = new Map<string, Inputs>()
  for (const source of [...sources].sort((a, b) => +!!a.shape - +!!b.shape)) {
    const from = source.record.version ?? -1
    const pending = steps.filter(({ version }) => version > from)
    for (let state of pending.length ? await someStates(source) : []) {
      for (const step of pending) {
        const id = step.step === MIGRATE ? `${from}` : step.step
        const inputs = found.get(id) ?? { step, from, states: [] }
        found.set(id, inputs)
        if (inputs.states.length < 4 * STATES_PER_SOURCE) inputs.states.push(state)
        state = (await replayOld(step, state, from)).output
        if (!state) break
      }
    }
  }
  return [...found.values()]
}

/**
 * Today's state, without the fields that the step sets whatever they held: an older record lacked
 * those. Nothing, if the step shows that it expects another type.
 */
const asOlder = async (step: OldStep, state: unknown, from: number): Promise<unknown[]> => {
  const { output } = await replayOld(step, state, from)
  const changes = output ? diff(state, output) : []
  // NaN is encoded as null.
  if (!output || changes.some(({ after }) => after === null)) return []
  let older = state
  for (const { path } of changes.slice(0, 20)) {
    for (const depth of path.keys()) {
      const keys = path.slice(0, depth + 1).map(String)
      const next = substituted(older, keys, () => undefined)
      if (same((await replayOld(step, next, from)).output, output)) older = next
    }
  }
  return [older]
}

const madeUpInputs = async (step: OldStep, today: unknown[]): Promise<Inputs[]> => {
  const last = Math.ceil(step.version) - 1
  const count = step.step === MIGRATE ? Math.min(last + 1, MAX_VERSIONS) : 1
  const all: Inputs[] = []
  for (let from = last; from > last - count; from--) {
    const states: unknown[] = []
    for (const state of today.slice(0, 3)) states.push(...(await asOlder(step, state, from)))
    all.push({ step, from, states, madeUp: true })
  }
  return all
}

/** A large state, with only the slices that the step changes, if it does the same to those alone. */
const slimmed = async ({ step, from }: Inputs, state: unknown): Promise<unknown> => {
  if (!isLarge(state)) return state
  const effectOn = async (input: unknown) =>
    diff(input, (await replayOld(step, input, from)).output)
  const effect = await effectOn(state)
  const slim = filterFields(state as Fields, (key) => effect.some(({ path }) => path[0] === key))
  return same(await effectOn(slim), effect) ? slim : state
}

interface Case {
  input: unknown
  output: unknown
  constant: string[][]
}

/** One case for each different thing that a step does. */
const casesOf = async (inputs: Inputs): Promise<Case[]> => {
  const { step, from, states } = inputs
  const cases = new Map<string, Case>()
  for (const state of states) {
    const lacked = watchUnavailable()
    const input = await slimmed(inputs, state)
    const [first, second] = [
      await replayOld(step, input, from),
      await replayOld(step, input, from, 1),
    ]
    if (!first.output || !second.output || lacked()) continue
    const isConstant = await constantTest(step, input, from)
    const paths = diff(input, first.output).map(({ path }) => path.map(String))
    const constant = paths.filter((keys) => isConstant(keys, valueAt(first.output, keys)))
    const output = blur(first.output, second.output)
    const effect = JSON.stringify(patchBetween(input, output))
    if (!cases.has(effect)) cases.set(effect, { input, output, constant })
    if (cases.size === MAX_CASES) break
  }
  return [...cases.values()]
}

const resultsOf = ({ step, from, madeUp }: Inputs, cases: Case[], again: unknown[]) => {
  const base = cases[0]?.input
  const constant = new Map(cases.flatMap((one) => one.constant).map((keys) => [`${keys}`, keys]))
  return {
    step: step.step,
    version: step.version,
    from,
    code: codeOf(step),
    madeUp,
    constant: constant.size ? [...constant.values()] : undefined,
    input: base,
    cases: cases.map(({ input, output }, i) => {
      const given = patchBetween(base, input)
      return {
        given,
        gives: patchBetween(applyPatch(base, given), settledOutput(output, again[i])),
      }
    }),
  }
}

/** The results of each old step that has none yet, or had only made-up states until now. */
export const recordOldSteps = async (
  check: StoreCheck,
  askSecondLoad: (questions: Question[]) => Promise<unknown[]>,
): Promise<MigrateResults[]> => {
  const { current, release, sources } = check
  const { from: last } = release.migrations['~engine'].chain
  const steps = current.oldSteps.filter(({ version }) => version <= last)
  const known = knownOldResults(check).map(([results]) => results)
  const knownOf = ({ step, version }: OldStep) =>
    known.filter((one) => one.step === step && one.version === version)
  const real = await realInputs(steps, sources)
  const due = real.filter(({ step, from }) =>
    knownOf(step).every((one) => one.madeUp || (one.step === MIGRATE && one.from !== from)),
  )
  const unreached = steps.filter(
    (step) => !knownOf(step).length && !real.some((one) => one.step === step),
  )
  const today = unreached.length ? await someStates(currentSource(release)) : []
  for (const step of unreached) due.push(...(await madeUpInputs(step, today)))

  const all: MigrateResults[] = []
  for (const inputs of due) {
    const { step, version } = inputs.step
    const cases = await casesOf(inputs)
    const ref = { step, version, from: inputs.from }
    const questions = cases.map(({ input }) => ({ ref, input, isOld: true }))
    if (cases.length) all.push(resultsOf(inputs, cases, await askSecondLoad(questions)))
  }
  return all
}
