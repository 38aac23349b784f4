import type { History, StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import type { Chain } from './chain'
import { keepUnknown } from './keepUnknown'
import { runSteps } from './runSteps'
import { type Settled, type SettleOptions, settle } from './settle'
import { survey } from './survey'

/** What a record will be once it is upgraded. */
export interface Standing {
  version: number
  history?: History
  /** Whether it is from a newer release whose steps are all `compatible`. */
  ahead?: boolean
}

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
  keepUnknown?: typeof keepUnknown
}

export const engineOf = (chain: Chain): Required<Engine> => ({
  version: chain.version,
  chain,
  compare: (record) => survey(chain, record),
  *migrate(record, ran) {
    return (
      record &&
      // biome-ignore lint/correctness/useYield: an observer may wait; this one has no need to
      (yield* runSteps(survey(chain, record).pending, record.state, record.owned, function* (step) {
        ran.push(step.name)
      }))
    )
  },
  settle: (state, options) => settle(chain, state, options),
  keepUnknown,
})
