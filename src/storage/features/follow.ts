import { same, withDefaults } from '../../common/data'
import { fail, failure } from '../../common/errors'
import { type AnyPath, takePaths } from '../../common/paths'
import { type Copy, isInterim } from '../../common/sideKeys'
import { quietly, succeeds, type Task } from '../../common/task'
import { fromStore } from '../../leftovers/carry'
import { merge, preferOurs, preferTheirs } from '../../merge/merge'
import { share } from '../../merge/share'
import { readSlot } from '../disk/disk'
import { findInterim } from '../disk/interims'
import type { Host, Raw } from '../host'
import { makeBackup, trySideWork } from '../lifecycle/commit'
import { type Guard, type Live, tellWriter } from '../lifecycle/life'
import { isOwnInterim } from '../lifecycle/read'
import { stopTimer } from '../lifecycle/save'
import type { Lineage } from '../opening/lineage'
import { decode, type Found, forLooking, type Opened, open } from '../opening/open'
import { checkMerged } from '../recovery/join'
import { formerOwner, sideOfOwner } from '../recovery/owner'

function* reopen({ host, disk }: Guard, found: Found): Task<Opened> {
  const { tag, paths } = host.options.invalidate ?? {}
  return yield* open(host, disk, found, forLooking(host.options, { tag, paths }))
}

/** Saves go on with the other tab's stamp. Its release stays too, or `onRelease` would run again. */
const lineageAfter = (host: Host, found: Found, opened: Opened, base: unknown): Lineage => {
  const { stamp, carried } = opened.lineage
  return {
    ...opened.lineage,
    stamp: stamp && { ...stamp, release: found.record?.stamp?.release ?? stamp.release },
    carried: carried && fromStore(carried, opened.state, base, host),
  }
}

/** The store's `base`, with what the other tab has changed since the key held `seen`. */
function* sharedState(
  guard: Guard,
  { base, writer }: Live,
  found: Found,
  opened: Opened,
  seen: Raw,
): Task<unknown> {
  const whole = (part: unknown) => withDefaults(guard.host.defaults(), part)
  const { repaired, dropped } = opened.report
  const state = whole(opened.state)
  // Plain JSON that the schema takes as it is holds all that the store does.
  const isWhole = found.record?.owned && !repaired.length && !dropped.length
  if (isWhole && !writer.unsaved) return share(base, state)
  // A transform or the schema may leave something out, so the two texts are held against each other.
  const earlier =
    seen && found.raw ? (yield* reopen(guard, decode(guard.disk, seen))).state : undefined
  const before = earlier === undefined ? base : whole(earlier)
  // What a storage of objects holds may have cycles, which only the merge copes with.
  const after = typeof found.raw === 'string' ? share(before, state) : state
  return merge([base, base, after, before], preferTheirs)
}

const isValid = (host: Host, state: unknown): Task<boolean> =>
  succeeds(checkMerged(host, state, 'reject'))

/**
 * Joins the store's own state with another that has come from `base`, value by value. Gives `instead`
 * if the result is invalid.
 */
export function* joinTabs(
  host: Host,
  live: Live,
  [own, other, base]: [unknown, unknown, unknown],
  instead: unknown,
): Task<unknown> {
  if (same(own, base)) return other
  // Tabs that share an interim record have all begun on the same.
  const origin = live.target.saving === 'record' ? live.target.beginning?.origin : undefined
  try {
    const side = sideOfOwner(host, [other, own, base], { origin, isLater: true })
    if (side) return side === 'record' ? other : own
  } catch (thrown) {
    live.report = { error: failure(thrown), ...live.report }
    return origin ? other : own
  }
  const merged = merge([own, base, other, base], origin ? preferTheirs : preferOurs)
  if (merged === own || same(merged, other)) return merged
  // What this tab holds may be no more valid, and is then not the other tab's doing.
  const isRefused = !(yield* isValid(host, merged)) && (yield* isValid(host, own))
  // The store gets what `ensure` has made of it, and keeps any field that the schema would strip.
  return isRefused ? instead : ((yield* quietly(checkMerged(host, merged, 'skip'))) ?? merged)
}

/** `joined`, with what the app has changed since it held `own`, while the schema was at work. */
export const withChangesSince = (host: Host, own: unknown, joined: unknown): unknown =>
  merge([joined, own, host.current(), own], preferTheirs)

/** `merged`, with this tab's own values wherever it takes none from the other. */
const withOwnPaths = (
  host: Host,
  [merged, own]: [unknown, unknown],
  { report }: Opened,
  except: readonly AnyPath[],
): unknown => {
  if (formerOwner(host, own, merged) && report.status !== 'invalidated') return merged
  const kept = takePaths(merged, own, except)
  // A tab of a build with another tag keeps its own copy of what that tag covers.
  return report.status === 'invalidated'
    ? takePaths(kept, own, host.options.invalidate?.paths)
    : kept
}

/**
 * Takes what another tab has stored into the store, which last knew that key as `seen`. Gives what
 * the store held before, or nothing if there was nothing to take. Fails if it does not load.
 */
export function* follow(
  guard: Guard,
  live: Live,
  found: Found,
  seen: Raw,
  except: readonly AnyPath[],
): Task<unknown> {
  const { host, disk } = guard
  const opened = yield* reopen(guard, found)
  const { report, state, backup, copy } = opened
  if (report.error) fail(report.error.code, report.error)
  if (backup && backup !== 'upgrade')
    yield* trySideWork(guard, makeBackup(disk, { reason: backup, copy }))
  // What the host discards holds nothing to follow.
  if (state === undefined && found.raw) return

  const shared = yield* sharedState(guard, live, found, opened, seen)
  const own = host.current()
  const joined = yield* joinTabs(host, live, [own, shared, live.base], shared)
  const latest = withChangesSince(host, own, joined)
  // An empty key is a reset, which private fields do not survive.
  const merged = found.raw ? withOwnPaths(host, [latest, own], opened, except) : latest
  if (!same(merged, host.current())) yield host.apply(merged, undefined, 'follow')

  const cause = live.writer.unsaved?.cause
  // Defaults that were waiting to be saved are no change of this tab's.
  const isChanged = cause && cause !== 'first'
  const current = host.current()
  if (!isChanged) stopTimer(live)
  tellWriter(live, {
    type: 'followed',
    unsaved: isChanged ? { state: current, cause: 'change' } : undefined,
  })
  // What the tabs share, as the store holds it: without this tab's changes, and what it has dropped.
  live.base = isChanged ? merge([current, merged, shared, merged], preferOurs) : current
  // A tab of a build with another tag keeps its own stamp.
  if (report.status !== 'invalidated') live.lineage = lineageAfter(host, found, opened, live.base)
  return own
}

/** Tabs that are kept in step share one interim record. This takes in what another has saved there. */
export function* followInterim(
  guard: Guard,
  live: Live,
  copies: Copy[],
  except: readonly AnyPath[],
): Task {
  const { disk } = guard
  const { target } = live
  const { time, origin } = target.beginning ?? {}
  const own = findInterim(copies, time)
  const entry = own ?? copies.find((copy) => isInterim(copy) && copy.origin === origin)
  const raw = entry && (yield* readSlot(disk, entry.slot))
  if (!entry || !raw || (own && isOwnInterim(guard, target, raw))) return
  yield* follow(guard, live, decode(disk, raw), own && target.interimRaw, except)
  target.beginning = { ...target.beginning, time: entry.time }
  target.interimRaw = target.baseRaw = raw
  target.recentWrites = undefined
}
