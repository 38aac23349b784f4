// A snapshot is committed, so nothing that the app takes from the environment may get into one.
import { devNull } from 'node:os'
import { join } from 'node:path'
import { get, isPlain } from '../../common/data'

/** The variables that loaded code has read. `import.meta.env` is `process.env` to it. */
const read = new Map<string, string>()
const real = process.env

export const watchEnvironment = (): void => {
  if (process.env !== real) return
  process.env = new Proxy(real, {
    get(_, name: string) {
      const value = real[name]
      if (typeof value === 'string' && !['NODE_ENV', 'TZ'].includes(name)) read.set(name, value)
      return value
    },
    set: (_, name: string, value) => Reflect.set(real, name, value),
  })
}

export const hasReadEnvironment = (): boolean => read.size > 0

/**
 * Another value, near enough in form that most code still loads. It is never a host or a path that
 * could exist: `.invalid` is reserved, nothing lies below the null device, and 0 is no port.
 */
const disguised = (value: string): string => {
  if (/^(true|false)$/.test(value)) return value
  if (/^\d+$/.test(value)) return +value ? '0' : '-1'
  const [scheme] = /^[\w+]+:\/\//.exec(value) ?? []
  if (scheme) return `${scheme}carryover.invalid`
  if (/[\\/]/.test(value)) return join(devNull, 'carryover.invalid')
  return value.includes('@') ? 'nobody@carryover.invalid' : 'carryover.invalid'
}

/** The environment, without noting a read. */
export const ownEnvironment = (): NodeJS.ProcessEnv => ({ ...real })

/** The environment, with another value for each variable that was read. */
export const otherEnvironment = (): NodeJS.ProcessEnv => ({
  ...real,
  ...Object.fromEntries([...read].map(([name, value]) => [name, disguised(value)])),
})

/** A shorter one could be part of any text. */
const MIN_LENGTH = 6

const holdsEnvironment = (value: unknown): boolean =>
  typeof value === 'string' &&
  [...read.values()].some((secret) => secret.length >= MIN_LENGTH && value.includes(secret))

/**
 * An encoded state, with `replace`'s value for each one that holds a variable's text.
 *
 * @param marks The same state, with `$varies` for each other value that the environment decides.
 */
export const withoutEnvironment = (
  value: unknown,
  marks: unknown,
  replace: (value: unknown) => unknown,
): unknown => {
  const isMarked = get(marks, '$varies') !== undefined && typeof value !== 'boolean'
  if (isMarked || holdsEnvironment(value)) return replace(value)
  const inner = (field: unknown, key: string | number) =>
    withoutEnvironment(field, get(marks, `${key}`), replace)
  if (Array.isArray(value)) return value.map(inner)
  if (!isPlain(value)) return value
  const fields = Object.entries(value).filter(([key]) => !holdsEnvironment(key))
  return Object.fromEntries(fields.map(([key, field]) => [key, inner(field, key)]))
}
