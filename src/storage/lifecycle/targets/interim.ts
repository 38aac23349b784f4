import { isObject } from '../../../common/data'
import { failure } from '../../../common/errors'
import { type Copy, isInterim, today } from '../../../common/sideKeys'
import type { Task } from '../../../common/task'
import { inTurn } from '../../../common/task'
import { fingerprint, isSameRaw } from '../../../common/text'
import { listCopies } from '../../disk/copies'
import { readSlot } from '../../disk/disk'
import { beginInterim, findInterim, rewriteInterim } from '../../disk/interims'
import type { Raw } from '../../host'
import { encodeState } from '../../opening/lineage'
import { decode } from '../../opening/open'
import { formerOwner, ownerOf } from '../../recovery/owner'
import type { Guard, Live } from '../life'
import { type Beside, Nowhere, sampleOf } from './nowhere'
import { isRecent, type RecentWrites, withWrite } from './recentWrites'
import type { Finding, OwnInterim } from './target'

/** Holds what the user does while the record cannot load. */
export class Interim extends Nowhere {
  override readonly saving = 'interim'
  recentWrites: RecentWrites = []
  private copies: Copy[] = []
  /** Its entry, if the last check has found one to write to. */
  private entry?: Copy

  constructor(
    beside: Beside,
    public own: OwnInterim,
  ) {
    super(beside)
  }

  hasWritten(guard: Guard, raw: Raw): boolean {
    return isSameRaw(raw, this.own.raw) || isRecent(guard, this.recentWrites, raw)
  }

  override *check(guard: Guard, live: Live): Task<Finding | undefined> {
    const { disk, syncer } = guard
    // A save here takes several calls, so it waits for the one before it.
    yield disk.queue
    const finding = yield* super.check(guard, live)
    if (finding || !disk.sideStorage) return finding
    this.copies = yield* listCopies(disk, sampleOf(guard, live))
    // Tabs that are kept in step share one.
    const shared = syncer && this.copies.find((c) => isInterim(c) && c.origin === this.origin)
    const entry = findInterim(this.copies, this.own.time) ?? shared
    this.entry = entry && (yield* this.mayWriteTo(guard, live, entry)) ? entry : undefined
  }

  /** What another tab has saved there is not written over, unless it has been taken in. */
  private *mayWriteTo(guard: Guard, live: Live, { slot, time }: Copy): Task<boolean> {
    try {
      const raw = yield* readSlot(guard.disk, slot)
      if (!raw || this.hasWritten(guard, raw)) return true
      if (!guard.syncer) return false
      const seen = time === this.own.time && this.own.raw
      yield* guard.syncer.follow(guard, live, decode(guard.disk, raw), seen)
      this.own = { time, raw, baseRaw: raw }
      this.recentWrites = []
      return true
    } catch (error) {
      // What this store has written itself and cannot read back, as on Android, it may replace.
      return !failure(error) && this.recentWrites.length > 0
    }
  }

  *write(guard: Guard, live: Live, raw: Raw, state: unknown): Task {
    this.recentWrites = withWrite(guard, this.recentWrites, this.own.raw, raw)
    yield inTurn(guard.disk, this.store(guard, live, raw, state))
    guard.syncer?.announce(guard)
  }

  private *store(guard: Guard, live: Live, raw: Raw, state: unknown): Task {
    const { host, disk } = guard
    const { entry, own, seen, origin, from } = this
    const former = formerOwner(host, live.base, state)
    const facts = {
      over: seen ? fingerprint(seen) : undefined,
      loggedOut: former && !ownerOf(host, state) ? fingerprint(former) : undefined,
    }
    if (entry && (yield* rewriteInterim(disk, raw, entry, facts))) own.time = entry.time
    else {
      // The last one has been merged, or is another tab's now, so this one begins where that ended.
      const times = [...this.copies, own].map(({ time = 0 }) => time + 1)
      const time = (!own.raw && own.time) || Math.max(Date.now(), ...times)
      const baseRaw = own.baseRaw ?? encodeState(host, disk, live, live.base).raw
      this.own = { time, baseRaw }
      const fresh = {
        reason: 'interim',
        time,
        origin,
        from,
        ...facts,
        days: 1,
        day: today(),
      } as const
      yield* beginInterim(disk, raw, baseRaw, fresh)
    }
    this.own = { ...this.own, raw, baseRaw: isObject(raw) ? undefined : raw }
    live.base = state
  }
}
