import { type Fields, get, isPlain, put, same } from '../common/data'
import { fail } from '../common/errors'
import { type AnyPath, takePaths } from '../common/paths'
import type { Task } from '../common/task'
import { textOf } from '../common/text'
import { addCopy, interimIn, listCopies, readSlot } from './copies'
import { find } from './find'
import { readRecord } from './guard'
import { type Outcome, open, withDefaults } from './open'
import type { Guard, Raw, Session } from './types'

/** One value in the four states that a merge looks at. */
interface Sides {
  /** This tab's memory, now and when it was last in step with the storage. */
  mine: unknown
  base: unknown
  /** The storage, now and at that same time. A round trip can change a value, such as a Date. */
  theirs: unknown
  was: unknown
}

/** Merges field by field. Where both tabs changed a value or a list, this tab's stays. */
const merge = ({ mine, base, theirs, was }: Sides): unknown => {
  if (typeof mine === 'function' || same(theirs, was) || same(theirs, mine)) return mine
  if (!isPlain(mine) || !isPlain(theirs)) {
    return same(mine, base) && textOf({ value: theirs }) !== textOf({ value: was }) ? theirs : mine
  }
  const merged: Fields = {}
  for (const key of Object.keys({ ...theirs, ...mine })) {
    const value = merge({
      mine: get(mine, key),
      base: get(base, key),
      theirs: get(theirs, key),
      was: get(was, key),
    })
    if (value !== undefined) put(merged, key, value)
  }
  return merged
}

/** Opens what a tab has stored, without what is done only once for each start. */
function* reopen(
  { host }: Guard,
  { place }: Session,
  raw: Raw,
): Task<Outcome & { release?: string | number }> {
  const { tag, paths } = host.options.invalidate ?? {}
  const found = yield* find(place, () => raw)
  const options = { ...host.options, onRelease: undefined, invalidate: { tag, paths } }
  return { ...(yield* open(host, found, options)), release: found.record?.stamp?.release }
}

/** Merges `raw` into the store, which last knew it as `seen`. */
export function* take(
  guard: Guard,
  session: Session,
  raw: Raw,
  seen: Raw,
  except: readonly AnyPath[],
): Task {
  const { host } = guard
  const { place } = session
  const { report, state, stamp, ahead, backup, copy, release } = yield* reopen(guard, session, raw)
  if (report.error) fail(report.error.code, report.error)
  if (backup === 'set-aside') yield* addCopy(place, copy(place), { reason: backup })
  const earlier = raw && seen ? (yield* reopen(guard, session, seen)).state : undefined

  // A load may have begun since. What this session has yet to save is still merged.
  const isLive = guard.life === session
  const { base, pending } = session
  const mine = isLive ? host.current() : pending?.state
  const theirs = withDefaults(host.defaults(), state)
  const was = earlier === undefined ? base : withDefaults(host.defaults(), earlier)
  // An empty key is a reset, which private fields do not survive.
  let merged = takePaths(merge({ mine, base, theirs, was }), mine, raw ? except : [])
  // A tab of a build with another tag keeps its own copy of what that tag covers.
  if (report.status === 'invalidated')
    merged = takePaths(merged, mine, host.options.invalidate?.paths)
  else session.stamp = stamp && { ...stamp, release: release ?? stamp.release }
  session.ahead = ahead
  session.isBehind = !isLive
  session.foundNone = false
  // This tab's unsaved changes are what it still differs from the storage by.
  session.base = merge({ mine: base, base, theirs, was })
  if (isLive && !same(merged, mine)) host.apply(merged, undefined, 'follow')
  if (session.pending) session.pending = { state: isLive ? host.current(!!ahead) : merged }
  else if (isLive) session.base = host.current(!!ahead)
}

/** Keeps up with other tabs on the interim record. Says whether the store must load again. */
export function* follow(guard: Guard, session: Session, except: readonly AnyPath[]): Task<boolean> {
  const { place, interim, seen } = session
  const entry = place.side && interimIn(yield* listCopies(place))
  if (entry) {
    const raw: Raw = yield readSlot(place, entry.slot)
    if (!raw || raw === interim) return false
    session.interim = raw
    try {
      yield* take(guard, session, raw, interim, except)
    } catch {
      session.interim = undefined
    }
    return false
  }
  if (!(seen || interim) || (yield* readRecord(place))) return false
  // With the record and the interim record both gone, another tab has been reset.
  session.seen = session.interim = undefined
  yield* take(guard, session, undefined, undefined, except)
  return true
}
