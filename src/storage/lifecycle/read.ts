import { problem, problemOf } from '../../common/errors'
import { type Copy, isInterim } from '../../common/sideKeys'
import { type MaybePromise, quietly, run, type Task, within } from '../../common/task'
import { fingerprint, isSameRaw } from '../../common/text'
import { listCopies } from '../disk/copies'
import { type Disk, readRecord, readSlot } from '../disk/disk'
import { markNewsAsRead } from '../disk/news'
import { type Raw, timeoutOf } from '../host'
import { encodeState } from '../opening/lineage'
import { decode, type Found } from '../opening/open'
import type { StoredInterim } from '../recovery/openInterim'
import type { Guard, Live } from './life'
import { printOf } from './targets/recentWrites'
import type { Target } from './targets/target'

// What a load reads. None of it throws.

/** Waits no longer than for the record, since any call to the storage may never end. */
export const patiently = <T>({ host }: Guard, work: MaybePromise<T>, instead?: T): unknown =>
  within(timeoutOf(host), work, instead)

export function* readKeyAsFound(disk: Disk, sample?: Raw): Task<Found> {
  markNewsAsRead(disk)
  try {
    return { raw: yield* readRecord(disk, sample) }
  } catch (thrown) {
    return { error: problemOf(thrown, 'unreadable'), isUnread: true }
  }
}

/** The app's reader and the guard share one read of the key, since each read may prompt the user. */
function* readOwn({ host, disk }: Guard, known?: Found): Task<Found> {
  let reading: MaybePromise<Found> | undefined = known
  const readKey = () => {
    reading ??= run(readKeyAsFound(disk))
    return reading
  }
  const readForApp = async () => {
    const { raw = null, error } = await readKey()
    return error ? Promise.reject(error.cause) : raw
  }
  try {
    const record = yield* host.readOwn?.(readForApp) ?? []
    const { raw } = yield readKey()
    // What it has found elsewhere stays there, so it needs no copy.
    return { raw, record, isImported: !!record && !raw }
  } catch (thrown) {
    return { ...(yield readKey()), error: problemOf(thrown, 'unreadable') }
  }
}

/** Finds the store's record: under its key, or else in a source to import from. */
export function* findRecord(guard: Guard, known?: Found): Task<Found> {
  const { host, disk, importer } = guard
  let found = host.readOwn ? yield* readOwn(guard, known) : (known ?? (yield* readKeyAsFound(disk)))
  if (found.raw && !host.readOwn) found = decode(disk, found.raw)
  return importer && !(found.raw || found.error || found.record)
    ? yield* importer.read(guard)
    : found
}

export const timedOut = (): Found => ({ error: problem('timeout'), isUnread: true })

export const readIndex = (guard: Guard): unknown =>
  patiently(guard, run(quietly(listCopies(guard.disk))))

/** Whether this store has put a text in its interim record, as opposed to another tab. */
export const isOwnInterim = (guard: Guard, target: Target, raw: Raw): unknown =>
  isSameRaw(raw, target.interimRaw) || target.recentWrites?.includes(printOf(guard, raw))

/** What memory holds and the storage does not, as an interim record. */
const fromMemory = (
  { host, disk }: Guard,
  before: Live,
  stored?: StoredInterim,
): StoredInterim | undefined => {
  const { beginning, seen, saving } = before.target
  const { unsaved, status } = before.writer
  // A load waits for a write to the record, and reads it.
  if (unsaved?.cause !== 'change' || (status === 'writing' && saving === 'record')) return stored
  try {
    const encode = (state: unknown) => encodeState(host, disk, before, state).raw
    const raw = encode(unsaved.state)
    const over = seen ? fingerprint(seen) : undefined
    return stored
      ? { ...stored, raw }
      : {
          entry: { reason: 'interim', ...beginning, time: beginning?.time ?? Date.now(), over },
          raw,
          baseRaw: encode(before.base),
        }
  } catch {
    return stored
  }
}

/** The interim records that can be read. This store's own comes first, with what it has not saved. */
export function* readInterims(guard: Guard, copies: Copy[], before?: Live): Task<StoredInterim[]> {
  const read = (slot?: Copy['slot']) =>
    slot === undefined ? slot : patiently(guard, run(quietly(readSlot(guard.disk, slot))))
  const interims: StoredInterim[] = []
  for (const entry of copies.filter(isInterim)) {
    const [reading, readingBase] = [read(entry.slot), read(entry.baseSlot)]
    const raw: Raw = yield reading
    if (raw) interims.push({ entry, raw, savedRaw: raw, baseRaw: yield readingBase })
  }
  if (!before) return interims
  const { target } = before
  // If a sibling tab has saved to it since, memory does not replace it, and both are merged.
  const stored = interims.find(
    ({ entry, raw }) => entry.time === target.beginning?.time && isOwnInterim(guard, target, raw),
  )
  const own = fromMemory(guard, before, stored)
  return own ? [own, ...interims.filter((interim) => interim !== stored)] : interims
}
