import { withDefaults } from '../../common/data'
import type { Copy } from '../../common/sideKeys'
import { isAged } from '../../common/sideKeys'
import type { Task } from '../../common/task'
import { fingerprint } from '../../common/text'
import { hasStartedOver } from '../../merge/startedOver'
import type { Host, Place, Raw } from '../host'
import { decode, forLooking, type Opened, open } from '../opening/open'
import type { Work } from './join'

/** An interim record as it was read, or memory that has yet to be saved as one. */
export interface StoredInterim {
  readonly entry: Omit<Copy, 'slot'>
  readonly raw: Raw
  readonly baseRaw?: Raw
  /** What its slot holds, which is not `raw` where that comes from memory. */
  readonly savedRaw?: Raw
}

export const hasLoaded = ({ report, state }: Opened): boolean =>
  !report.error && state !== undefined

/**
 * Opens an interim record and its base for a merge, or gives nothing if it does not load. The base
 * is upgraded before and after it, so that any time that a step has put in it differs between those two.
 */
export function* openWork(
  host: Host,
  place: Place,
  interim: StoredInterim,
  recordRaw: Raw,
): Task<{ work?: Work; opened: Opened }> {
  const { entry, raw, baseRaw } = interim
  const { options } = host
  const defaults = host.defaults()
  const openAs = (text: Raw, invalidate?: typeof options.invalidate) =>
    open(host, place, decode(place, text), forLooking(options, invalidate))
  const whole = ({ state }: { state?: unknown } = {}) => withDefaults(defaults, state)
  const asRead = (text: Raw) =>
    entry.origin === 'newer' && text ? whole(decode(place, text).record) : undefined

  let bases = baseRaw ? [yield* openAs(baseRaw)] : []
  const opened = yield* openAs(raw, options.invalidate)
  if (baseRaw) bases.push(yield* openAs(baseRaw))
  if (baseRaw && opened.report.status === 'invalidated' && !entry.cleared) {
    // What has been reset on purpose is no change of the user's, unless they have logged out.
    const base = yield* openAs(baseRaw, { paths: options.invalidate?.paths, when: () => true })
    if (!hasStartedOver(whole(yield* openAs(raw)), whole(bases[0]), defaults)) bases = [base, base]
  }
  const facts = {
    origin: entry.origin,
    wasCleared: entry.cleared,
    isAged: isAged(entry),
    isLater: entry.over === undefined || entry.over === fingerprint(recordRaw ?? ''),
    baseAsRead: asRead(baseRaw),
  }
  const isUpgraded = [opened, ...bases].every(hasLoaded)
  if (
    !isUpgraded &&
    facts.baseAsRead &&
    opened.report.status !== 'newer' &&
    decode(place, raw).record
  ) {
    // The steps do not expect what an older release has read from a newer record.
    return {
      opened,
      work: { ...facts, state: asRead(raw), bases: [facts.baseAsRead, facts.baseAsRead] },
    }
  }
  const both = isUpgraded && baseRaw ? (bases.map(whole) as Work['bases']) : undefined
  return {
    opened,
    work: hasLoaded(opened) ? { ...facts, state: whole(opened), bases: both } : undefined,
  }
}
