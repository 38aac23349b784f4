import { fail } from '../../common/errors'
import { holdsNothing, saysMissing } from '../../common/place'
import { type Slot, sideKey } from '../../common/sideKeys'
import { isThenable, quietly, run, type Task } from '../../common/task'
import type { KeyValueStorage } from '../api'
import type { Place, Raw } from '../host'

// The only caller of a storage's methods. It takes a storage as it really is: one may throw for a
// missing key, end writes out of order, or keep all of its keys in one file.

/** A write of the record. With no `raw`, that is its removal. */
interface Write {
  raw: Raw
  /** While the storage has yet to answer: resolves when it has, well or badly. */
  ending?: PromiseLike<unknown>
  endedAt?: number
}

/** A place, with what is known of its storage. */
export interface Disk extends Place {
  /** Whether the storage has answered with a promise. */
  isAsync?: boolean
  /** What it throws for a missing key, if it throws. */
  missingError?: string
  latestWrite?: Write
  /** Whether the record has ever been read or written. */
  hasAnswered?: boolean
  /** The reads that are under way. Each resolves when it has ended, well or badly. */
  readonly reads: Set<PromiseLike<unknown>>
  /** How much news of this key there had been by the last read. */
  newsCount?: number
  /** The end of the queue of work on side keys. */
  queue?: PromiseLike<unknown>
}

/** The keys of the stores in this page. */
export const keysInPage = /* @__PURE__ */ new Set<string>()

/** An error's text, without its key, however the storage has spelled that. */
const gistOf = (error: unknown, key: string): string => {
  const words = new RegExp(key.split(/\W+/).join('.{1,3}'), 'g')
  return `${(error as Error)?.message ?? error}`.replace(words, '')
}

function* readOnce(disk: Disk, storage: KeyValueStorage | undefined, key: string): Task<Raw> {
  try {
    const answer = storage?.getItem(key)
    if (key === disk.key) disk.isAsync = isThenable(answer)
    const raw: Raw = yield answer
    return holdsNothing(raw) ? undefined : raw
  } catch (error) {
    if (gistOf(error, key) !== disk.missingError) throw error
  }
}

/** A keychain, or a file that is locked while in use, fails a read that overlaps another call. That one is repeated. */
export function* readKey(disk: Disk, storage: KeyValueStorage | undefined, key: string): Task<Raw> {
  const others = [...disk.reads, disk.latestWrite?.ending].filter(Boolean)
  function* read(): Task<Raw> {
    try {
      return yield* readOnce(disk, storage, key)
    } catch (error) {
      if (!others.length || key === disk.key) throw error
      yield Promise.all(others)
      return yield* readOnce(disk, storage, key)
    }
  }
  const result = run(read())
  if (isThenable(result)) {
    const end = () => disk.reads.delete(ending)
    const ending: PromiseLike<unknown> = result.then(end, end)
    disk.reads.add(ending)
  }
  return yield result
}

/** With no `raw`, the key is removed. */
const callStorage = (storage: KeyValueStorage | undefined, key: string, raw?: Raw): unknown =>
  raw === undefined ? storage?.removeItem(key) : storage?.setItem(key, raw)

/**
 * Finds out whether the storage throws for a key that is never used. If its error does not say that
 * the key is missing, the storage may be locked: then it must first show that it can read `sample`.
 */
function* learnsMissingError(disk: Disk, storage?: KeyValueStorage, sample?: Raw): Task<boolean> {
  try {
    yield storage?.getItem(sideKey(disk.key, 'none'))
    return false
  } catch (error) {
    if (!saysMissing(error)) {
      if (!sample || !disk.sideStorage) return false
      const key = sideKey(disk.key, 'probe')
      yield* writeKey(disk, storage, key, sample)
      const back = yield* quietly(readKey(disk, storage, key))
      // Where nothing can be read, the storage may ignore its key, and this would remove the record.
      if (back || disk.hasAnswered) yield* writeKey(disk, storage, key)
      if (!back) return false
    }
    disk.missingError = gistOf(error, sideKey(disk.key, 'none'))
    return true
  }
}

/** `readKey`, which tells a failure from a storage's way of saying that the key is missing. */
export function* readSurely(
  disk: Disk,
  storage: KeyValueStorage | undefined,
  key: string,
  sample?: Raw,
): Task<Raw> {
  try {
    return yield* readKey(disk, storage, key)
  } catch (error) {
    if (!(yield* quietly(learnsMissingError(disk, storage, sample)))) throw error
    return yield* readKey(disk, storage, key)
  }
}

export function* readRecord(disk: Disk, sample?: Raw): Task<Raw> {
  const raw = yield* readSurely(disk, disk.storage, disk.key, sample)
  disk.hasAnswered = true
  return raw
}

/** Writes or removes the record at once. If a later write ends first, that one is made again. */
export function* writeRecord(disk: Disk, raw?: Raw): Task {
  const write: Write = { raw }
  disk.latestWrite = write
  const answer = callStorage(disk.storage, disk.key, raw)
  if (isThenable(answer)) {
    const end = () => {
      write.ending = undefined
    }
    write.ending = answer.then(end, end)
  }
  yield answer
  disk.hasAnswered = true
  write.endedAt = Date.now()
  if (disk.latestWrite !== write && !disk.latestWrite.ending) yield* quietly(rewriteRecord(disk))
}

export const rewriteRecord = (disk: Disk): Task => writeRecord(disk, disk.latestWrite?.raw)

/**
 * Writes or removes a key other than the record's. A save does not wait for this, and in a storage
 * of one file either could undo the other. So if the two overlap, both are made again.
 */
export function* writeKey(
  disk: Disk,
  storage: KeyValueStorage | undefined,
  key: string,
  raw?: Raw,
): Task {
  yield disk.latestWrite?.ending
  const before = disk.latestWrite
  yield callStorage(storage, key, raw)
  if (disk.latestWrite !== before) {
    yield disk.latestWrite?.ending
    try {
      yield callStorage(storage, key, raw)
    } finally {
      yield* quietly(rewriteRecord(disk))
    }
  }
}

/** A view of the disk for finding side keys where the store makes none. */
export const withSideKeys = (disk: Disk): Disk => ({
  ...disk,
  sideStorage: disk.sideStorage ?? disk.storage,
})

const sideStorageOf = (disk: Disk): KeyValueStorage => disk.sideStorage ?? fail('write-failed')

export function* readSlot(disk: Disk, slot: Slot): Task<Raw> {
  return yield* readKey(disk, sideStorageOf(disk), sideKey(disk.key, slot))
}

export function* writeSlot(disk: Disk, slot: Slot, raw?: Raw): Task {
  yield* writeKey(disk, sideStorageOf(disk), sideKey(disk.key, slot), raw)
}
