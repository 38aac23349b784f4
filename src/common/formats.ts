import { type Fields, get, isPlain } from './data'
import { fail } from './errors'
import { type StoredRecord, toRecord } from './record'
import { parse } from './text'

// The hosts' record formats are read here, with no import of a host, because a store can import
// the other host's record and the command reads both.

export type Format = 'zustand' | 'redux-persist' | 'json'

/** What each `{}` stands for that has taken the place of a stored `null` or `undefined`. */
export const emptyStates = /* @__PURE__ */ new WeakMap<object, unknown>()

const ENVELOPE = ['state', 'version', 'carryover']

const isEnvelope = (key: string): boolean => ENVELOPE.includes(key)

/** Reads a parsed Zustand record: `{ state, version, carryover }`. */
export const fromZustand = (value: unknown): StoredRecord => {
  const [state, version, stamp] = ENVELOPE.map((key) => get(value, key))
  // The host stores whatever `partialize` gives, and that may be nothing.
  // But with other fields and no `state`, this is a state that someone has stored without the rest.
  const isEmpty =
    version !== undefined &&
    (state === null || (state === undefined && Object.keys(value as object).every(isEnvelope)))
  const standIn = {}
  if (isEmpty) emptyStates.set(standIn, state)
  return toRecord(isEmpty ? standIn : state, version, stamp)
}

/** Reads a parsed redux-persist record, each of whose fields is serialized on its own. */
export const fromReduxPersist = (
  value: unknown,
  readField: (field: unknown, key: string, record: Fields) => unknown,
): StoredRecord => {
  if (!isPlain(value)) return fail('corrupt')
  const { _persist, ...state } = Object.fromEntries(
    Object.entries(value).map(([key, field]) => [key, readField(field, key, value)]),
  )
  // This is what a transform makes of it when its decryption key is missing.
  if ('_persist' in value && !isPlain(_persist)) fail('unreadable')
  const { carryover, ...persist } = (_persist ?? {}) as Fields
  return { ...toRecord(state, persist.version, carryover), persist: _persist ? persist : undefined }
}

/** Tells the hosts' records from plain JSON. */
export const detectFormat = (value: unknown): Format => {
  if (typeof get(value, '_persist') === 'string') return 'redux-persist'
  return isPlain(value) &&
    'state' in value &&
    typeof value.state === 'object' &&
    Object.keys(value).every(isEnvelope)
    ? 'zustand'
    : 'json'
}

/** Reads a parsed record of any format. Plain JSON is a state with no version. */
export const fromFormat = (value: unknown, format = detectFormat(value)): StoredRecord => {
  if (format === 'zustand') return fromZustand(value)
  if (format === 'json' && !isPlain(get(value, '_persist')))
    return toRecord(value, undefined, undefined)
  // With `serialize: false`, redux-persist stores its fields as they are.
  return fromReduxPersist(value, isPlain(get(value, '_persist')) ? (field) => field : parse)
}
