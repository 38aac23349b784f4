import type { Problem } from '../../../common/errors'
import type { Copy } from '../../../common/sideKeys'
import type { Task } from '../../../common/task'
import type { Report } from '../../api'
import type { Raw } from '../../host'
import type { Found } from '../../opening/open'
import type { Guard, Live } from '../life'
import type { RecentWrites } from './recentWrites'

/** What a check has found that stands in the way of the write. */
export type Finding =
  /** Another tab's record has been taken into memory, which took time. */
  | { type: 'followed' }
  /** The key holds what only a load can join with memory. */
  | { type: 'changed'; known: Found }
  /** The record must stay as it is. */
  | { type: 'blocked'; raw: Raw; error: Problem }
  /** The record that had to stay has gone. */
  | { type: 'removed' }

/** The index entry of an interim record, as far as it is known before its first save. */
export type Beginning = Partial<Pick<Copy, 'origin' | 'from' | 'time'>>

/** Where saves go: the record, the interim record, or nowhere. */
export interface Target {
  readonly saving: Report['saving']
  /** The record as it was last read or written. */
  seen?: Raw
  /** What the state began on, where that was not the user's data. */
  beginning?: Beginning
  /** The text of the interim record, as it was last read or written. */
  interimRaw?: Raw
  /** The text of the `base`, where that is known. An app may have changed `base` in place. */
  baseRaw?: Raw
  /** Whether the key has looked empty, so that a record that appears there is joined. */
  isVacant?: boolean
  recentWrites?: RecentWrites
  /** Looks at what is stored, where there is a reason to. With nothing found, the write can begin. */
  check(guard: Guard, live: Live): Task<Finding | undefined>
  /** Stores the text of a state, which then is the `base`. There is none where saves go nowhere. */
  write?(guard: Guard, live: Live, raw: Raw, state: unknown): Task
}
