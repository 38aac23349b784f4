import { withDefaults } from '../../common/data'
import { takePaths } from '../../common/paths'
import { type Copy, isAged } from '../../common/sideKeys'
import { quietly, type Task } from '../../common/task'
import { fingerprint } from '../../common/text'
import { engineOf, type Host, type Place, type Raw } from '../host'
import { decode, type Found, forLooking, type Opened, open } from '../opening/open'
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

/** What was read from a record of a newer `version` has had the steps up to that one. */
function* withLaterSteps(host: Host, state: unknown, version = Infinity): Task<unknown> {
  const engine = engineOf(host)
  if (!state || version >= engine.version) return state
  return (yield* quietly(engine.migrate({ state, version, rawVersion: version }, []))) ?? state
}

/**
 * Opens an interim record and its base for a merge, or gives nothing if it does not load. The base
 * is upgraded before and after it, so that any time that a step has put in it differs between those two.
 */
export function* openWork(
  host: Host,
  place: Place,
  { entry, raw, baseRaw, savedRaw }: StoredInterim,
  { raw: recordRaw, record }: Found,
): Task<{ work?: Work; opened: Opened }> {
  const { options } = host
  const openAs = (text: Raw, invalidate?: typeof options.invalidate) =>
    open(host, place, decode(place, text), forLooking(options, invalidate))
  const whole = ({ state }: { state?: unknown }) => withDefaults(host.defaults(), state)
  const asRead = (text: Raw) =>
    entry.origin === 'newer' ? decode(place, text).record?.state : undefined

  let bases = baseRaw ? [yield* openAs(baseRaw)] : []
  const opened = yield* openAs(raw, options.invalidate)
  if (baseRaw) bases.push(yield* openAs(baseRaw))
  let baseAsRead = yield* withLaterSteps(host, asRead(baseRaw), entry.from ?? record?.version)
  if (baseRaw && opened.report.status === 'invalidated') {
    // What has been reset on purpose is no change of the user's.
    const paths = options.invalidate?.paths
    const base = yield* openAs(baseRaw, { paths, when: () => true })
    bases = [base, base]
    baseAsRead &&= takePaths(baseAsRead, host.defaults(), paths)
  }
  const facts = {
    ...entry,
    baseAsRead,
    isAged: isAged(entry),
    // What is only in memory is being saved now.
    isLater: raw !== savedRaw || [undefined, fingerprint(recordRaw ?? '')].includes(entry.over),
  }
  const isUpgraded = [opened, ...bases].every(hasLoaded)
  const read = !isUpgraded && baseAsRead && opened.report.status !== 'newer' && asRead(raw)
  if (read) {
    // The steps do not expect what an older release has read from a newer record.
    const base = whole({ state: asRead(baseRaw) })
    return { opened, work: { ...facts, state: whole({ state: read }), bases: [base, base] } }
  }
  const both = isUpgraded && baseRaw ? (bases.map(whole) as Work['bases']) : undefined
  return {
    opened,
    work: hasLoaded(opened) ? { ...facts, state: whole(opened), bases: both } : undefined,
  }
}
