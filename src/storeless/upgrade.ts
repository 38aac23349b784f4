import { isObject, isPlain } from '../common/data'
import { fail, type Problem, problemOf } from '../common/errors'
import { FORMAT, type Stamp, type StoredRecord, toRecord } from '../common/record'
import { isThenable, run, type Task } from '../common/task'
import { withUnknownFields } from '../leftovers/carry'
import { stepAround } from '../leftovers/stepAround'
import type { AnyMigrations, Path } from '../migrations/types'

/** A state with its version: a save file, a Zustand record, or an earlier result. */
export interface VersionedState {
  readonly state: unknown
  readonly version?: number | string | undefined
  readonly carryover?: Stamp | undefined
}

export interface UpgradeOptions<T> {
  /** Where missing fields and repairs come from. */
  defaults?: NoInfer<Partial<T>>
  /** Dictionaries and unions that the defaults must not fill. */
  noDefaults?: readonly Path<T>[]
  /** Whether bad values are repaired, which is the default, or make the record `invalid`. */
  onInvalid?: 'repair' | 'reject'
}

/** On success, a record that `upgrade` and `downgrade` take again. */
export type UpgradeResult<T> =
  | {
      readonly ok: true
      readonly state: T
      readonly version: number
      /** The stamp. Store it with `state` and `version`. */
      readonly carryover: Stamp
      /** The steps that ran. */
      readonly steps: string[]
      /** Paths that were reset or removed because the schema refused them. */
      readonly repaired: string[]
      /** Unknown fields that the schema stripped. */
      readonly dropped: string[]
    }
  | { readonly ok: false; readonly error: Problem }

export const recordOf = (input: VersionedState): StoredRecord =>
  isPlain(input) && isObject(input.state)
    ? toRecord(input.state, input.version, input.carryover)
    : fail('corrupt')

function* upgrading<T>(
  { '~engine': engine }: AnyMigrations<T>,
  input: VersionedState,
  options: UpgradeOptions<T> = {},
): Task<UpgradeResult<T>> {
  try {
    const record = recordOf(input)
    const { version, history, ahead, absent } = engine.compare(record)
    const steps: string[] = []
    const upgraded = yield* engine.migrate(record, steps, stepAround)
    const { nested, lacked, refused, ...stamp } = record.stamp ?? ({} as Stamp)
    const settled = yield* engine.settle(upgraded, { ...options, absent })
    const { state, repaired, dropped } = settled
    return {
      ok: true,
      state: (ahead ? withUnknownFields(settled) : state) as T,
      version,
      carryover: { ...stamp, format: FORMAT, ...history, ...(absent && { absent }) },
      steps,
      repaired,
      dropped: ahead ? [] : dropped,
    }
  } catch (thrown) {
    return { ok: false, error: problemOf(thrown, 'corrupt') }
  }
}

/** Runs a task that must not wait. A step or schema that tries to fails with `message`. */
export const runSync = <T>(task: Task<T>, message: string): T => {
  let step = task.next()
  while (!step.done) {
    if (isThenable(step.value)) {
      step.value.then(undefined, () => {})
      step = task.throw({ carryover: { code: 'step-failed', message } })
    } else step = task.next(step.value)
  }
  return step.value
}

/** Upgrades and validates a record with no store: for save files, imports and servers. */
export const upgrade = async <T>(
  migrations: AnyMigrations<T>,
  record: VersionedState,
  options?: UpgradeOptions<T>,
): Promise<UpgradeResult<T>> => run(upgrading(migrations, record, options))

/** `upgrade`, for a chain whose steps and schema are all synchronous. */
export const upgradeSync = <T>(
  migrations: AnyMigrations<T>,
  record: VersionedState,
  options?: UpgradeOptions<T>,
): UpgradeResult<T> =>
  runSync(upgrading(migrations, record, options), 'had to wait. Use upgrade(), not upgradeSync().')
