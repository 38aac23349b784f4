import { clone, get } from '../common/data'
import { problemOf } from '../common/errors'
import { detectFormat, type Format, fromFormat } from '../common/formats'
import { type AnyPath, keysOf } from '../common/paths'
import { type StoredRecord, withoutPersist } from '../common/record'
import { quietly, type Task } from '../common/task'
import { fingerprint, parse } from '../common/text'
import type { ImportSource, KeyValueStorage } from './api'
import { type Copy, keepCopies, listCopies, sideKey } from './copies'
import { enqueue } from './queue'
import type { Found, Guard, Importer, Place, Raw } from './types'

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
  /** Which source it was, and what that held. */
  origin?: Pick<Copy, 'slot' | 'over'>
}

const sourcesOf = ({ host }: Guard): Source[] =>
  (host.options.importFrom ?? []).map((source) => source['~source'] as Source)

const storageOf = (source: Source, place: Place) =>
  (source.storage ?? place.storage) as KeyValueStorage

/** Says that the store was reset, so a source that has to stay is not to be imported again. */
const resetKey = (place: Place): string => sideKey(place, 'reset')

function decode(
  { host, place }: Guard,
  { format, pick, version }: Source,
  raw: Raw,
): StoredRecord | undefined {
  let value = raw
  try {
    if (typeof raw === 'string') value = parse(raw)
  } catch (thrown) {
    // Only the store's own deserializer may know what is not JSON.
    if ((format ?? host.format) !== host.format) throw thrown
    format = host.format
  }
  format ??= detectFormat(value)
  // A record of the store's own host goes through its reviver or transforms.
  const record = format === host.format ? place.decode(raw) : fromFormat(value, format)
  if (record.version === -1 && host.format !== 'redux-persist') record.version = undefined
  if (!pick && version === undefined) return record
  let state = record.state
  if (pick)
    state = typeof pick === 'function' ? pick(state as never) : keysOf(pick).reduce(get, state)
  // A slice may have had a persistReducer of its own.
  state = withoutPersist(state)
  // The source's stamp lists the steps of another chain.
  return state == null ? undefined : { state, version: version ?? record.version }
}

function* read(guard: Guard): Task<Imported> {
  const { place } = guard
  try {
    for (const [index, source] of sourcesOf(guard).entries()) {
      const raw: Raw = yield storageOf(source, place).getItem(source.key)
      const record = raw && decode(guard, source, raw)
      if (!record || (source.pick && (yield place.storage?.getItem(resetKey(place))))) continue
      return {
        record: { ...record, state: clone((record as StoredRecord).state), owned: true },
        copy: () => place.encode(record as StoredRecord),
        origin: source.pick ? undefined : { slot: -1 - index, over: fingerprint(raw) },
      }
    }
    return {}
  } catch (thrown) {
    // The source stays where it is, so it needs no copy.
    return { error: problemOf(thrown, 'unreadable'), copy() {} }
  }
}

/** Notes in the index, or stops noting, that a source is still to be removed. */
function* note(place: Place, origin?: Imported['origin']): Task {
  const others = (yield* listCopies(place)).filter(({ reason }) => reason !== 'import')
  const noted: Copy[] = origin ? [{ ...origin, reason: 'import', time: Date.now() }] : []
  yield* keepCopies(place, [...others, ...noted], [])
}

const importer: Importer = {
  read,
  *prepare(guard, { place, after }, found: Imported, copies) {
    // The note is what lets the next start remove the source after a crash.
    const origin = found.origin ?? copies?.find(({ reason }) => reason === 'import')
    if (!origin) return
    if (found.origin && copies) yield enqueue(guard, place, () => note(place, origin))
    after.push(function* () {
      const source = sourcesOf(guard)[-1 - origin.slot]
      if (source && !source.pick) {
        const storage = storageOf(source, place)
        const raw: Raw = yield storage.getItem(source.key)
        // If an older release has written to it since, it holds what was never imported.
        if (raw && fingerprint(raw) === origin.over) yield storage.removeItem(source.key)
      }
      yield* quietly(note(place))
    })
  },
  *forget(guard, place) {
    const sources = sourcesOf(guard)
    if (sources.some(({ pick }) => pick)) yield place.storage?.setItem(resetKey(place), '1')
    for (const source of sources) {
      if (!source.pick) yield storageOf(source, place).removeItem(source.key)
    }
  },
}

/**
 * For the `importFrom` option: data under a former key, in another storage, in the other host's
 * format or as plain JSON. `key` is the storage's own, with any prefix: `'persist:root'`.
 */
export const storedAt = (key: string, options?: StoredAtOptions): ImportSource => ({
  '~source': { ...options, ...importer, key },
})
