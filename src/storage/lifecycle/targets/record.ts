import { isObject } from '../../../common/data'
import { fail, problemOf } from '../../../common/errors'
import { quietly, run, type Task, waitFor, within } from '../../../common/task'
import { isSameRaw } from '../../../common/text'
import { endInterims } from '../../disk/interims'
import { announce, hasNews, hearsTabs, isInBrowser } from '../../disk/news'
import { writeWithRoom } from '../../disk/room'
import { engineOf, type Raw } from '../../host'
import { decode, type Found, isHopeless } from '../../opening/open'
import { makeBackup, trySideWork } from '../commit'
import type { Guard, Live } from '../life'
import { PATIENCE, untilPageHidden } from '../postpone'
import { readKeyAsFound } from '../read'
import { printOf, withWrite } from './recentWrites'
import type { Finding, Target } from './target'

// A stale tab must not destroy a newer record, so on sync storage each save reads first. A closing
// page does not wait for a read, so on async storage a save reads only when it has a reason to.

interface Known extends Pick<Target, 'seen' | 'recentWrites' | 'beginning' | 'isVacant'> {
  /** Whether the next write upgrades the record, so that other tabs must be told. */
  isUpgrade?: boolean
}

/** Whether another tab's record would be joined with memory, and not saved over. */
const joins = ({ syncer }: Guard, { lineage }: Live, { isVacant }: Known): unknown =>
  isVacant || syncer || lineage.aheadVersion

/** The load can be made again, if the record has changed before its outcome is saved. */
const isRedoable = ({ writer }: Live): boolean => writer.unsaved?.cause === 'upgrade'

/** Reads the record if there is a reason to, once the store's own write has ended. */
function* read(
  { disk, syncer }: Guard,
  live: Live,
  known: Known,
  writing: unknown,
): Task<Found | undefined> {
  function* afterOwnWrite(): Task<Found> {
    yield writing
    return yield* readKeyAsFound(disk)
  }
  // After news, a write as the page is left could replace a newer record.
  if (!disk.isAsync || hasNews(disk)) return yield within(PATIENCE, run(afterOwnWrite()))
  const isUnannounced = !hearsTabs() && (syncer || (known.isVacant && !disk.latestWrite?.ending))
  if (isUnannounced || isRedoable(live)) return yield untilPageHidden(run(afterOwnWrite()))
  // A keychain allows one prompt at a time, so a read for something else has to end first.
  for (const other of disk.reads) {
    yield untilPageHidden(other)
    // One that never ends must not hold up every save.
    disk.reads.delete(other)
  }
}

const isForeign = (guard: Guard, live: Live, known: Known, raw: Raw): boolean =>
  // Objects are costly to compare, and where nothing would be joined their version says enough.
  (isObject(raw) && !joins(guard, live, known) && !isRedoable(live)) ||
  !(isSameRaw(raw, known.seen) || known.recentWrites?.includes(printOf(guard, raw)))

/** Gives nothing where the record can be saved over, as it would be on the host. */
function* handleForeignRecord(
  guard: Guard,
  live: Live,
  known: Known,
  raw: Raw,
): Task<Finding | undefined> {
  const { host, disk, syncer } = guard
  const changed = { type: 'changed', known: { raw } } as const
  if ((known.isVacant && !syncer && !host.isMirrored) || isRedoable(live)) return changed
  try {
    const found = decode(disk, raw)
    const { record = fail(found.error?.code ?? 'corrupt', found.error) } = found
    const engine = engineOf(host)
    const { ahead } = engine.compare(record)
    known.isUpgrade ||= (record.version ?? 0) < engine.version
    if (!syncer) return ahead ? changed : undefined
    yield* syncer.followRecord(guard, live, found)
    return { type: 'followed' }
  } catch (thrown) {
    const error = problemOf(thrown, 'unreadable')
    // A record that can never load is replaced once it has been copied.
    const backup = makeBackup(disk, { reason: 'set-aside', copy: () => raw })
    const mustStay = !isHopeless(error) || (disk.sideStorage && (yield* trySideWork(guard, backup)))
    if (mustStay) return { type: 'blocked', raw, error }
  }
}

function* store(guard: Guard, live: Live, known: Known, raw: Raw, state: unknown): Task {
  const { disk, syncer } = guard
  const { seen, isUpgrade, recentWrites } = known
  known.recentWrites = joins(guard, live, known)
    ? withWrite(guard, recentWrites, seen, raw)
    : undefined
  // The page may be gone before the storage has answered.
  if (isUpgrade && !disk.latestWrite) announce(disk)
  const tellTabs = syncer?.beforeWrite(guard, live, raw, state)
  yield* writeWithRoom(disk, raw, 'all')
  if (tellTabs) tellTabs()
  else if (isUpgrade || !seen) announce(disk)
  if (disk.latestWrite?.raw !== raw) return
  known.seen = raw
  known.isVacant = known.isUpgrade = known.beginning = undefined
  live.base = state
}

/** The store's own key, where saves go while nothing is wrong. */
export const recordTarget = (known: Known): Target => {
  let writing: unknown
  const target: Target & Known = {
    ...known,
    saving: 'record',
    // In a browser an empty key was the user's data. Elsewhere the storage may have been locked.
    beginning: known.isVacant && !isInBrowser() ? { origin: 'defaults' } : undefined,
    *check(guard, live) {
      const { disk, syncer } = guard
      const hadNews = hasNews(disk)
      // News says that the text is another tab's, even if this one has written the same before.
      if (hadNews && target.seen) target.recentWrites = undefined
      const { raw, isUnread } = (yield* read(guard, live, target, writing)) ?? { isUnread: true }
      if (isUnread || !isForeign(guard, live, target, raw))
        yield* syncer?.afterCheck(guard, live) ?? []
      else if (raw) return yield* handleForeignRecord(guard, live, target, raw)
      // The app has logged out by removing the key, here or in another tab.
      else if (syncer && hadNews) yield* syncer.followRecord(guard, live, {})
      else if (disk.sideStorage) live.afterSave.push(() => endInterims(disk))
    },
    *write(guard, live, raw, state) {
      // Run apart, so that no load or reset can call off what the disk has begun.
      const storing = run(store(guard, live, target, raw, state))
      writing = run(quietly(waitFor(storing)))
      yield storing
    },
  }
  return target
}
