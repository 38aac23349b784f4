import { isObject } from '../../common/data'
import { fail } from '../../common/errors'
import { isThenable, type MaybePromise, quietly, run, type Task, within } from '../../common/task'
import { type Disk, inTurn, rewriteRecord, writeRecord } from '../disk/disk'
import { announce, hasNews, hearsTabs } from '../disk/news'
import { type GivingWay, makeRoom } from '../disk/room'
import { syncerOf } from '../features/hooks'
import { briefly, PATIENCE } from '../features/postpone'
import type { Raw } from '../host'
import { encodeState } from '../opening/lineage'
import type { Found } from '../opening/open'
import { withEcho } from './echoes'
import { isReplaceable, judge, obey } from './foreignRecord'
import { type Guard, type Live, learn, liveOf, whileWanted } from './life'
import { readKeyAsFound } from './read'

// A stale tab must not destroy a newer record, so a save looks at the record. But a closing page
// does not wait for a read, so on async storage the write starts at once wherever that is safe
// enough. The read goes just ahead of it, and what that shows to matter is put back. IndexedDB
// would hold the write until that read has ended, so a browser's tabs rely on each other's news.

/** Whether there is a reason to expect another record. In a browser, one that appears is announced. */
const expectsOther = ({ disk }: Guard, { origin, unsaved }: Live): boolean =>
  hasNews(disk) ||
  unsaved?.cause === 'upgrade' ||
  (!!origin && !disk.latestWrite?.ending && !hearsTabs())

/** A read costs in line with the record's size, so the pause that earns one does: a second for 1 MB. */
const hasPaused = ({ latestWrite, touchedAt = 0 }: Disk, { seen, unsaved }: Live): boolean => {
  const size = seen ? ((seen as string).length ?? 1e5) : 0
  const pause = Math.min(Math.floor(size / 1000), 1000)
  return !latestWrite?.ending && unsaved?.cause !== 'load' && Date.now() - touchedAt >= pause
}

/** Writes the record, and makes room for it if it has to. A later write makes its failure no news. */
export function* writeWithRoom(disk: Disk, raw: Raw, givingWay: GivingWay): Task {
  try {
    yield* writeRecord(disk, raw)
  } catch (error) {
    if (disk.latestWrite?.raw !== raw) return
    yield inTurn(
      disk,
      makeRoom(disk, disk.storage, error, () => rewriteRecord(disk), givingWay),
    )
  }
}

/** Starts to write what is unsaved. If that fails, it is unsaved again. */
function* write(guard: Guard): Task {
  const { host, disk } = guard
  const live = liveOf(guard)
  const { unsaved, seen, origin, isUpgrade } = live
  if (!unsaved) return
  const { state } = unsaved
  const { raw, lineage, skipped } = encodeState(host, disk, live, state)
  const syncer = syncerOf(host)
  const succession = syncer?.noteOwnWrite(guard, raw, state)
  const isMerging = origin || lineage.aheadVersion || syncer
  learn(guard, { unsaved: undefined, lineage, echoes: isMerging ? withEcho(live, seen, raw) : [] })
  // Run apart, so that no load or reset can call off what the disk has begun.
  function* writeAndTell(): Task {
    // The page may be gone before the storage has answered.
    if (isUpgrade && !disk.latestWrite) announce(disk)
    yield* writeWithRoom(disk, raw, 'all')
    if (isUpgrade || origin || !seen || syncer) announce(disk, { succession })
  }
  try {
    yield run(writeAndTell())
    if (disk.latestWrite?.raw === raw)
      learn(guard, { seen: raw, base: state, origin: undefined, isUpgrade: false })
  } catch (error) {
    learn(guard, { unsaved: liveOf(guard).unsaved ?? unsaved })
    if (!(lineage.carried && error instanceof TypeError && isObject(raw))) throw error
    // A storage of objects serializes them itself, and may not cope with a value that the schema refused.
    learn(guard, { lineage: { ...lineage, carried: undefined } })
    return yield* write(guard)
  }
  if (skipped) fail(skipped.code, skipped)
}

/** Acts on a read that came before the write. Sync storage may change again while a merge waits. */
function* checkFirst(guard: Guard, first: Found): Task {
  let found = first
  for (let tries = 3; tries-- && liveOf(guard).phase === 'record'; ) {
    const verdict = judge(guard, liveOf(guard), found)
    if (verdict) yield* obey(guard, verdict, found.raw)
    if (verdict !== 'follow' || guard.disk.isAsync) return
    found = yield* readKeyAsFound(guard.disk)
  }
}

/** Acts on a read that the write did not wait for. If it matters, the write is taken back. */
function* checkAfter(guard: Guard, before: Live, reading: PromiseLike<Found>): Task {
  const { host, disk } = guard
  const found: Found = yield reading
  const verdict = judge(guard, { ...before, echoes: liveOf(guard).echoes }, found)
  if (!verdict || found.raw === disk.latestWrite?.raw) return
  if (isReplaceable(verdict)) return yield* obey(guard, verdict, found.raw)
  const { base, seen, origin } = before
  learn(guard, {
    base,
    seen,
    origin,
    isBusy: true,
    unsaved: { state: host.current(), cause: 'change' },
  })
  yield run(quietly(writeRecord(disk, found.raw)))
  yield* obey(guard, verdict, found.raw)
  learn(guard, { isBusy: false })
  guard.reviewing = undefined
  yield guard.flush()
}

const startRead = (guard: Guard, isExpecting: boolean): MaybePromise<Found> | undefined => {
  const { host, disk } = guard
  const isIdle = syncerOf(host) ? !disk.latestWrite?.ending : hasPaused(disk, liveOf(guard))
  // Tabs in step may write at the same moment, before either has news of the other.
  const isDue = isExpecting || !disk.isAsync || (isIdle && (!!syncerOf(host) || !hearsTabs()))
  // News says that the text is another tab's, even if this one has written the same before.
  if (hasNews(disk) && liveOf(guard).seen) learn(guard, { echoes: [] })
  return isDue ? run(readKeyAsFound(disk)) : undefined
}

/** Gives what the read has found, if it is there already or is worth the wait. */
function* awaitRead(
  reading: MaybePromise<Found> | undefined,
  wait: 'no' | 'until left' | 'yes',
): Task<Found | undefined> {
  if (!isThenable(reading)) return reading
  if (wait !== 'no') return yield wait === 'yes' ? within(PATIENCE, reading) : briefly(reading)
}

/** Saves to the record, unless it finds one that must stay: the store's phase then says so. */
export function* saveRecord(guard: Guard): Task {
  if (!liveOf(guard).unsaved) return
  const isExpecting = expectsOther(guard, liveOf(guard))
  // With news, a write as the page is left could replace a newer record that nobody would put back.
  const wait = hasNews(guard.disk) ? 'yes' : isExpecting ? 'until left' : 'no'
  const reading = startRead(guard, isExpecting)
  learn(guard, { isBusy: true })
  const found = yield* awaitRead(reading, wait)
  if (found) yield* checkFirst(guard, found)
  learn(guard, { isBusy: false })
  const before = liveOf(guard)
  if (before.phase !== 'record') return
  // The read may end long after the save.
  if (!found && isThenable(reading)) {
    guard.reviewing = run(
      whileWanted(guard, checkAfter(guard, before, reading as Promise<Found>)),
    ) as Promise<void>
  }
  const { reviewing } = guard
  try {
    yield* write(guard)
  } finally {
    if (reviewing) yield briefly(reviewing)
    if (guard.reviewing === reviewing) guard.reviewing = undefined
  }
}
