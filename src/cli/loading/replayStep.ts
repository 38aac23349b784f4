import { decode, encode } from '../../analysis/encoding'
import { messageOf } from '../../analysis/parts'
import { typeOf } from '../../analysis/shapes/shape'
import type { StepResults } from '../../analysis/snapshot'
import { type Fields, get, isBranch, isPlain, same } from '../../common/data'
import { problemOf } from '../../common/errors'
import { run } from '../../common/task'
import type { Chain, Step } from '../../migrations/chain'
import { partsOf } from '../../migrations/chain'
import { runSteps } from '../../migrations/runSteps'
import { type Clock, withFakeClock } from './fakeClock'

export type StepRef = Pick<StepResults, 'step' | 'version' | 'from'>

export const ADOPTED = 'adopt()'

/** What a reference stands for in today's chain: one step, all the adopted ones, or nothing. */
export const stepsOf = (
  root: Chain,
  { step: name, version, from }: StepRef,
): Step[] | undefined => {
  for (const { chain, names } of partsOf(root)) {
    const isNamed = (own: string) => [...names, own].join('/') === name
    if (from !== undefined && isNamed(ADOPTED) && chain.adopted?.version === version) {
      return chain.adopted.pending(from, undefined)
    }
    const step = chain.steps.find((own) => from === undefined && isNamed(own.name))
    if (step) return [step]
  }
}

/** Runs a step alone. Both its input and its output are encoded. */
export const replay = (
  chain: Chain,
  ref: StepRef,
  input: unknown,
  clock: Clock,
): Promise<{ output?: unknown; thrown?: string }> =>
  withFakeClock(clock, async () => {
    const steps = (stepsOf(chain, ref) ?? []).map((step) => ({ ...step, keys: [], chain }))
    try {
      return { output: encode(await run(runSteps(steps, decode(input)))) }
    } catch (thrown) {
      const { cause, message } = problemOf(thrown, 'step-failed')
      return { thrown: cause === undefined ? message : messageOf(cause) }
    }
  })

const VARIES = '$varies'

/** `a`, with a mark in place of whatever `b` has otherwise. The mark keeps the type, if they share it. */
export const blur = (a: unknown, b: unknown): unknown => {
  if (same(a, b)) return a
  const type = get(a, VARIES) ?? typeOf(a)
  if (type !== typeOf(b)) return { [VARIES]: 'any' }
  const keys = (value: object) => Object.keys(value).sort()
  if (!isBranch(a) || !isBranch(b) || !same(keys(a), keys(b))) return { [VARIES]: type }
  if (Array.isArray(a)) return a.map((item, i) => blur(item, b[i]))
  return Object.fromEntries(Object.keys(a).map((key) => [key, blur(a[key], b[key])]))
}

/** `expected`, with each mark filled in from `actual` where that has the mark's type. */
export const fillIn = (expected: unknown, actual: unknown): unknown => {
  const type = get(expected, VARIES)
  if (type) return type === 'any' || type === typeOf(actual) ? actual : expected
  if (Array.isArray(expected)) return expected.map((item, i) => fillIn(item, get(actual, `${i}`)))
  if (!isPlain(expected)) return expected
  const fields: Fields = expected
  return Object.fromEntries(
    Object.keys(fields).map((key) => [key, fillIn(fields[key], get(actual, key))]),
  )
}
