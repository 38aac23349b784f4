import type { Origin } from '../../../common/sideKeys'
import { run, type Task } from '../../../common/task'
import type { Report } from '../../api'
import type { Raw } from '../../host'
import { encodeState } from '../../opening/lineage'
import type { Found } from '../../opening/open'
import type { Guard, Live } from '../life'
import { patiently, readKeyAsFound } from '../read'
import type { Finding, Target } from './target'

/** What is known of a record that must stay as it is, and of the state beside it. */
export interface Beside {
  seen?: Raw
  /** Whether the key could not be read, so that it may yet prove to be empty. */
  isUnread?: boolean
  origin?: Origin
  from?: number
}

/** A text to try the storage with. Only a key that could not be read needs one made. */
export const sampleOf = ({ host, disk }: Guard, live: Live): Raw =>
  live.target.seen ?? encodeState(host, disk, live, host.current()).raw

/** With no side keys, nothing is saved for as long as there is a record to protect. */
export class Nowhere implements Target {
  readonly saving: Report['saving'] = 'off'
  seen?: Raw
  readonly isUnread?: boolean
  readonly origin?: Origin
  readonly from?: number

  constructor(beside?: Beside) {
    this.seen = beside?.seen
    this.isUnread = beside?.isUnread
    this.origin = beside?.origin
    this.from = beside?.from
  }

  *check(guard: Guard, live: Live): Task<Finding | undefined> {
    const reading = run(readKeyAsFound(guard.disk, sampleOf(guard, live)))
    const found: Found | undefined = yield patiently(guard, reading)
    if (!found || found.isUnread) return
    if (found.raw) this.seen = found.raw
    else if (this.seen) return { type: 'removed' }
    else if (this.isUnread) return { type: 'changed', known: found }
  }
}
