import { type Fields, get, isBranch, isObject, isPlain } from '../common/data'

// A snapshot is JSON, but a state may hold what only a custom serializer stores. Such a value is
// written as an object with one `$` key, and the state's own `$` keys get a second `$`.

const mapFields = (fields: object, change: (key: string, value: unknown) => [string, unknown]) =>
  Object.fromEntries(
    Object.entries(fields)
      .map(([key, value]) => change(key, value))
      .filter(([, value]) => value !== undefined),
  )

/** A state as JSON data. As in JSON, functions and `undefined` are left out. */
export const encode = (value: unknown): unknown => {
  if (typeof value === 'bigint') return { $bigint: `${value}` }
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null
  if (typeof value === 'function' || typeof value === 'symbol') return undefined
  if (!isObject(value)) return value
  if (Array.isArray(value)) return Array.from(value, (item) => encode(item) ?? null)
  if (value instanceof Date) return { $date: value.toJSON() }
  if (value instanceof Map) return { $map: encode([...value]) }
  if (value instanceof Set) return { $set: encode([...value]) }
  if (typeof value.toJSON === 'function') return encode(value.toJSON())
  return mapFields(value, (key, field) => [key.replace(/^\$/, '$$$$'), encode(field)])
}

export const decode = (json: unknown): unknown => {
  if (Array.isArray(json)) return json.map(decode)
  if (!isPlain(json)) return json
  if ('$bigint' in json) return BigInt(json.$bigint as string)
  if ('$date' in json) return new Date((json.$date as string | null) ?? Number.NaN)
  if ('$map' in json) return new Map(decode(json.$map) as [unknown, unknown][])
  if ('$set' in json) return new Set(decode(json.$set) as unknown[])
  return mapFields(json, (key, field) => [key.replace(/^\$\$/, '$'), decode(field)])
}

/** Whether a state holds what `JSON.stringify` would lose. */
export const needsSerializer = (value: unknown): boolean =>
  isBranch(value)
    ? Object.values(value).some(needsSerializer)
    : value instanceof Map || value instanceof Set || typeof value === 'bigint'

/** What `JSON.stringify` and `JSON.parse` leave of a state, or nothing if they would lose data. */
export const throughJson = (state: unknown): unknown =>
  state === undefined || needsSerializer(state) ? undefined : JSON.parse(JSON.stringify(state))

/** A value for a message: on one line, and cut short. */
export const show = (value: unknown, limit = 80): string => {
  const text = typeof value === 'number' ? `${value}` : (JSON.stringify(encode(value)) ?? 'nothing')
  return text.length > limit ? `${text.slice(0, limit)}…` : text
}

export const valueAt = (state: unknown, keys: readonly (string | number)[]): unknown =>
  keys.reduce((value: unknown, key) => get(value, `${key}`), state)

export const without = (fields: Fields, name: string): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([key]) => key !== name))
