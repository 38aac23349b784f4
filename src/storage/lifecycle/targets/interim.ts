import { isObject } from '../../../common/data'
import type { Copy } from '../../../common/sideKeys'
import { inTurn, type Task } from '../../../common/task'
import { fingerprint } from '../../../common/text'
import { listCopies } from '../../disk/copies'
import { readSlot } from '../../disk/disk'
import { beginInterim, findInterim, rewriteInterim } from '../../disk/interims'
import type { Raw } from '../../host'
import { encodeState } from '../../opening/lineage'
import { formerOwner, ownerOf } from '../../recovery/owner'
import type { Guard, Live } from '../life'
import { isOwnInterim } from '../read'
import { type Beside, nowhere, sampleOf } from './nowhere'
import { withWrite } from './recentWrites'
import type { Target } from './target'

/** What another tab has saved there is not written over. */
function* mayWriteTo(guard: Guard, target: Target, entry: Copy): Task<boolean> {
  try {
    const raw = yield* readSlot(guard.disk, entry.slot)
    return !raw || !!isOwnInterim(guard, target, raw)
  } catch {
    // What this store has written itself and cannot read back, as on Android, it may replace.
    return !!target.recentWrites
  }
}

/** Writes to the interim record of this `entry`, or else begins one after these `copies`. */
function* store(
  guard: Guard,
  live: Live,
  target: Target,
  [raw, state]: [Raw, unknown],
  copies: Copy[],
  entry?: Copy,
): Task {
  const { host, disk } = guard
  const { seen, beginning, interimRaw } = target
  const former = formerOwner(host, live.base, state)
  const facts = {
    over: seen ? fingerprint(seen) : undefined,
    loggedOut: former && !ownerOf(host, state) ? fingerprint(former) : undefined,
  }
  if (!entry || !(yield* rewriteInterim(disk, raw, entry, facts))) {
    // The last one has been merged, or is another tab's now, so this one begins where that ended.
    const times = [...copies, { ...beginning }].map(({ time = 0 }) => time + 1)
    const time = (!interimRaw && beginning?.time) || Math.max(Date.now(), ...times)
    const baseRaw = target.baseRaw ?? encodeState(host, disk, live, live.base).raw
    target.beginning = { ...beginning, time }
    target.interimRaw = undefined
    yield* beginInterim(disk, raw, baseRaw, { ...beginning, ...facts, time })
  }
  target.interimRaw = raw
  target.baseRaw = isObject(raw) ? undefined : raw
  live.base = state
}

/** Holds what the user does while the record cannot load. */
export const interimTarget = (beside: Beside, baseRaw?: Raw): Target => {
  const known = nowhere(beside)
  let copies: Copy[] = []
  let entry: Copy | undefined
  const target: Target = {
    ...known,
    saving: 'interim',
    interimRaw: beside.interimRaw,
    baseRaw,
    *check(guard, live) {
      const { disk, syncer } = guard
      // A save here takes several calls, so it waits for the one before it.
      yield disk.queue
      const finding = yield* known.check.call(target, guard, live)
      if (finding) return finding
      copies = yield* listCopies(disk, sampleOf(guard, live))
      if (syncer) yield* syncer.followInterim(guard, live, copies)
      entry = findInterim(copies, target.beginning?.time)
      if (entry && !(yield* mayWriteTo(guard, target, entry))) entry = undefined
    },
    *write(guard, live, raw, state) {
      target.recentWrites = withWrite(guard, target.recentWrites, target.interimRaw, raw)
      yield inTurn(guard.disk, store(guard, live, target, [raw, state], copies, entry))
      guard.syncer?.announce(guard)
    },
  }
  return target
}
