import { same } from '../../common/data'
import { type AnyPath, takePaths } from '../../common/paths'
import { quietly, run, type Task } from '../../common/task'
import type { TabSync } from '../api'
import { listCopies } from '../disk/copies'
import { type Disk, writeRecord } from '../disk/disk'
import { listenForNews, type News } from '../disk/news'
import { endInterims, trySideWork } from '../lifecycle/commit'
import { hold } from '../lifecycle/enter'
import { follow } from '../lifecycle/follow'
import { judge, obey } from '../lifecycle/foreignRecord'
import { type Guard, isLive, learn, liveOf, whileWanted } from '../lifecycle/life'
import { readKeyAsFound } from '../lifecycle/read'
import { publish } from '../lifecycle/reporter'
import { flush, track } from '../lifecycle/save'
import { findOwnInterim, returnToRecord } from '../lifecycle/saveInterim'
import { forgetWrites, mendFork, noteFollow, noteOwnWrite, noteWrite } from './forks'
import type { Syncer } from './hooks'

const guards = /* @__PURE__ */ new Set<Guard>()

/** Follows another tab's reset: nothing in memory survives it, private or unsaved. */
function* forget(guard: Guard, resetAt: number): Task {
  const { host, disk, life } = guard
  if (life.phase === 'idle') return
  hold(guard, { type: 'clear', phase: 'clearing' })
  // A save that was under way would bring back what has been reset.
  const { latestWrite } = disk
  if (latestWrite?.ending) run(quietly(writeRecord(disk)))
  if (isLive(life) && life.unsaved) publish(guard, guard.reporter.report)
  function* startAfresh(): Task {
    try {
      yield host.apply(host.defaults(), undefined, 'reset')
    } catch (error) {
      console.error(error)
    }
    // So would one that came between the reset and the news of it.
    const isSince = latestWrite?.raw && (latestWrite.endedAt ?? 0) >= resetAt
    if (isSince && same((yield* readKeyAsFound(disk)).raw, latestWrite.raw)) {
      yield* quietly(writeRecord(disk))
    }
    // The other tab may not have removed them yet, or this one may have just saved to one.
    yield* trySideWork(
      guard,
      endInterims(disk, () => true),
    )
    // The record may have been written again since.
    yield* guard.reload({ cause: 'save' })
  }
  yield* whileWanted(guard, startAfresh())
}

/** Takes in what other tabs have stored. An empty key is a reset, which private fields do not survive. */
function* catchUp(guard: Guard): Task {
  const { disk } = guard
  // This tab's own write must be in the storage first.
  yield disk.latestWrite?.ending
  // The news may be of a text that this tab has taken in already.
  yield* quietly(mendFork(guard))
  // A save that is waiting for the storage takes in the news itself.
  if (liveOf(guard).isBusy) return
  learn(guard, { isBusy: true, echoes: [] })
  const found = yield* readKeyAsFound(disk)
  const live = liveOf(guard)
  if (live.seen && !found.raw && !found.isUnread) {
    if (live.phase !== 'record') yield* returnToRecord(guard)
    yield* quietly(follow(guard, undefined, undefined))
    learn(guard, { seen: undefined })
  } else if (live.phase === 'record') {
    const verdict = judge(guard, live, found)
    if (verdict) yield* obey(guard, verdict, found.raw)
  } else yield* findOwnInterim(guard, (yield* quietly(listCopies(disk))) ?? [])
  learn(guard, { isBusy: false })
  const { report, unsaved } = liveOf(guard)
  if (report !== live.report) publish(guard, report)
  // A save that has been put off waits for its timer.
  if (unsaved && unsaved.cause !== 'first' && !guard.cancelSave) yield flush(guard)
}

const look = (guard: Guard): void => {
  if (isLive(guard.life)) {
    const saving = guard.saving
    function* afterSave(): Task {
      yield saving
      yield* catchUp(guard)
    }
    track(guard, run(whileWanted(guard, afterSave())))
  }
  // A load under way may have read the record before it changed.
  else if (guard.life.phase !== 'idle') guard.reporter.waiting?.push(() => look(guard))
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
      listenForNews(onNews)
    },
    unwatch: (guard) => void guards.delete(guard),
    noteOwnWrite,
    noteFollow,
    mendFork,
    keepOwn({ host }, merged, own, { report }) {
      const kept = takePaths(merged, own, except)
      // A tab of a build with another tag keeps its own copy of what that tag covers.
      return report.status === 'invalidated'
        ? takePaths(kept, own, host.options.invalidate?.paths)
        : kept
    },
  }
  return { '~sync': syncer }
}
