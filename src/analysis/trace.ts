import { clone, get } from '../common/data'
import { type Problem, problemOf } from '../common/errors'
import { startsWith } from '../common/paths'
import type { StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import type { PendingStep } from '../migrations/chain'
import type { Engine } from '../migrations/engine'
import { runSteps } from '../migrations/runSteps'
import type { SettleOptions } from '../migrations/settle'
import { survey } from '../migrations/survey'
import type { AnyMigrations } from '../migrations/types'
import { type UpgradeResult, upgrade } from '../storeless/upgrade'
import { fillDefaults } from '../validation/defaults'
import { type Ask, check, pathsOf } from '../validation/schema'
import { validate } from '../validation/validate'
import { type Difference, diff } from './diff'
import { objectsAt } from './parts'

/** A store as the helpers and the command know it. */
export interface Store extends SettleOptions {
  migrations: AnyMigrations
  /** The defaults of earlier versions, where a snapshot has them. */
  earlierDefaults?: Record<number, unknown>
}

export interface Visit {
  step: PendingStep
  before: unknown
  after: unknown
}

export interface Trace {
  /** What a load would give. */
  result: UpgradeResult<unknown>
  /** The steps that ended, if they were asked for. */
  visits: Visit[]
  /** The state after the last step, before defaults and validation. */
  migrated?: unknown
  /** The first objection of a schema in the middle of the chain, which a load does not run. */
  refusal?: Problem
}

/** The version whose schema describes the state after a step, if the step ends on a past one. */
const versionAfter = (step: PendingStep, pending: PendingStep[]): number | undefined => {
  const { chain } = step
  const toCome = pending.filter((other) => other.chain === chain && other.version > step.version)
  // A step that was merged in runs on records that have had later ones, and have their shape.
  const isLate = chain.steps.some(
    ({ version }) => version > step.version && !toCome.some((other) => other.version === version),
  )
  const version = Math.max(step.version, chain.from)
  const isLast = !toCome.some((other) => other.version <= version)
  return isLast && !isLate && version < chain.version ? version : undefined
}

function* refusalAfter(
  store: Store,
  step: PendingStep,
  pending: PendingStep[],
  state: unknown,
): Task<Problem | undefined> {
  const version = versionAfter(step, pending)
  const schema = version === undefined ? undefined : step.chain.schemas[version]
  if (!schema) return
  // A field that came with a default and no step is missing here, and does no harm.
  const earlier = get(store.earlierDefaults, `${version}`)
  const defaults = fillDefaults(earlier ?? {}, store.defaults, () => true)
  const ask: Ask = function* (value) {
    const verdict = yield* check(schema, value)
    const { issues, cause = issues } = verdict
    return issues ? { refused: pathsOf(issues), cause } : verdict
  }
  for (const [part, keys] of objectsAt(state, step.keys)) {
    try {
      const unused = { repaired: [], dropped: [], refused: [] }
      yield* validate(ask, part, keys.reduce(get, defaults), () => true, 'reject', unused)
    } catch (thrown) {
      const { path: inner, cause } = problemOf(thrown, 'invalid')
      const path = [...keys, ...(inner ? [inner] : [])].join('.')
      // A nested part has its own steps still to come.
      const waits = (other: PendingStep) =>
        other.keys.length > step.keys.length && startsWith(path?.split('.') ?? [], other.keys)
      if (pending.some(waits)) continue
      const message = `After step "${step.name}", the schema of version ${version} refuses ${path || 'the state'}.`
      return { code: 'invalid', message, step: step.name, ...(path && { path }), cause }
    }
  }
}

/** Upgrades a record as a load would, and watches. `keep` costs a copy of the state for each step. */
export const trace = async (store: Store, record: StoredRecord, keep = true): Promise<Trace> => {
  const engine = store.migrations['~engine']
  const seen: Omit<Trace, 'result'> = { visits: [] }
  const migrate: Engine['migrate'] = function* (_, ran) {
    const { pending } = survey(engine.chain, record)
    let before = record.state
    seen.migrated = yield* runSteps(pending, record.state, false, function* (step, state) {
      ran.push(step.name)
      if (keep) {
        const after = clone(state)
        seen.visits.push({ step, before, after })
        before = after
      }
      seen.refusal ??= yield* refusalAfter(store, step, pending, state)
    })
    // A validating function may change its input.
    return keep ? clone(seen.migrated) : seen.migrated
  }
  const { defaults, noDefaults, onInvalid } = store
  const result = await upgrade(
    { ...store.migrations, '~engine': { ...engine, migrate } },
    { state: record.state, version: record.version, carryover: record.stamp },
    { defaults, noDefaults, onInvalid } as never,
  )
  return { ...seen, result }
}

/** What one step did to a record. */
export interface StepDiff {
  readonly step: string
  readonly version: number
  readonly diff: Difference[]
}

export const diffsOf = ({ visits }: Trace): StepDiff[] =>
  visits.map(({ step, before, after }) => ({
    step: step.name,
    version: step.version,
    diff: diff(before, after),
  }))
