import { isObject, isPlain, withDefaults } from '../common/data'
import { fail, failStep } from '../common/errors'
import { type AnyPath, takePaths } from '../common/paths'
import type { StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import type { Engine, Standing, StepAround } from '../migrations/engine'
import type { Settled } from '../migrations/settle'
import type { SharedOptions } from './options'
import { coveredPaths, timeOf } from './stamp'

/** A record on its way through the stages. */
export interface Opening {
  readonly engine: Engine
  readonly options: SharedOptions
  readonly defaults: unknown
  readonly record: StoredRecord
  readonly standing: Standing
  readonly around?: StepAround
  /** The steps that have run, which a failure reports too. */
  readonly steps: string[]
  /** The state before validation. There is none if the host discards the record. */
  readonly upgraded?: unknown
  readonly settled?: Settled
  /** What `invalidate` resets, if anything. */
  readonly stale?: readonly AnyPath[]
}

export type Stage = (opening: Opening) => Task<Partial<Opening> | undefined>

/** Calls one of the app's options, so that a failure names it. */
export function* callOption<T>(name: string, option: () => T): Task<Awaited<T>> {
  try {
    return yield option()
  } catch (cause) {
    return failStep(name, cause)
  }
}

/** Whether a state is of the kind that the store holds. */
export const isLike = (defaults: unknown, state: unknown): boolean =>
  !isPlain(defaults) || (isObject(state) && !Array.isArray(state))

/** What has another tag, or is too old. A newer record is not this release's to invalidate. */
const expiredPaths = ({ options, record: { stamp }, standing }: Opening): AnyPath[] => {
  const { tag, maxAge } = options.invalidate ?? {}
  const hasOtherTag = tag !== undefined && (stamp?.tag ?? tag) !== tag
  return coveredPaths(options).filter(
    (path) =>
      !standing.ahead && (hasOtherTag || Date.now() - timeOf(stamp, path) > (maxAge as number)),
  )
}

export function* runSteps(opening: Opening): ReturnType<Stage> {
  const { engine, options, defaults, record, steps, around } = opening
  const expired = expiredPaths(opening)
  const stale = expired.length ? expired : undefined
  if (stale && !options.invalidate?.paths) return { stale, upgraded: defaults }
  const upgraded = (yield* engine.migrate(record, steps, around)) ?? undefined
  if (upgraded !== undefined && !isLike(defaults, upgraded)) fail('invalid')
  return { stale, upgraded }
}

/** Defaults, `ensure` and the schema. What is stale is reset first. */
export function* validate(opening: Opening): ReturnType<Stage> {
  const { engine, options, defaults, standing, stale = [] } = opening
  const upgraded = takePaths(opening.upgraded, defaults, stale)
  const settling = engine.settle?.(upgraded, {
    defaults,
    noDefaults: options.noDefaults,
    onInvalid: stale.length && !options.invalidate?.paths ? 'skip' : options.onInvalid,
    absent: standing.absent,
  })
  return { upgraded, settled: settling && (yield* settling) }
}

export const stateOf = ({ settled, upgraded }: Opening): unknown =>
  settled ? settled.state : upgraded

export function* askWhen(opening: Opening): ReturnType<Stage> {
  const { options, defaults, standing } = opening
  const when = options.invalidate?.when
  const stale = coveredPaths(options)
  if (opening.stale?.length === stale.length || standing.ahead || !when) return
  if (yield* callOption('when', () => when(withDefaults(defaults, stateOf(opening))))) {
    return { ...(yield* validate({ ...opening, stale })), stale }
  }
}
