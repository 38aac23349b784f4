import { isBlank, isObject, same } from '../../common/data'
import { fail, failure } from '../../common/errors'
import { type Copy, isInterim, today } from '../../common/sideKeys'
import { quietly, run, type Task } from '../../common/task'
import { fingerprint } from '../../common/text'
import { editCopies, fillSlot, listCopies } from '../disk/copies'
import { type Disk, inTurn, readSlot, writeSlot } from '../disk/disk'
import { announce } from '../disk/news'
import { isFull, withRoom } from '../disk/room'
import { syncerOf } from '../features/hooks'
import { newReport, type Raw } from '../host'
import { encodeState } from '../opening/lineage'
import type { Found } from '../opening/open'
import { endInterims, trySideWork } from './commit'
import { isEcho, withEcho } from './echoes'
import { follow } from './follow'
import { type Guard, type Live, learn, liveOf } from './life'
import { patiently, readKeyAsFound } from './read'

// The interim record holds what the user does while the record cannot load.

const changeEntry = (time: number, news: Partial<Copy>) => (copies: Copy[]) =>
  copies.map((copy) => (isInterim(copy) && copy.time === time ? { ...copy, ...news } : copy))

/** An interim record with no base is still worth having, so the base gives way if there is no room. */
function* begin(disk: Disk, raw: Raw, baseRaw: Raw, entry: Omit<Copy, 'slot'>): Task {
  const isOther = (copy: Copy) => !isInterim(copy) || copy.time !== entry.time
  const list = (slots: Pick<Copy, 'slot'>, copies: Copy[]) => [
    { ...entry, ...slots },
    ...copies.filter(isOther),
  ]
  const fillBase = (slot: Copy['slot']) =>
    withRoom(disk, () => writeSlot(disk, slot, baseRaw), 'expendable')
  try {
    yield* withRoom(disk, () => fillSlot(disk, raw, list, fillBase), 'expendable')
  } catch (error) {
    if (!isFull(error)) throw error
    yield* withRoom(disk, () => fillSlot(disk, raw, list), 'all')
  }
}

function* rewrite(disk: Disk, raw: Raw, entry: Copy, facts: Pick<Copy, 'over' | 'cleared'>): Task {
  try {
    yield* withRoom(disk, () => writeSlot(disk, entry.slot, raw), 'all')
  } catch (error) {
    if (entry.baseSlot === undefined || !isFull(error)) throw error
    yield* editCopies(disk, changeEntry(entry.time, { baseSlot: undefined }))
    yield* writeSlot(disk, entry.slot, raw)
  }
  const { over = entry.over, cleared = entry.cleared } = facts
  const news = { over, cleared, days: (entry.days ?? 0) + +(entry.day !== today()), day: today() }
  if (!same({ ...entry, ...news }, entry))
    yield* quietly(editCopies(disk, changeEntry(entry.time, news)))
}

/**
 * Finds the interim record that this store saves to, and takes in what another tab has saved
 * there. There is none if it has been merged, or holds what this release cannot load.
 */
export function* findOwnInterim(guard: Guard, copies: Copy[]): Task<Copy | undefined> {
  const { host, disk } = guard
  const live = liveOf(guard)
  const interims = copies.filter(isInterim)
  const shared = syncerOf(host) && interims.find(({ origin }) => origin === live.origin)
  const entry = interims.find(({ time }) => time === live.interimTime) ?? shared
  if (!entry) return
  try {
    const raw = yield* readSlot(disk, entry.slot)
    if (raw && !isEcho(live, raw, live.interimRaw)) {
      yield* follow(guard, raw, entry.time === live.interimTime ? live.interimRaw : undefined)
      learn(guard, { interimTime: entry.time, interimRaw: raw, baseRaw: raw, echoes: [] })
    }
    return entry
  } catch (error) {
    // What this store has written itself and cannot read back, as on Android, it may replace.
    if (!failure(error) && live.echoes?.length) return entry
  }
}

/** Notes where a new interim record begins: after the last one, if that has been merged. */
const noteBeginning = (guard: Guard, copies: Copy[]): void => {
  const { interimTime, interimRaw, origin } = liveOf(guard)
  const times = copies.map(({ time }) => time + 1)
  const time = Math.max(Date.now(), ...times, (interimTime ?? 0) + 1)
  if (!interimRaw) {
    learn(guard, { interimTime: interimTime ?? time })
    return
  }
  const isLost = copies.some(({ lost }) => lost === interimTime)
  learn(guard, {
    interimTime: time,
    interimRaw: undefined,
    // What the record has refused whole may be another account's, and so may what follows it.
    ...(isLost
      ? { origin: 'defaults', base: guard.host.defaults(), baseRaw: undefined }
      : { origin }),
  })
}

function* write(guard: Guard, sample: Raw, over?: number): Task {
  const { host, disk } = guard
  const copies = yield* listCopies(disk, sample)
  const entry = yield* findOwnInterim(guard, copies)
  if (!entry) noteBeginning(guard, copies)
  const live = liveOf(guard)
  const { unsaved, base, origin, interimTime: time = 0 } = live
  if (!unsaved) return
  const baseRaw = entry ?? live.baseRaw ?? encodeState(host, disk, live, base).raw
  const { raw, lineage, skipped } = encodeState(host, disk, live, unsaved.state)
  learn(guard, { lineage, echoes: withEcho(live, live.interimRaw, raw) })
  const facts = { over, cleared: isBlank(host.defaults(), unsaved.state) || undefined }
  const fresh = { reason: 'interim', time, origin, ...facts, days: 1, day: today() } as const
  yield inTurn(disk, entry ? rewrite(disk, raw, entry, facts) : begin(disk, raw, baseRaw, fresh))
  // Another tab may have merged it between the look and the write. The change then begins a new one.
  const isThere = (copy: Copy) => isInterim(copy) && copy.time === entry?.time
  if (entry && disk.isAsync && !(yield* listCopies(disk)).some(isThere)) return
  const isLatest = liveOf(guard).unsaved === unsaved
  learn(guard, {
    base: unsaved.state,
    baseRaw: isObject(raw) ? undefined : raw,
    interimRaw: raw,
    ...(isLatest && { unsaved: undefined }),
  })
  if (syncerOf(host)) announce(disk)
  if (skipped) fail(skipped.code, skipped)
}

/** The app has logged out by removing the key, so there is no record left to protect. */
export function* returnToRecord(guard: Guard): Task {
  const { host, disk } = guard
  if (disk.sideStorage)
    yield* trySideWork(
      guard,
      endInterims(disk, () => true),
    )
  const report = { ...newReport(host, 'fresh'), saving: 'record' } as const
  learn(guard, {
    phase: 'record',
    report,
    seen: undefined,
    origin: undefined,
    interimTime: undefined,
    interimRaw: undefined,
    echoes: [],
  })
}

/** Looks at the record, and saves beside it if it is still there. */
function* saveOnce(guard: Guard, live: Live, state: unknown): Task {
  const { host, disk } = guard
  // Only a key that could not be read may need a text to try the storage with.
  const sample = live.seen ?? encodeState(host, disk, live, state).raw
  const found: Found | undefined = yield patiently(guard, run(readKeyAsFound(disk, sample)))
  const isEmpty = found && !found.raw && !found.isUnread
  if (isEmpty && live.seen) {
    yield* returnToRecord(guard)
    // It may only have looked gone. All that memory holds is then still to be merged.
    return learn(guard, { origin: 'defaults', base: host.defaults(), baseRaw: undefined })
  }
  if (isEmpty && live.isUnread) return yield* guard.reload({ cause: 'save', known: found })
  const seen = found?.raw ?? live.seen
  learn(guard, { seen, phase: disk.sideStorage ? 'interim' : 'off' })
  if (disk.sideStorage) yield* write(guard, sample, seen ? fingerprint(seen) : undefined)
}

/** Saves beside the record for as long as there is something unsaved, and a record to protect. */
export function* saveInterim(guard: Guard): Task {
  learn(guard, { isBusy: true })
  for (let live = liveOf(guard); live.unsaved; live = liveOf(guard)) {
    yield* saveOnce(guard, live, live.unsaved.state)
    // A later change that has been put off waits for its timer.
    if (liveOf(guard).phase !== 'interim' || guard.cancelSave) break
  }
  learn(guard, { isBusy: false })
}
