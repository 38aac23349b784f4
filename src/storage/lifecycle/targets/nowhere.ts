import { run } from '../../../common/task'
import type { Raw } from '../../host'
import { encodeState } from '../../opening/lineage'
import type { Found } from '../../opening/open'
import type { Guard, Live } from '../life'
import { patiently, readKeyAsFound } from '../read'
import type { Target } from './target'

/** What is known of a record that must stay as it is, and of the state beside it. */
export interface Beside extends Pick<Target, 'seen' | 'beginning' | 'interimRaw'> {
  /** Whether the key could not be read, so that it may yet prove to be empty. */
  readonly isUnread?: boolean
}

/** A text to try the storage with. Only a key that could not be read needs one made. */
export const sampleOf = ({ host, disk }: Guard, live: Live): Raw =>
  live.target.seen ?? encodeState(host, disk, live, host.current()).raw

/** With no side keys, nothing is saved for as long as there is a record to protect. */
export const nowhere = ({ seen, beginning, isUnread }: Beside = {}): Target => ({
  saving: 'off',
  seen,
  beginning,
  *check(guard, live) {
    const reading = run(readKeyAsFound(guard.disk, sampleOf(guard, live)))
    const found: Found | undefined = yield patiently(guard, reading)
    if (!found || found.isUnread) return
    if (found.raw) this.seen = found.raw
    else if (this.seen) return { type: 'removed' }
    else if (isUnread) return { type: 'changed', known: found }
  },
})
