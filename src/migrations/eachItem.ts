import { type Fields, get, isBranch } from '../common/data'
import type { Edit, Trail } from './chain'
import { isInstance, refuseInstance } from './instances'

/** Works on the value that holds a field. It may change that in place, and returns it or another. */
export type Visitor = (item: Fields, trail: Trail) => Fields

/**
 * `value`, if a path can lead into it, in a form that can be written to: a recipe's helper may have
 * frozen it. `trail` leads to it.
 */
export const enter = (value: unknown, trail: Trail): Fields | undefined => {
  if (!isBranch(value)) return isInstance(value) ? refuseInstance(trail) : undefined
  if (Object.isExtensible(value)) return value
  return (Array.isArray(value) ? value.slice() : { ...value }) as Fields
}

/**
 * A change that visits each object or list that `keys` lead to. `shortcut` does the same as `visitor`
 * for a plain, writable object, which nearly every item is. Without a JIT, each call spared counts.
 */
export const eachItem = (keys: string[], visitor: Visitor, shortcut = visitor): Edit => {
  const { isExtensible } = Object
  const visit = (given: unknown, level: number, trail: Trail): unknown => {
    const value = enter(given, trail)
    const next = keys[level]
    if (!value) return given
    if (next === undefined) return visitor(value, trail)
    const isLast = level === keys.length - 1
    const depth = trail.length
    const names = next !== '*' ? [next] : Array.isArray(value) ? undefined : Object.keys(value)
    const count = (names ?? value).length as number
    for (let i = 0; i < count; i++) {
      const key = names ? (names[i] as string) : i
      const child = (next === '*' ? value[key] : get(value, next)) as Fields | null | undefined
      if (!child) continue
      trail[depth] = key
      // The key is an own one, so assigning to `__proto__` is safe here.
      value[key] =
        isLast && child.constructor === Object && isExtensible(child)
          ? shortcut(child, trail)
          : visit(child, level + 1, trail)
    }
    trail.length = depth
    return value
  }
  return { kind: 'fields', apply: (state, trail) => visit(state, 0, trail) }
}
