import { clone, type Fields, get, isObject, put } from '../common/data'
import { mistake } from '../common/errors'
import { type AnyPath, keysOf, startsWith } from '../common/paths'
import { isThenable } from '../common/task'
import type { Edit, Trail } from './chain'
import { eachItem, enter, type Visitor } from './eachItem'

// These run once for each item of a list, on phones with no JIT. So what can be decided from the
// path is decided once, and what is left for an item makes few calls.

/** Splits a path after its last `*`: the keys to each item, and the keys to the field within it. */
const split = (change: string, path: AnyPath): [string[], string[]] => {
  const keys = keysOf(path)
  const end = keys.lastIndexOf('*') + 1
  if (end === keys.length) mistake(`${change}("${keys.join('.')}") must end in a field's name.`)
  return [keys.slice(0, end), keys.slice(end)]
}

/** Whether a plain read of this key could find something that is no field, as `constructor` does. */
const isInherited = (key: string): boolean => key in []

/** The one key of a path that needs no care, if it has no other. */
const simpleKey = ([key = '', ...rest]: string[]): string | undefined =>
  rest.length || isInherited(key) ? undefined : key

/** A value from the app's code, as a copy: later changes work in place, and it may be a constant. */
const accept = (value: unknown, change: string): unknown => {
  if (!isThenable(value)) return clone(value)
  value.then(undefined, () => {})
  throw new TypeError(`${change}() cannot wait. Use an async recipe.`)
}

/** `delete` would leave the object in the engine's slow form, for the store to keep. */
const omit = (fields: Fields, name: string): Fields => {
  const rest: Fields = {}
  for (const key in fields) {
    if (key === name) continue
    if (key === '__proto__') put(rest, key, fields[key])
    else rest[key] = fields[key]
  }
  return rest
}

const isEmpty = (fields: Fields): boolean => !Object.keys(fields).length

interface Taking {
  /** Whether the objects that this leaves empty go too. */
  prune?: boolean
  /** Is given the value. With it, a field that is `undefined` stays. */
  onTake?(value: unknown): void
}

/** Removes the field at `keys`. */
const taking = ([key = '', ...rest]: string[], options: Taking): Visitor => {
  const { prune, onTake } = options
  const isOdd = isInherited(key)
  const takeInner = rest.length > 0 && taking(rest, options)
  return (item, trail) => {
    const value = isOdd ? get(item, key) : item[key]
    if (!takeInner) {
      if (Array.isArray(item) || (onTake ? value === undefined : !(key in item))) return item
      onTake?.(value)
      return omit(item, key)
    }
    trail.push(key)
    const child = enter(value, trail)
    const left = child && takeInner(child, trail)
    trail.pop()
    if (!left) return item
    if (prune && !Array.isArray(item) && isEmpty(left) && !isEmpty(child)) return omit(item, key)
    put(item, key, left)
    return item
  }
}

/** Sets a field, making the objects on the way. Says whether there was a place for it. */
type Placer = (item: Fields, trail: Trail) => boolean

/** `make` gives the value. With `keep`, one that is there already stays. */
const placing = (
  [key = '', ...rest]: string[],
  make: () => unknown,
  mode: 'keep' | 'overwrite',
): Placer => {
  const isOdd = isInherited(key)
  const placeInner = rest.length > 0 && placing(rest, make, mode)
  return (item, trail) => {
    const value = isOdd ? get(item, key) : item[key]
    if (Array.isArray(item) && (!placeInner || value === undefined)) return false
    if (!placeInner && value !== undefined && mode === 'keep') return true
    const depth = trail.length
    trail[depth] = key
    const next = placeInner ? (value === undefined ? {} : enter(value, trail)) : make()
    const isPlaced = !placeInner || (!!next && placeInner(next as Fields, trail))
    trail.pop()
    if (!isPlaced) return false
    if (isOdd) put(item, key, next)
    else item[key] = next
    return true
  }
}

export const removeField = (path: AnyPath, options: Taking = {}): Edit => {
  const [items, keys] = split('remove', path)
  const key = simpleKey(keys)
  const shortcut: Visitor | undefined =
    key === undefined ? key : (item) => (key in item ? omit(item, key) : item)
  return eachItem(items, taking(keys, options), shortcut)
}

/** A function that gives a value of its own each time. */
const makerOf = (value: unknown): (() => unknown) => {
  if (typeof value === 'function') return () => accept(value(), 'add')
  if (Array.isArray(value) && !value.length) return () => []
  return isObject(value) ? () => clone(value) : () => value
}

export const addField = (path: AnyPath, value: unknown): Edit => {
  const [items, keys] = split('add', path)
  const make = makerOf(value)
  const place = placing(keys, make, 'keep')
  const add: Visitor = (item, trail) => {
    place(item, trail)
    return item
  }
  // A function may throw, and then the trail must lead to the field.
  const key = typeof value === 'function' ? undefined : simpleKey(keys)
  const shortcut: Visitor = (item) => {
    if (item[key as string] === undefined) item[key as string] = make()
    return item
  }
  return {
    ...eachItem(items, add, key === undefined ? add : shortcut),
    undo: removeField(path, { prune: true }),
    isAdd: true,
  }
}

/** A rename within one object. */
const renaming = (source: string[], target: string[]): Visitor | undefined => {
  const [from, to] = [simpleKey(source), simpleKey(target)]
  if (from === undefined || to === undefined) return
  return (item) => {
    const value = item[from]
    if (value === undefined) return item
    const rest = omit(item, from)
    rest[to] = value
    return rest
  }
}

const move = (from: AnyPath, to: AnyPath, options?: Taking): Edit => {
  const [items, source] = split('rename', from)
  const [others, target] = split('rename', to)
  if (items.join('.') !== others.join('.')) {
    mistake('rename() needs two paths that are the same up to their last *. Use a recipe.')
  }
  let moving: unknown
  const take = taking(source, { ...options, onTake: (value) => (moving = value) })
  const place = placing(target, () => moving, 'overwrite')
  const moveField: Visitor = (item, trail) => {
    moving = undefined
    const rest = take(item, trail)
    const isDone = moving === undefined || place(rest, trail)
    // The chain lives on, and must not hold a user's data.
    moving = undefined
    if (isDone) return rest
    trail.push(...target)
    throw new TypeError('There is no object to move the value into.')
  }
  return eachItem(items, moveField, renaming(source, target))
}

export const renameField = (from: AnyPath, to: AnyPath): Edit => ({
  ...move(from, to),
  undo: move(to, from, { prune: true }),
  follow(keys, part) {
    const source = [...part, ...keysOf(from)]
    if (!startsWith(keys, source)) return
    const target = [...part, ...keysOf(to)].map((key, i) =>
      key === '*' ? (keys[i] as string) : key,
    )
    return [...target, ...keys.slice(source.length)]
  },
})

export const convertField = (path: AnyPath, convert: (value: unknown) => unknown): Edit => {
  const keys = keysOf(path)
  const last = keys.pop() ?? mistake('convert() needs a path. For the whole state, use replace().')
  const isOdd = isInherited(last)
  const convertAt = (parent: Fields, trail: Trail, name?: string): Fields => {
    const key = name ?? last
    const value = isOdd ? get(parent, key) : parent[key]
    if (value === undefined) return parent
    try {
      const next = convert(value)
      // The key is an own one, so assigning to `__proto__` is safe here.
      parent[key] = typeof next === 'object' ? accept(next, 'convert') : next
    } catch (cause) {
      trail.push(key)
      throw cause
    }
    return parent
  }
  const convertEach: Visitor = (parent, trail) => {
    const names = Object.keys(parent)
    for (let i = 0; i < names.length; i++) convertAt(parent, trail, names[i])
    return parent
  }
  return eachItem(keys, last === '*' ? convertEach : convertAt)
}
