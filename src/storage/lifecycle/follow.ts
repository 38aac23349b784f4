import { same, withDefaults } from '../../common/data'
import { fail } from '../../common/errors'
import { quietly, type Task } from '../../common/task'
import { fromStore } from '../../leftovers/carry'
import { defaultOrLater, merge, preferOurs, preferTheirs } from '../../merge/merge'
import { areTwoLogins, hasStartedOver } from '../../merge/startedOver'
import { syncerOf } from '../features/hooks'
import type { Host, Raw } from '../host'
import type { Lineage } from '../opening/lineage'
import { decode, forLooking, type Opened, open } from '../opening/open'
import { checkMerged } from '../recovery/join'
import { makeBackup, trySideWork } from './commit'
import { type Guard, learn, liveOf } from './life'

type Reopened = Opened & { release?: string | number }

function* reopen({ host, disk }: Guard, raw: Raw): Task<Reopened> {
  const { tag, paths } = host.options.invalidate ?? {}
  const found = decode(disk, raw)
  const opened = yield* open(host, disk, found, forLooking(host.options, { tag, paths }))
  return { ...opened, release: found.record?.stamp?.release }
}

/** Saves go on with the other tab's stamp. Its release stays too, or `onRelease` would run again. */
const lineageAfter = (
  { host }: Guard,
  { lineage, state, release }: Reopened,
  base: unknown,
): Lineage => {
  const { stamp, carried } = lineage
  return {
    ...lineage,
    stamp: stamp && { ...stamp, release: release ?? stamp.release },
    carried: carried && fromStore(carried, state, base, host),
  }
}

/** Joins the store's own state with another that has come from `base`. Gives `instead` if that is invalid. */
export function* joinTabs(
  host: Host,
  [own, shared, base]: [unknown, unknown, unknown],
  instead: unknown,
): Task<unknown> {
  if (!same(own, base)) {
    const defaults = host.defaults()
    if (hasStartedOver(own, base, defaults) || areTwoLogins(own, shared, base, defaults)) return own
    if (hasStartedOver(shared, base, defaults)) return shared
  }
  const merged = merge([own, base, shared, base], {
    defaults: host.defaults(),
    choose: (conflict) => defaultOrLater(conflict, 'ours'),
  })
  if (merged === own || same(merged, shared)) return merged
  const isValid = (yield* quietly(checkMerged(host, merged, 'reject'))) !== undefined
  // What this tab holds may be no more valid, and is then not the other tab's doing.
  return isValid || (yield* quietly(checkMerged(host, own, 'reject'))) === undefined
    ? merged
    : instead
}

/** `joined`, with what the app has changed since it held `own`, while the schema was at work. */
export const withChangesSince = (host: Host, own: unknown, joined: unknown): unknown =>
  merge([joined, own, host.current(), own], preferTheirs)

/**
 * Merges what another tab has stored into the store, which last knew that key as `seen`. Fails if
 * it does not load.
 */
export function* follow(guard: Guard, raw: Raw, seen: Raw): Task {
  const { host, disk } = guard
  const opened = yield* reopen(guard, raw)
  const { report, state, backup, copy } = opened
  if (report.error) fail(report.error.code, report.error)
  if (backup && backup !== 'upgrade')
    yield* trySideWork(guard, makeBackup(disk, { reason: backup, copy }))
  // What the host discards holds nothing to follow.
  if (state === undefined && raw) return
  const earlier = raw && seen ? (yield* reopen(guard, seen)).state : undefined

  const whole = (part: unknown) => withDefaults(host.defaults(), part)
  const { base } = liveOf(guard)
  // Each side is held against its own view of what they shared, since a round trip changes a Date.
  const shared = merge(
    [base, base, whole(state), earlier === undefined ? base : whole(earlier)],
    preferTheirs,
  )
  const own = host.current()
  const joined = yield* joinTabs(host, [own, shared, liveOf(guard).base], shared)
  const latest = withChangesSince(host, own, joined)
  const syncer = raw ? syncerOf(host) : undefined
  syncer?.noteFollow(guard, own)
  const merged = syncer?.keepOwn(guard, latest, own, opened) ?? latest
  if (!same(merged, host.current())) yield host.apply(merged, undefined, 'follow')

  // Defaults that were waiting to be saved are no change of this tab's.
  const unsaved =
    liveOf(guard).unsaved?.cause === 'first' ? guard.cancelSave?.() : liveOf(guard).unsaved
  const current = host.current()
  // What the tabs share, as the store holds it: without this tab's changes, and what it has dropped.
  const held = unsaved ? merge([current, merged, shared, merged], preferOurs) : current
  learn(guard, {
    base: held,
    unsaved: unsaved ? { state: current, cause: 'change' } : undefined,
  })
  // A tab of a build with another tag keeps its own stamp.
  if (report.status !== 'invalidated') learn(guard, { lineage: lineageAfter(guard, opened, held) })
}
