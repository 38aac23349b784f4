import { isObject, same } from './data'
import { fail, problemOf } from './errors'

/** In characters. */
export const MAX_LENGTH = 128e6

/** `JSON.parse` takes any depth, but `JSON.stringify` overflows the stack at a few thousand. */
const MAX_DEPTH = 1500

const checkDepth = (value: object, depth: number): void => {
  if (depth > MAX_DEPTH) fail('too-large')
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (isObject(value[i])) checkDepth(value[i], depth + 1)
  } else {
    for (const key in value) {
      const item: unknown = value[key as never]
      if (isObject(item)) checkDepth(item, depth + 1)
    }
  }
}

/** `JSON.parse` takes 100 bytes for each level, so in a longer text the levels are counted first. */
const MAX_UNCOUNTED = 16e6

/** Whether a string or a bracket is still open at the end. Fails beyond `limit` levels. */
export const endsOpen = (text: string, limit = Infinity): boolean => {
  let depth = 0
  let isQuoted = false
  for (let i = 0; i < text.length; i++) {
    const char = text[i]
    if (char === '\\') i++
    else if (char === '"') isQuoted = !isQuoted
    else if (isQuoted) continue
    else if (char === ']' || char === '}') depth--
    else if ((char === '[' || char === '{') && depth++ > limit) fail('too-large')
  }
  return isQuoted || depth > 0
}

/**
 * Whether a text has a very long run of closing brackets, as deep nesting usually ends in. It looks
 * at one character in a thousand: a walk of all the values would double a load on Hermes.
 */
const looksDeep = (text: string): boolean => {
  for (let i = 0; i < text.length; i += 1000) {
    if (']}'.includes(text[i] as string) && /^[\]}]{500}/.test(text.slice(i, i + 500))) return true
  }
  return false
}

export const checkLength = (raw: unknown): void => {
  if (typeof raw === 'string' && raw.length > MAX_LENGTH) fail('too-large')
}

/** Parses stored JSON. Fails as `corrupt`. */
export const parseJson = (text: unknown): unknown => {
  try {
    // `trim` takes a byte-order mark too.
    return JSON.parse(`${text}`.trim())
  } catch (cause) {
    return fail(problemOf(cause, 'corrupt').code, { cause })
  }
}

/** Fails for a text that is too long or too deep. Deep nesting that it misses fails at a save. */
export const checkSize = (text: unknown): void => {
  checkLength(text)
  if (typeof text === 'string' && (text.length > MAX_UNCOUNTED || looksDeep(text)))
    endsOpen(text, MAX_DEPTH)
}

/** `parseJson`, which fails early for what is `too-large`. */
export const parseRecord = (text: unknown): unknown => {
  checkSize(text)
  return parseJson(text)
}

/** `parseRecord`, which also refuses what is too deep to be written again. */
export const parse = (text: unknown): unknown => {
  const value = parseRecord(text)
  if (isObject(value)) checkDepth(value, 0)
  return value
}

/** Stands in for what JSON would refuse or empty. */
export const asJson = (value: unknown): unknown =>
  typeof value === 'bigint'
    ? `${value}`
    : value instanceof Map || value instanceof Set
      ? [...value]
      : value

/** A record as text, also where the storage holds objects. */
export const textOf = (raw: unknown): string =>
  typeof raw === 'string' ? raw : JSON.stringify(raw, (_, value) => asJson(value))

/** Whether a storage holds the same. One of objects gives new instances of the app's classes each time. */
export const isSameRaw = (a: unknown, b: unknown): boolean => {
  try {
    return same(a, b) || (isObject(a) && isObject(b) && textOf(a) === textOf(b))
  } catch {
    return false
  }
}

/** Enough of a record to tell later whether it has changed. */
export const fingerprint = (raw: unknown): number => {
  const text = textOf(raw)
  let hash = 0
  for (let i = 0; i < text.length; i++) hash = (hash * 31 + text.charCodeAt(i)) | 0
  return hash
}
