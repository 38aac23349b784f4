import { applyPatch, patchBetween } from '../../analysis/diff'
import { encode } from '../../analysis/encoding'
import { objectsAt } from '../../analysis/parts'
import type { Release } from '../../analysis/release'
import type { StepResults } from '../../analysis/snapshot'
import { currentSource, type Source } from '../../analysis/sources'
import { trace } from '../../analysis/trace'
import { isPlain, same } from '../../common/data'
import type { Chain } from '../../migrations/chain'
import { partsOf } from '../../migrations/chain'
import { downgrade } from '../../storeless/downgrade'
import { withoutEnvironment } from '../loading/environment'
import { watchUnavailable } from '../loading/failures'
import { withFakeClock } from '../loading/fakeClock'
import { ADOPTED, blur, replay, type StepRef } from '../loading/replayStep'
import type { Question } from '../loading/secondLoad'

/** A step that has no results, since no state came to it or it changed none. */
export interface Unrecorded {
  step: string
  isReached: boolean
}

/** Keeps a snapshot small enough to review. */
const MAX_CASES = 24
const MAX_INPUT_LENGTH = 20_000

/** A step is known by its name, whatever its number. */
const idOf = ({ step, version, from }: StepRef) =>
  JSON.stringify(from === undefined ? step : [step, version, from])

const stepRefs = (root: Chain): StepRef[] =>
  partsOf(root).flatMap(({ chain: { steps }, names }) =>
    steps
      .filter(({ changes }) => changes.length)
      .map(({ name, version }) => ({ step: [...names, name].join('/'), version })),
  )

/** A long real record, with the first items of each list. */
export const trimmed = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.slice(0, 3).map(trimmed)
  if (!isPlain(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, trimmed(field)]))
}

/** Today's records, taken as far back as they go, reach steps that are older than any sample. */
const reversed = async (release: Release): Promise<Source[]> => {
  const { record, states } = currentSource(release)
  const { version, stamp: carryover } = record
  const current = await states({ runs: 0 }, true)
  const { chain } = release.migrations['~engine']
  for (const target of [chain.from, ...chain.steps.map((step) => step.version)].slice(0, -1)) {
    const back = (state: unknown) =>
      downgrade(release.migrations, { state, version, carryover }, target)
    const first = back(current[0])
    if (!first.ok) continue
    const older = current.map(back).flatMap((result) => (result.ok ? [result.state] : []))
    const then = { version: first.version, stamp: first.carryover }
    return [{ name: '', record: then, shape: {}, states: async () => older }]
  }
  return []
}

/** The distinct states that each step meets, encoded. */
const inputsOf = async (release: Release, sources: Source[]) => {
  const found = new Map<string, { ref: StepRef; inputs: Map<string, unknown> }>()
  for (const source of sources) {
    for (const state of await source.states({ runs: 0 }, true)) {
      const { visits } = await withFakeClock(0, () => trace(release, { ...source.record, state }))
      for (const [i, { step, before }] of visits.entries()) {
        const isAdopted = step.version <= step.chain.from
        if (isAdopted && (i > 0 || step.keys.length)) continue
        const ref: StepRef = isAdopted
          ? { step: ADOPTED, version: step.chain.from, from: source.record.version ?? -1 }
          : { step: step.name, version: step.version }
        const entry = found.get(idOf(ref)) ?? { ref, inputs: new Map() }
        found.set(idOf(ref), entry)
        for (const [part] of objectsAt(before, step.keys)) {
          const whole = encode(part)
          const input =
            JSON.stringify(whole).length > 2000 && !source.shape ? trimmed(whole) : whole
          const text = JSON.stringify(input)
          if (source.shape || text.length <= MAX_INPUT_LENGTH) entry.inputs.set(text, input)
        }
      }
    }
  }
  return found
}

/** One case for each different thing that a step does. */
const casesOf = async (chain: Chain, ref: StepRef, inputs: Iterable<unknown>) => {
  const cases = new Map<string, { input: unknown; output: unknown }>()
  for (const input of inputs) {
    const lacked = watchUnavailable()
    const [first, second] = [await replay(chain, ref, input, 0), await replay(chain, ref, input, 1)]
    if (!first.output || !second.output || lacked()) continue
    const output = blur(first.output, second.output)
    const effect = JSON.stringify(patchBetween(input, output))
    if (!cases.has(effect)) cases.set(effect, { input, output })
  }
  // Cases come field by field, so a spread of them reaches more than the first ones would.
  const stride = Math.max(cases.size / MAX_CASES, 1)
  return [...cases.values()].filter((_, i) => Math.floor(i / stride) > Math.floor((i - 1) / stride))
}

/** An output, with a mark for each value from the clock, from chance or from the environment. */
export const settledOutput = (output: unknown, again: unknown): unknown =>
  withoutEnvironment(blur(output, again ?? output), undefined, (value) => blur(value, ''))

/**
 * Records what each step does that has no results yet.
 */
export const recordResults = async (
  release: Release,
  sources: Source[],
  known: StepRef[],
  askSecondLoad: (questions: Question[]) => Promise<unknown[]>,
): Promise<{ results: StepResults[]; unrecorded: Unrecorded[] }> => {
  const { chain } = release.migrations['~engine']
  const done = new Set(known.map(idOf))
  if (!stepRefs(chain).some((ref) => !done.has(idOf(ref))) && !chain.adopted) {
    return { results: [], unrecorded: [] }
  }
  const met = new Map([
    ...(await inputsOf(release, await reversed(release))),
    ...(await inputsOf(release, sources)),
  ])
  const fresh = []
  for (const [id, { ref, inputs }] of met) {
    const cases = done.has(id) ? [] : await casesOf(chain, ref, inputs.values())
    // A step that changes none of its states has not been reached.
    if (cases.some(({ input, output }) => !same(input, output))) fresh.push({ ref, cases })
  }
  fresh.sort((a, b) => a.ref.version - b.ref.version)

  const questions = fresh.flatMap(({ ref, cases }) => cases.map(({ input }) => ({ ref, input })))
  const answers = questions.length ? await askSecondLoad(questions) : []
  const results = fresh.map(({ ref, cases }): StepResults => {
    const base = cases[0]?.input
    return {
      ...ref,
      input: base,
      cases: cases.map(({ input, output }) => {
        const given = patchBetween(base, input)
        return {
          given,
          gives: patchBetween(applyPatch(base, given), settledOutput(output, answers.shift())),
        }
      }),
    }
  })

  for (const ref of results) done.add(idOf(ref))
  const unrecorded = stepRefs(chain)
    .filter((ref) => !done.has(idOf(ref)))
    .map((ref) => ({ step: ref.step, isReached: met.has(idOf(ref)) }))
  return { results, unrecorded }
}
