import { type Fields, get, isBranch, put } from '../common/data'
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

const { isExtensible } = Object

const visit = (given: unknown, keys: string[], visitor: Visitor, trail: Trail): unknown => {
  const value = enter(given, trail)
  const next = keys[0]
  if (!value) return given
  if (next === undefined) return visitor(value, trail)
  const rest = keys.slice(1)
  const isLast = !rest.length
  const depth = trail.length
  const names = next !== '*' ? [next] : Array.isArray(value) ? undefined : Object.keys(value)
  const count = (names ?? value).length as number
  for (let i = 0; i < count; i++) {
    const key = names ? (names[i] as string) : i
    // A listed key is an own one.
    const child = (next === '*' ? value[key] : get(value, next)) as Fields | null | undefined
    if (!child) continue
    trail[depth] = key
    // Without a JIT each call counts, so the usual item goes straight to the visitor.
    const changed =
      isLast && child.constructor === Object && isExtensible(child)
        ? visitor(child, trail)
        : visit(child, rest, visitor, trail)
    if (changed !== child) put(value, key as string, changed)
  }
  trail.length = depth
  return value
}

/** A change that visits each object or list that `keys` lead to. */
export const eachItem = (keys: string[], visitor: Visitor): Edit => ({
  kind: 'fields',
  apply: (state, trail) => visit(state, keys, visitor, trail),
})
