import { mapPath } from '../common/paths'
import type { History, StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import type { Chain, PendingStep } from './chain'
import { moveAbsent } from './moveAbsent'
import { runSteps } from './runSteps'
import { type Settled, type SettleOptions, settle } from './settle'
import { survey } from './survey'

/** What a record will be once it is upgraded. */
export interface Standing {
  version: number
  history?: History
  /** Whether it is from a newer release whose steps are all `compatible`. */
  ahead?: boolean
  /** Whether it must be saved again even if no step is due. */
  isOutdated?: boolean
  /** The deeper defaults that it lacked when it was saved. */
  absent?: string[][]
  /** Whether a step that is due allows no copy from before it. */
  forbidsBackup?: boolean
}

/**
 * Keeps refused values through steps that fail with them. `accepted` is `stored` without those
 * values. Where none is given, the steps run on `accepted` alone.
 */
export type StepAround = (
  steps: PendingStep[],
  stored: unknown,
  accepted: unknown,
  runStep: (step: PendingStep, state: unknown) => Task<unknown>,
) => Task<unknown>

/**
 * How a store upgrades its records: by a chain, or by the host's own `migrate`. A chain brings
 * this code along, so that a store without one has neither it nor immer in its bundle.
 */
export interface Engine {
  version: number
  chain?: Chain
  /** Fails for a record that cannot be upgraded. With no record, it speaks of a new one. */
  compare(record: Omit<StoredRecord, 'state'>): Standing
  /** Gives the upgraded state, or nothing where the host discards it, and adds to `ran`. */
  migrate(record: StoredRecord | undefined, ran: string[], around?: StepAround): Task<unknown>
  settle?(state: unknown, options: SettleOptions): Task<Settled>
}

function* migrate(
  chain: Chain,
  { state, owned, ...record }: StoredRecord,
  ran: string[],
  around?: StepAround,
): Task<unknown> {
  const { repeated, pending } = survey(chain, record)
  const steps = [...repeated, ...pending]
  const notes = record.stamp?.refused
  // biome-ignore lint/correctness/useYield: an observer may wait; this one has no need to
  function* note(step: PendingStep): Task {
    if (pending.includes(step) && !ran.includes(step.name)) ran.push(step.name)
  }
  try {
    return yield* runSteps(steps, state, owned && !notes, note)
  } catch (thrown) {
    if (!notes) throw thrown
    // The state as the store that saved it had it. The last note comes first, so that positions hold.
    const accepted = notes.reduceRight(
      (rest, [keys, , standIn]) => mapPath(rest, keys, () => standIn),
      state,
    )
    const runSome = (some: PendingStep | PendingStep[], input: unknown) =>
      runSteps([some].flat(), input, false, note)
    return yield* around?.(steps, state, accepted, runSome) ?? runSome(steps, accepted)
  }
}

export const engineOf = (chain: Chain): Required<Engine> => ({
  version: chain.version,
  chain,
  compare(record) {
    const standing = survey(chain, record)
    return {
      ...standing,
      absent: record.stamp?.absent?.map((keys) => moveAbsent(keys, standing.pending)),
    }
  },
  *migrate(record, ran, around) {
    return record && (yield* migrate(chain, record, ran, around))
  },
  settle: (state, options) => settle(chain, state, options),
})
