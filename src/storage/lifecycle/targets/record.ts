import { isObject } from '../../../common/data'
import { fail, problemOf } from '../../../common/errors'
import type { Origin } from '../../../common/sideKeys'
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
import { isRecent, type RecentWrites, withWrite } from './recentWrites'
import type { Finding, Target } from './target'

// A stale tab must not destroy a newer record, so on sync storage each save reads first. A closing
// page does not wait for a read, so on async storage a save reads only when it has a reason to.

/** The store's own key, where saves go while nothing is wrong. */
export class RecordTarget implements Target {
  readonly saving = 'record'
  private writing?: unknown

  constructor(
    public seen?: Raw,
    /** Whether the key has looked empty, so that a record that appears there is joined. */
    private isVacant?: boolean,
    /** Whether the next write upgrades the record, so that other tabs must be told. */
    private isUpgrade?: boolean,
    public recentWrites: RecentWrites = [],
  ) {}

  /** In a browser an empty key was the user's data. Elsewhere the storage may have been locked. */
  get origin(): Origin | undefined {
    return this.isVacant && !isInBrowser() ? 'defaults' : undefined
  }

  *check(guard: Guard, live: Live): Task<Finding | undefined> {
    const { disk, syncer } = guard
    const hadNews = hasNews(disk)
    // News says that the text is another tab's, even if this one has written the same before.
    if (hadNews && this.seen) this.recentWrites = []
    const found = yield* this.read(guard, live)
    if (found && !found.isUnread && !this.isKnown(guard, live, found.raw)) {
      const finding = yield* found.raw
        ? this.handleForeignRecord(guard, live, found.raw)
        : this.handleRemoval(guard, live, hadNews)
      if (finding) return finding
    }
    if (syncer) yield* quietly(syncer.afterCheck(guard, live))
  }

  private *read({ disk, syncer }: Guard, { writer }: Live): Task<Found | undefined> {
    const { writing } = this
    function* afterOwnWrite(): Task<Found> {
      yield writing
      return yield* readKeyAsFound(disk)
    }
    // After news, a write as the page is left could replace a newer record.
    if (!disk.isAsync || hasNews(disk)) return yield within(PATIENCE, run(afterOwnWrite()))
    const isUnannounced = !hearsTabs() && (syncer || (this.isVacant && !disk.latestWrite?.ending))
    if (isUnannounced || writer.unsaved?.cause === 'upgrade')
      return yield untilPageHidden(run(afterOwnWrite()))
    // A keychain allows one prompt at a time, so a read for something else has to end first.
    if (!disk.reads.size) return
    yield untilPageHidden(Promise.all(disk.reads))
    // One that never ends must not hold up every save.
    disk.reads.clear()
  }

  private isKnown(guard: Guard, live: Live, raw: Raw): boolean {
    // Objects are costly to compare, and where nothing would be joined their version says enough.
    if (isObject(raw) && !this.joins(guard, live) && live.writer.unsaved?.cause !== 'upgrade')
      return false
    return isSameRaw(raw, this.seen) || isRecent(guard, this.recentWrites, raw)
  }

  /** Whether another tab's record would be joined with memory, and not saved over. */
  private joins({ syncer }: Guard, { lineage }: Live): unknown {
    return this.isVacant || syncer || lineage.aheadVersion
  }

  /** The app has logged out by removing the key. */
  private *handleRemoval(guard: Guard, live: Live, isByOtherTab: boolean): Task<undefined> {
    const { disk, syncer } = guard
    if (syncer && isByOtherTab) {
      yield* quietly(syncer.follow(guard, live, {}))
      this.seen = undefined
    } else if (disk.sideStorage) live.afterSave.push(() => endInterims(disk))
  }

  /** Gives nothing where the record can be saved over, as it would be on the host. */
  private *handleForeignRecord(guard: Guard, live: Live, raw: Raw): Task<Finding | undefined> {
    const { host, disk, syncer } = guard
    const changed = { type: 'changed', known: { raw } } as const
    const hasAppeared = this.isVacant && !syncer && !host.isMirrored
    if (hasAppeared || live.writer.unsaved?.cause === 'upgrade') return changed
    try {
      const found = decode(disk, raw)
      const { record = fail(found.error?.code ?? 'corrupt', found.error) } = found
      const engine = engineOf(host)
      const { ahead } = engine.compare(record)
      this.isUpgrade ||= (record.version ?? 0) < engine.version
      if (!syncer) return ahead ? changed : undefined
      yield* syncer.follow(guard, live, found, this.seen)
      this.seen = raw
      this.isVacant = false
      this.recentWrites = []
      return { type: 'followed' }
    } catch (thrown) {
      const error = problemOf(thrown, 'unreadable')
      if (!isHopeless(error) || !(yield* setAside(guard, raw)))
        return { type: 'blocked', raw, error }
    }
  }

  *write(guard: Guard, live: Live, raw: Raw, state: unknown): Task {
    // Run apart, so that no load or reset can call off what the disk has begun.
    const writing = run(this.store(guard, live, raw, state))
    this.writing = run(quietly(waitFor(writing)))
    yield writing
  }

  private *store(guard: Guard, live: Live, raw: Raw, state: unknown): Task {
    const { disk, syncer } = guard
    const { seen, isUpgrade, recentWrites } = this
    this.recentWrites = this.joins(guard, live) ? withWrite(guard, recentWrites, seen, raw) : []
    // The page may be gone before the storage has answered.
    if (isUpgrade && !disk.latestWrite) announce(disk)
    const tellTabs = syncer?.beforeWrite(guard, live, raw, state)
    yield* writeWithRoom(disk, raw, 'all')
    if (tellTabs) tellTabs()
    else if (isUpgrade || !seen) announce(disk)
    if (disk.latestWrite?.raw !== raw) return
    this.seen = raw
    this.isVacant = this.isUpgrade = false
    live.base = state
  }
}

/** Copies a record that can never load, and says whether it may now be replaced. */
function* setAside(guard: Guard, raw: Raw): Task<boolean> {
  const { disk } = guard
  const backup = makeBackup(disk, { reason: 'set-aside', copy: () => raw })
  return !(yield* trySideWork(guard, backup)) || !disk.sideStorage
}
