import { clone, type Fields, filterFields, get, isPlain } from '../../common/data'
import { problemOf } from '../../common/errors'
import { detectFormat, type Format, fromFormat } from '../../common/formats'
import { type AnyPath, keysOf } from '../../common/paths'
import { type StoredRecord, withoutPersist } from '../../common/record'
import type { Copy } from '../../common/sideKeys'
import { sideKey } from '../../common/sideKeys'
import { quietly, type Task } from '../../common/task'
import { fingerprint, parse } from '../../common/text'
import type { ImportSource, KeyValueStorage } from '../api'
import { editCopies, fillSlot, listCopies, oldSlot } from '../disk/copies'
import { readKey, readRecord, readSlot, readSurely, writeKey, writeRecord } from '../disk/disk'
import type { Raw } from '../host'
import { formerRecords, trySideWork } from '../lifecycle/commit'
import type { Importer } from '../lifecycle/hooks'
import type { AfterSave, Guard } from '../lifecycle/life'
import type { Found } from '../opening/open'

export interface StoredAtOptions {
  /** The store's own by default. */
  storage?: KeyValueStorage | undefined
  /** Detected by default. */
  format?: Format
  /** Takes one part of the source's state. The source then stays, since other stores may need it. */
  pick?: AnyPath | ((state: never) => unknown)
  /** The version that the data has in this store's chain, where that is not the source's own. */
  version?: number
}

type Source = StoredAtOptions & { key: string }

interface Imported extends Found {
  /** The fingerprint of a source that is to be removed. */
  over?: number
}

const sourcesOf = ({ host }: Guard): Source[] =>
  (host.options.importFrom ?? []).map((source) => source['~source'] as Source)

const storageOf = ({ disk }: Guard, source: Source) =>
  (source.storage ?? disk.storage) as KeyValueStorage

const readSource = (guard: Guard, source: Source): Task<Raw> =>
  readSurely(guard.disk, storageOf(guard, source), source.key)

/** This key says that the store has had its data, so that a source which stays is not imported again. */
const DONE = 'imported'

function* isDone({ disk }: Guard, slots = [DONE]): Task<boolean> {
  for (const slot of slots) {
    if (yield* quietly(readKey(disk, disk.storage, sideKey(disk.key, slot)))) return true
  }
  return false
}

function* markDone(guard: Guard): Task {
  const { disk } = guard
  if (yield* isDone(guard)) return
  yield* writeKey(disk, disk.storage, sideKey(disk.key, DONE), '1')
  // The storage ignores its key.
  if ((yield* readRecord(disk)) === '1') yield* writeRecord(disk, disk.latestWrite?.raw)
}

const decodeWhole = ({ host, disk }: Guard, given: Format | undefined, raw: Raw): StoredRecord => {
  let value = raw
  try {
    if (typeof raw === 'string') value = parse(raw)
  } catch (thrown) {
    // Only the store's own deserializer may know what is not JSON.
    if ((given ?? host.format) !== host.format) throw thrown
    return disk.decode(raw)
  }
  const format = given ?? detectFormat(value)
  // A record of the store's own host goes through its reviver or transforms.
  const record = format === host.format ? disk.decode(raw) : fromFormat(value, format)
  const isUnversioned = record.version === -1 && host.format !== 'redux-persist'
  return isUnversioned ? { ...record, version: undefined, rawVersion: undefined } : record
}

const decode = (
  guard: Guard,
  { format, pick, version }: Source,
  raw: Raw,
): StoredRecord | undefined => {
  const record = decodeWhole(guard, format, raw)
  if (!pick && version === undefined) return record
  let state = record.state
  if (pick)
    state = typeof pick === 'function' ? pick(state as never) : keysOf(pick).reduce(get, state)
  // A slice may have had a persistReducer of its own.
  state = withoutPersist(state)
  // The source's stamp lists the steps of another chain.
  return state == null
    ? undefined
    : { state, version: version ?? record.version, rawVersion: version ?? record.rawVersion }
}

/** What a source held before its own store upgraded it, newest first. */
function* formerTexts(guard: Guard, source: Source): Task<Raw[]> {
  const storage = storageOf(guard, source)
  const disk = { ...guard.disk, key: source.key, sideStorage: storage }
  const texts = [formerRecords.get(storage)?.get(source.key)]
  for (const { slot, reason } of (yield* quietly(listCopies(disk))) ?? []) {
    if (reason === 'upgrade') texts.push(yield* readSlot(disk, slot))
  }
  return texts.filter(Boolean)
}

/** How many fields a `pick` function has asked for and not found. */
const gapsIn = ({ state }: StoredRecord): number =>
  isPlain(state) ? Object.values(state).filter((value) => value === undefined).length : 0

const withoutGaps = (record: StoredRecord): StoredRecord | undefined => {
  if (!gapsIn(record)) return record
  const state = filterFields(record.state as Fields, (_, value) => value !== undefined)
  return Object.keys(state).length ? { ...record, state } : undefined
}

/** A picked part is found even if its old store has loaded first, and has removed it in a step. */
function* findPart(guard: Guard, source: Source, raw: Raw): Task<StoredRecord | undefined> {
  const errors: unknown[] = []
  let best: StoredRecord | undefined
  for (const text of [raw, ...(yield* formerTexts(guard, source))]) {
    try {
      const record = decode(guard, source, text)
      if (record && (!best || gapsIn(record) < gapsIn(best))) best = record
    } catch (error) {
      errors.push(error)
    }
  }
  if (!best && errors.length) throw errors[0]
  return best && withoutGaps(best)
}

function* read(guard: Guard): Task<Imported> {
  try {
    for (const source of sourcesOf(guard)) {
      const raw = yield* readSource(guard, source)
      if (!raw) continue
      if (yield* isDone(guard, source.pick ? [DONE, oldSlot('reset')] : [DONE])) break
      const record = source.pick ? yield* findPart(guard, source, raw) : decode(guard, source, raw)
      if (!record) continue
      return {
        record: { ...record, state: clone(record.state), owned: true },
        isImported: true,
        copy: () =>
          guard.disk.encode({
            ...record,
            version: (record.rawVersion ?? record.version) as number,
          }),
        over: source.pick ? undefined : fingerprint(raw),
      }
    }
    return {}
  } catch (thrown) {
    return { error: problemOf(thrown, 'unreadable') }
  }
}

const isNote = ({ reason }: Copy): boolean => reason === 'import'

/** Removes the sources that pass a test, and makes sure of those that stay. */
function* removeSources(guard: Guard, isSpent: (raw: Raw) => boolean): Task {
  for (const source of sourcesOf(guard)) {
    try {
      const raw = source.pick ?? (yield* readSource(guard, source))
      if (raw && !source.pick && isSpent(raw))
        yield* writeKey(guard.disk, storageOf(guard, source), source.key)
      else if (raw) yield* markDone(guard)
    } catch (error) {
      yield* quietly(markDone(guard))
      throw error
    }
  }
}

const importer: Importer = {
  read,
  *prepare(guard, found: Imported, copies): Task<AfterSave[]> {
    const { disk } = guard
    if (!found.record) return []
    // The note is what lets the next start remove the source after a crash.
    const over = found.over ?? copies.find(isNote)?.over
    if (over === undefined) {
      const mayStay = found.isImported || sourcesOf(guard).some(({ pick }) => pick)
      return mayStay ? [() => markDone(guard)] : []
    }
    if (found.over !== undefined && disk.sideStorage) {
      const note = { reason: 'import', time: Date.now(), over } as const
      yield* trySideWork(
        guard,
        fillSlot(disk, '1', ({ slot }, others) => [{ ...note, slot }, ...others]),
      )
    }
    function* finish(): Task {
      // If an older release has written to a source since, it holds what was never imported.
      yield* removeSources(guard, (raw) => fingerprint(raw) === over)
      yield* quietly(editCopies(disk, (others) => others.filter((copy) => !isNote(copy))))
    }
    return [finish]
  },
  *forget(guard) {
    const { disk } = guard
    yield* removeSources(guard, () => true)
    const old = oldSlot('reset')
    if (yield* isDone(guard, [old])) yield* writeKey(disk, disk.storage, sideKey(disk.key, old))
  },
}

/**
 * For the `importFrom` option: data under a former key, in another storage, in the other host's
 * format or as plain JSON. `key` is the storage's own, with any prefix: `'persist:root'`.
 */
export const storedAt = (key: string, options?: StoredAtOptions): ImportSource => ({
  '~source': { ...options, ...importer, key },
})
