import { same } from '../common/data'
import { problemOf } from '../common/errors'
import { run, type Task } from '../common/task'
import { fingerprint } from '../common/text'
import {
  addCopy,
  type Copy,
  endInterim,
  interimIn,
  listCopies,
  MONTH,
  readSlot,
  writeSlot,
} from './copies'
import { find, timedOut, within } from './find'
import { engineOf } from './guard'
import { call, isBlank, type Outcome, open, withDefaults } from './open'
import type { Found, Host, Place, Raw, Session } from './types'

// The interim record holds what the user does while the record cannot load.

/** Gives the interim record if it loads. */
export function* openInterim(
  host: Host,
  place: Place,
  { slot }: Copy,
  timeout?: number,
): Task<Outcome | undefined> {
  const reading = run(find(place, () => readSlot(place, slot)))
  const found: Found = yield within(timeout, reading, timedOut())
  const outcome = yield* open(host, found)
  if (found.record && !outcome.report.error && outcome.state !== undefined) return outcome
}

/** Whether this release could have written the record. */
const isOurs = (host: Host, place: Place, raw: Raw): boolean => {
  try {
    const record = place.decode(raw)
    const engine = engineOf(host)
    return record.version === engine.version && !engine.compare(record).ahead
  } catch {
    return false
  }
}

export function* saveInterim(host: Host, { place, seen, interim }: Session, raw: Raw): Task {
  const entry = interim ? interimIn(yield* listCopies(place)) : undefined
  const stored: Raw = entry && (yield readSlot(place, entry.slot))
  // One that this session never loaded, or another release's, is set aside and not written over.
  // So is, with `sync`, a change that could not be merged.
  if (entry && (same(stored, interim) || (!host.options.sync && isOurs(host, place, stored))))
    yield writeSlot(place, entry.slot, raw)
  else yield* addCopy(place, raw, { reason: 'interim', over: seen ? fingerprint(seen) : undefined })
}

/** Whether the interim record holds anything that the record and the defaults do not. */
const isWork = (host: Host, { state }: Outcome, recordState: unknown): boolean =>
  !isBlank(host, state) &&
  !same(withDefaults(host.defaults(), state), withDefaults(host.defaults(), recordState))

/** Whether the user has been on the interim record for a month, while the record stood still. */
export const isAged = (
  host: Host,
  entry: Copy,
  interim: Outcome,
  record: Outcome,
  raw: Raw,
): boolean =>
  Date.now() - entry.time > MONTH &&
  record.stamp?.merged !== entry.time &&
  (entry.over === undefined || entry.over === fingerprint(raw ?? '')) &&
  isWork(host, interim, record.state)

/** Gives the record that has come back what the app's `reconcile` takes from the interim record. */
export function* reconciled(
  host: Host,
  entry: Copy,
  interim: Outcome,
  record: Outcome,
): Task<Outcome> {
  const { reconcile, noDefaults, onInvalid } = host.options
  const { stamp, report } = record
  const defaults = host.defaults()
  // The stamp remembers a merge, since a crash may come before the interim record is ended.
  if (!reconcile || !stamp || stamp.merged === entry.time) return record
  try {
    const [recovered, meanwhile] = [record, interim].map((o) => withDefaults(defaults, o.state))
    const merged = (yield* call('reconcile', () => reconcile(recovered, meanwhile))) ?? recovered
    const settling = engineOf(host).settle?.(merged, { defaults, noDefaults, onInvalid })
    const state = settling ? (yield* settling).state : merged
    return { ...record, state, changed: true, stamp: { ...stamp, merged: entry.time } }
  } catch (thrown) {
    return { ...record, report: { ...report, error: problemOf(thrown, 'invalid') } }
  }
}

/** Ends the interim record once the record has been saved. It is kept if it adds anything. */
export function* retire(
  host: Host,
  { place, base }: Session,
  entry: Copy,
  interim?: Outcome,
): Task {
  // A tab that is still on it may have saved since, or a crash may have left the slot empty.
  const { raw, error } = yield* find(place, () => readSlot(place, entry.slot))
  let isKept = !!(raw || error)
  if (interim && same(raw, interim.raw)) {
    isKept = interim.backup === 'set-aside' || isWork(host, interim, base)
    if (isKept && interim.report.status === 'invalidated') {
      yield writeSlot(place, entry.slot, interim.copy(place))
    }
  }
  yield* endInterim(place, entry, isKept)
}
