import { same } from '../../common/data'
import type { AnyPath } from '../../common/paths'
import { quietly, run, type Task } from '../../common/task'
import { logThrown } from '../../opening/log'
import type { TabSync } from '../api'
import { type Disk, writeRecord } from '../disk/disk'
import { endInterims } from '../disk/interims'
import { announce, isInBrowser, listenForNews, type News } from '../disk/news'
import { trySideWork } from '../lifecycle/commit'
import { hold } from '../lifecycle/enter'
import type { Syncer } from '../lifecycle/hooks'
import { type Guard, isLive, type Live, whileWanted } from '../lifecycle/life'
import { readKeyAsFound } from '../lifecycle/read'
import { publish } from '../lifecycle/reporter'
import { startSave } from '../lifecycle/save'
import { follow, followInterim } from './follow'
import {
  forgetWrites,
  noteFollow,
  noteOwnWrite,
  noteWrite,
  printOf,
  redoLostChanges,
} from './forks'

/** The stores that listen. On a server there are none: each request has its own store, and no tabs. */
const guards = /* @__PURE__ */ new Set<Guard>()

/** The state that each store has last tried to write. */
const attempts = /* @__PURE__ */ new WeakMap<Guard, unknown>()

/** Follows another tab's reset: nothing in memory survives it, private or unsaved. */
function* forget(guard: Guard, resetAt: number): Task {
  const { host, disk, life } = guard
  if (life.phase === 'idle') return
  hold(guard, 'clearing')
  // A save that was under way would bring back what has been reset.
  const { latestWrite } = disk
  if (latestWrite?.ending) run(quietly(writeRecord(disk)))
  if (isLive(life) && life.writer.unsaved) publish(guard, guard.reporter.report)
  function* startAfresh(): Task {
    try {
      yield host.apply(host.defaults(), undefined, 'reset')
    } catch (error) {
      logThrown(disk.key, error)
    }
    // So would one that came between the reset and the news of it.
    const isSince = latestWrite?.raw && (latestWrite.endedAt ?? 0) >= resetAt
    if (isSince && same((yield* readKeyAsFound(disk)).raw, latestWrite.raw)) {
      yield* quietly(writeRecord(disk))
    }
    // The other tab may not have removed them yet, or this one may have just saved to one.
    yield* trySideWork(guard, endInterims(disk))
    // The record may have been written again since.
    yield* guard.reload({ cause: 'save' })
  }
  yield* whileWanted(guard, startAfresh())
}

/** The check before a save takes in what other tabs have stored, so news starts one. */
function* catchUp(guard: Guard, live: Live): Task {
  // A check that is under way may have read the record before it changed.
  yield guard.saving
  startSave(guard, live)
}

const look = (guard: Guard): void => {
  const { life, reporter } = guard
  if (isLive(life)) run(whileWanted(guard, catchUp(guard, life)))
  // So may a load.
  else if (life.phase !== 'idle') reporter.waiting?.push(() => look(guard))
}

const notify = ({ key, succession, isReset, resetAt = Infinity }: News, sender?: Disk): void => {
  for (const guard of guards) {
    if (guard.disk === sender || key !== guard.disk.key) continue
    if (succession) noteWrite(guard, succession)
    else if (isReset !== undefined) forgetWrites(guard)
    if (isReset) run(forget(guard, resetAt))
    else look(guard)
  }
}

/** A store of this page that announces is in the middle of a save, and maybe of a reducer. */
const onNews = (news: News, sender?: Disk): void =>
  void Promise.resolve().then(() => notify(news, sender))

const syncerFor = (except: readonly AnyPath[]): Syncer => ({
  watch(guard) {
    if (isInBrowser()) guards.add(guard)
    listenForNews(onNews)
  },
  unwatch: (guard) => void guards.delete(guard),
  printOf,
  *followRecord(guard, live, found) {
    const { target } = live
    const following = follow(guard, live, found, target.seen, except)
    const own = yield* found.raw ? following : quietly(following)
    if (own !== undefined && found.raw) noteFollow(guard, own)
    target.seen = found.raw
    target.isVacant = target.beginning = target.recentWrites = undefined
  },
  // What this release cannot load is left alone, and the store begins another.
  followInterim: (guard, live, copies) => quietly(followInterim(guard, live, copies, except)),
  afterCheck: (guard, live) => quietly(redoLostChanges(guard, live)),
  beforeWrite(guard, live, raw, state) {
    const { disk } = guard
    if (!isInBrowser()) return
    const onWritten = noteOwnWrite(guard, live, raw, state)
    // The page may be gone before the storage has answered. A second attempt is not announced, or
    // two tabs whose writes fail would wake each other for ever.
    if (disk.isAsync && attempts.get(guard) !== state) announce(disk, { isReset: undefined })
    attempts.set(guard, state)
    return () => announce(disk, { succession: onWritten?.() })
  },
  announce({ disk }, details) {
    if (isInBrowser()) announce(disk, details)
  },
})

/**
 * For the `sync` option: a change in one tab reaches the others, and changes to different fields
 * both survive. Paths in `except` are stored, but not taken from other tabs.
 */
export function acrossTabs<const Except extends AnyPath = never>({
  except = [],
}: {
  except?: readonly Except[]
} = {}): TabSync<NoInfer<Except>> {
  return { '~sync': syncerFor(except) }
}
