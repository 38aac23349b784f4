import { type Fields, get, isPlain, put, same } from '../common/data'
import { fail } from '../common/errors'
import { type AnyPath, takePaths } from '../common/paths'
import { quietly, run, type Task } from '../common/task'
import type { TabSync } from './api'
import { addCopy, interimIn, listCopies, readSlot } from './copies'
import { find } from './find'
import { readRecord, sessionOf } from './guard'
import { open, withDefaults } from './open'
import { abandon, save } from './save'
import type { Guard, Raw, Session, Syncer } from './types'

// Tabs tell each other only that a key has changed; the data always comes from the storage. All
// stores share one channel and one listener, so a hot reload adds neither.
const guards = new Set<Guard>()
let channel: BroadcastChannel | undefined

const look = (guard: Guard): void => {
  const session = sessionOf(guard)
  if (session) run(save(guard, session, false, true))
  // A load under way may have read the record before it changed.
  else if (guard.life.phase === 'loading') guard.waiting?.push(() => look(guard))
}

const notify = (key: string | null, except?: Guard): void => {
  for (const guard of guards) {
    if (guard !== except && (key === null || key === guard.place.key)) look(guard)
  }
}

// A message can arrive before another process's localStorage shows the change; this event cannot.
const onStorage = (event: StorageEvent): void => notify(event.key)

/** Merges field by field. Where both tabs changed a value or a list, this tab's stays. */
const merge = (base: unknown, mine: unknown, theirs: unknown): unknown => {
  if (typeof mine === 'function' || same(theirs, base) || same(theirs, mine)) return mine
  if (!isPlain(mine) || !isPlain(theirs)) return same(mine, base) ? theirs : mine
  const merged: Fields = {}
  for (const key of Object.keys({ ...theirs, ...mine })) {
    const value = merge(get(base, key), get(mine, key), get(theirs, key))
    if (value !== undefined) put(merged, key, value)
  }
  return merged
}

function* take(guard: Guard, session: Session, raw: Raw, except: readonly AnyPath[]): Task {
  const { host } = guard
  const { tag, paths } = host.options.invalidate ?? {}
  const found = yield* find(session.place, () => raw)
  // What is done once for each start is not done again for each change.
  const options = { ...host.options, onRelease: undefined, invalidate: { tag, paths } }
  const { report, state, stamp, ahead, backup, copy } = yield* open(host, found, options)
  if (report.error) fail(report.error.code, report.error)
  if (backup === 'set-aside') yield* addCopy(session.place, copy(session.place), { reason: backup })
  if (guard.life !== session) return

  const mine = host.current()
  const theirs = withDefaults(host.defaults(), state)
  // An empty key is a reset, which private fields do not survive.
  let merged = takePaths(merge(session.base, mine, theirs), mine, raw ? except : [])
  // A tab of a build with another tag keeps its own copy of what that tag covers.
  if (report.status === 'invalidated') merged = takePaths(merged, mine, paths)
  else session.stamp = stamp && { ...stamp, release: found.record?.stamp?.release ?? stamp.release }
  session.ahead = ahead
  session.base = theirs
  if (!same(merged, mine)) host.apply(merged, undefined, true)
  if (session.pending) session.pending = { state: host.current() }
  else session.base = host.current()
}

function* follow(guard: Guard, session: Session, except: readonly AnyPath[]): Task<boolean> {
  const { place } = session
  const entry = place.side && interimIn(yield* listCopies(place))
  if (entry) {
    const raw: Raw = yield readSlot(place, entry.slot)
    if (!raw || raw === session.interim) return false
    session.interim = raw
    try {
      yield* take(guard, session, raw, except)
    } catch {
      session.interim = undefined
    }
    return false
  }
  // With the record and the interim record both gone, another tab has been reset.
  const isReset = !!(session.seen || session.interim) && !(yield* readRecord(place))
  if (isReset) abandon(session)
  return isReset
}

/**
 * For the `sync` option: a change in one tab reaches the others, and changes to different fields
 * both survive. Paths in `except` are stored, but not taken from other tabs.
 */
export function acrossTabs<const Except extends AnyPath = never>({
  except = [],
}: {
  except?: readonly Except[]
} = {}): TabSync<NoInfer<Except>> {
  const syncer: Syncer = {
    watch(guard) {
      guards.add(guard)
      globalThis.window?.addEventListener?.('storage', onStorage)
      if (!channel && typeof BroadcastChannel === 'function') {
        channel = new BroadcastChannel('carryover')
        channel.onmessage = (event) => notify(event.data)
        // Outside a browser, an open channel would keep the process running.
        ;(channel as { unref?(): void }).unref?.()
      }
    },
    announce(guard, { key }) {
      channel?.postMessage(key)
      // A channel does not hear itself, and this page may have a second store on the key.
      Promise.resolve().then(() => notify(key, guard))
    },
    // A storage that cannot tell is no reason not to save.
    follow: (guard, session) => quietly(follow(guard, session, except)),
    take: (guard, session, raw) => take(guard, session, raw, except),
  }
  return { '~sync': syncer }
}
