import { isObject } from '../common/data'
import { fail } from '../common/errors'

/** In characters. */
export const MAX_LENGTH = 128e6

/** `JSON.parse` takes any depth, but `JSON.stringify` overflows the stack at a few thousand. */
const MAX_DEPTH = 1500

const checkDepth = (value: object, depth: number): void => {
  if (depth > MAX_DEPTH) fail('too-large')
  if (Array.isArray(value)) {
    for (const item of value) if (isObject(item)) checkDepth(item, depth + 1)
  } else {
    for (const key in value) {
      const item: unknown = value[key as never]
      if (isObject(item)) checkDepth(item, depth + 1)
    }
  }
}

export const checkLength = (raw: unknown): void => {
  if (typeof raw === 'string' && raw.length > MAX_LENGTH) fail('too-large')
}

/** Parses stored JSON. Fails as `corrupt` or `too-large`; a reviver that throws is `unreadable`. */
export const parse = (
  text: unknown,
  reviver?: (key: string, value: unknown) => unknown,
): unknown => {
  checkLength(text)
  const json = `${text}`.replace(/^\uFEFF/, '')
  let value: unknown
  try {
    value = JSON.parse(json)
  } catch (cause) {
    fail('corrupt', { cause })
  }
  if (isObject(value)) checkDepth(value, 0)
  // A second pass keeps a reviver's failure, which a release can fix, apart from damaged text.
  return reviver ? JSON.parse(json, reviver) : value
}
