/** A plain object. Lists are read and written through this type too. */
export type Fields = Record<string, unknown>

export const isObject = (value: unknown): value is Fields => !!value && typeof value === 'object'

/** Whether this is a plain object, from any realm. */
export const isPlain = (value: unknown): value is Fields =>
  isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)

/** Whether a path can lead into this value: a plain object or a list. */
export const isBranch = (value: unknown): value is Fields => Array.isArray(value) || isPlain(value)

/** Reads an own field, so that `constructor` and `__proto__` are keys like any other. */
export const get = (value: unknown, key: string): unknown =>
  // biome-ignore lint/suspicious/noPrototypeBuiltins: older Safari and Hermes lack Object.hasOwn
  isObject(value) && Object.prototype.hasOwnProperty.call(value, key) ? value[key] : undefined

/** Writes an own field, even one named `__proto__`. */
export const put = (target: Fields, key: string, value: unknown): void => {
  if (key === '__proto__') {
    Object.defineProperty(target, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    })
  } else target[key] = value
}

const equal = (a: unknown, b: unknown): boolean => {
  if (Object.is(a, b)) return true
  if (!isObject(a) || !isObject(b)) return false
  if (a instanceof Date) return b instanceof Date && Object.is(+a, +b)
  if (a instanceof Map || a instanceof Set) {
    return a.constructor === b.constructor && equal([...a], [...(b as unknown as Set<unknown>)])
  }
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => equal(item, b[i]))
  }
  return (
    isPlain(a) &&
    isPlain(b) &&
    Object.keys({ ...a, ...b }).every((key) => equal(get(a, key), get(b, key)))
  )
}

/** Deep equality of stored values. Instances of the app's own classes, and cycles, equal only themselves. */
export const same = (a: unknown, b: unknown): boolean => {
  try {
    return equal(a, b)
  } catch {
    return false
  }
}

/** The fields that pass a test. */
export const filterFields = (
  fields: Fields,
  isKept: (key: string, value: unknown) => unknown,
): Fields => Object.fromEntries(Object.entries(fields).filter((entry) => isKept(...entry)))

/** A state with the defaults of its missing top-level fields, as a store will hold it. */
export const withDefaults = (defaults: unknown, state: unknown): unknown =>
  isPlain(defaults) ? { ...defaults, ...(state as object) } : (state ?? defaults)

/** Whether a state holds nothing but the defaults. */
export const isBlank = (defaults: unknown, state: unknown): boolean =>
  same(withDefaults(defaults, state), defaults)

/** A deep, writable copy. Instances of the app's own classes are kept as they are. */
export const clone = <T>(value: T): T => {
  if (!isObject(value)) return value
  if (Array.isArray(value)) return value.map(clone) as T
  if (isPlain(value)) {
    // In V8, adding a field to the result of a spread takes ten times as long.
    const copy: Fields = {}
    for (const key in value) {
      const field = value[key]
      put(copy, key, typeof field === 'object' ? clone(field) : field)
    }
    return copy as T
  }
  const { constructor: kind } = value as object
  if (kind === Map) {
    return new Map([...(value as Map<T, T>)].map(([key, item]) => [key, clone(item)])) as T
  }
  if (kind === Set) return new Set(clone([...(value as Set<T>)])) as T
  return kind === Date ? (new Date(+value) as T) : value
}

/** `clone`, or the value itself if it is cyclic. */
export const cloneIfFinite = <T>(value: T): T => {
  try {
    return clone(value)
  } catch {
    return value
  }
}
