import type { AnyPath } from '../common/paths'
import { quietly, run } from '../common/task'
import type { TabSync } from './api'
import { hold } from './enter'
import { publish, sessionOf } from './guard'
import { follow, take } from './mergeTabs'
import { abandon, save } from './save'
import type { Guard, Syncer } from './types'

// Tabs tell each other only that a key has changed; the data always comes from the storage. All
// stores share one channel and one listener, so a hot reload adds neither.
const guards = new Set<Guard>()
let channel: BroadcastChannel | undefined

/** Follows another tab's reset: nothing in memory survives it, private or unsaved. */
const forget = (guard: Guard): void => {
  const { host } = guard
  const session = sessionOf(guard)
  const isUnsaved = session?.pending
  if (guard.life.phase === 'idle') return
  abandon(session)
  hold(guard, 'loading').held = false
  if (isUnsaved) publish(guard, guard.report)
  try {
    host.apply(host.defaults(), undefined, 'reset')
  } catch (error) {
    console.error(error)
  }
  // The record may have been written again since.
  guard.reload()
}

const look = (guard: Guard): void => {
  const session = sessionOf(guard)
  if (session) run(save(guard, session, false, true))
  // A load under way may have read the record before it changed.
  else if (guard.life.phase === 'loading') guard.waiting?.push(() => look(guard))
}

const notify = (key: string | null, isReset?: boolean, sender?: Guard): void => {
  for (const guard of guards) {
    if (guard === sender || (key !== null && key !== guard.place.key)) continue
    if (isReset) forget(guard)
    else look(guard)
  }
}

// A message can arrive before another process's localStorage shows the change; this event cannot.
const onStorage = (event: StorageEvent): void => notify(event.key)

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
        channel.onmessage = (event) => notify(event.data.key, event.data.isReset)
        // Outside a browser, an open channel would keep the process running.
        ;(channel as { unref?(): void }).unref?.()
      }
    },
    announce(guard, { key }, isReset) {
      channel?.postMessage({ key, isReset })
      // A channel does not hear itself, and this page may have a second store on the key.
      Promise.resolve().then(() => notify(key, isReset, guard))
    },
    // A storage that cannot tell is no reason not to save.
    follow: (guard, session) => quietly(follow(guard, session, except)),
    take: (guard, session, raw, seen) => take(guard, session, raw, seen, except),
  }
  return { '~sync': syncer }
}
