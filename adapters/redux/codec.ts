import type { PersistConfig } from 'redux-persist'
import { type Fields, get, isPlain, put, same } from '../../src/common/data'
import { fail, isOverflow, problem } from '../../src/common/errors'
import { fromReduxPersist } from '../../src/common/formats'
import type { Place, Raw } from '../../src/common/place'
import { type StoredRecord, withoutPersist } from '../../src/common/record'
import { parseJson, parseRecord } from '../../src/common/text'

/** The options that the host's own types leave out or narrow. */
export interface HostConfig extends Omit<PersistConfig<Fields>, 'serialize' | 'timeout'> {
  serialize?: boolean | ((value: unknown) => unknown)
  deserialize?: boolean | ((value: unknown) => unknown)
  timeout?: number | null
}

export const decode = (raw: Raw, config: HostConfig, parse = parseJson): StoredRecord => {
  const { deserialize } = config
  const transforms = config.transforms ?? []
  const read =
    typeof deserialize === 'function' ? deserialize : deserialize === false ? undefined : parse
  // A text to import is JSON even where the storage holds objects.
  const outer = read ? read(raw) : typeof raw === 'string' ? parse(raw) : raw
  const dropped: string[] = []
  // A transform for some slices may have stored `null` for `_persist`, which the host does not miss.
  const fields = get(outer, '_persist') === 'null' ? withoutPersist(outer) : outer
  const record = fromReduxPersist(fields, (field, key, whole) => {
    const stored = read ? read(field) : field
    const value = transforms.reduceRight(
      (part, transform) => transform.out(part, key, whole),
      stored,
    )
    // As a transform for one slice does when its decryption key is wrong.
    if (value === undefined) dropped.push(key)
    return value
  })
  const owned = read === parse && !transforms.length
  return {
    ...record,
    version: record.version ?? -1,
    dropped,
    owned,
  }
}

/**
 * The guard's `decode`, which refuses what is too large. A transform may expire `_persist` with all
 * other fields. With no chain, nothing depends on it: the host goes on, and the text is backed up.
 */
export const decodeFully = (
  raw: Raw,
  config: HostConfig & { migrations?: unknown },
): StoredRecord => {
  let isExpired: boolean | undefined
  const out = (value: unknown, key: string) => {
    // A wrong decryption key gives `null` or `undefined`, and that record must stay.
    if (key !== '_persist' || value == null || isPlain(value)) return value
    isExpired = true
    return {}
  }
  const { transforms, migrations } = config
  const isLenient = transforms?.length && !migrations
  const record = decode(
    raw,
    isLenient ? { ...config, transforms: [{ out } as never, ...transforms] } : config,
    parseRecord,
  )
  return {
    ...record,
    rawVersion: record.rawVersion ?? -1,
    ...(isExpired && { persist: undefined, dropped: ['_persist'] }),
  }
}

/**
 * Writes a record as the host's persistoid does: each slice through the transforms, and only when it
 * has changed. `live` gives the store's whole state, which a transform may look at.
 */
export const encoder = (config: HostConfig, live: () => Fields): Place['encode'] => {
  /** Each slice as it was last written, before and after it was serialized. */
  const given: Fields = {}
  const staged: Fields = {}
  let isProven = false

  const serialize = (value: unknown): unknown => {
    const { serialize: own = true } = config
    return typeof own === 'function' ? own(value) : own === false ? value : JSON.stringify(value)
  }
  const stage = (name: string, value: unknown, whole: Fields): void => {
    const transforms = value === undefined ? [] : (config.transforms ?? [])
    const out = transforms.reduce(
      (part, transform) => transform.in(part, name, { ...live(), ...whole }),
      value,
    )
    if (out === undefined) delete staged[name]
    else put(staged, name, serialize(out))
    put(given, name, value)
  }
  const proveStamp = ({ version, stamp }: StoredRecord): void => {
    try {
      const back = decode(serialize({ _persist: staged._persist }), config)
      isProven = back.version === version && same(back.stamp, stamp)
    } catch {}
    if (!isProven) fail('write-failed', { topic: 'stamp-dropped' })
  }

  /** The state with its `_persist`, which counts as changed only when its content has. */
  const withPersist = ({ state, version, stamp }: StoredRecord): Fields => {
    const persist = { version, rehydrated: true, ...(stamp && { carryover: stamp }) }
    const _persist = same(persist, given._persist) ? given._persist : persist
    return config.blacklist?.includes('_persist')
      ? (state as Fields)
      : { ...(state as Fields), _persist }
  }

  return (record, onSkip) => {
    const whole = withPersist(record)
    const changed = Object.keys({ ...whole, ...given }).filter(
      (name) => get(whole, name) !== get(given, name),
    )
    for (const name of changed) {
      try {
        stage(name, get(whole, name), whole)
      } catch (cause) {
        if (name === '_persist' || !onSkip || isOverflow(cause)) throw cause
        // As on the host, that slice keeps its last value, and the others are saved.
        onSkip(problem('write-failed', { path: name, topic: 'unserializable', cause }))
      }
    }
    if (record.stamp && !isProven) proveStamp(record)
    return serialize({ ...staged })
  }
}
