import type { History, StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import { claim, fromLoad, fromStore, toSave } from './carry'
import type { Chain, PendingStep } from './chain'
import { moveAbsent } from './moveAbsent'
import { runSteps } from './runSteps'
import { type Settled, type SettleOptions, settle } from './settle'
import { stepAround } from './stepAround'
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

const carry = { fromLoad, fromStore, claim, toSave }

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
  migrate(record: StoredRecord | undefined, ran: string[]): Task<unknown>
  settle?(state: unknown, options: SettleOptions): Task<Settled>
  /** Keeps in the record what the store does not hold. */
  carry?: typeof carry
}

function* migrate(chain: Chain, record: StoredRecord, ran: string[]): Task<unknown> {
  const { repeated, pending } = survey(chain, record)
  const steps = [...repeated, ...pending]
  const notes = record.stamp?.refused
  const onStep = (step: PendingStep) => void (pending.includes(step) && ran.push(step.name))
  try {
    // biome-ignore lint/correctness/useYield: an observer may wait; this one has no need to
    return yield* runSteps(steps, record.state, record.owned && !notes, function* (step) {
      onStep(step)
    })
  } catch (thrown) {
    if (!notes) throw thrown
    ran.length = 0
    return yield* stepAround(steps, record.state, notes, onStep)
  }
}

export const engineOf = (chain: Chain): Required<Engine> => ({
  version: chain.version,
  chain,
  compare(record) {
    const standing = survey(chain, record)
    const absent = record.stamp?.absent
    return absent ? { ...standing, absent: moveAbsent(absent, standing.pending) } : standing
  },
  *migrate(record, ran) {
    return record && (yield* migrate(chain, record, ran))
  },
  settle: (state, options) => settle(chain, state, options),
  carry,
})
