import { clone, type Fields, get, isBranch, isPlain, put } from '../common/data'
import { fail, mistake } from '../common/errors'
import { type AnyPath, keysOf } from '../common/paths'
import { isThenable } from '../common/task'
import type { Edit } from './chain'

/**
 * Works on the value that holds a field. It may change that value in place, and returns it or its
 * replacement. `trail` leads to the value, and is only valid during the call.
 */
type Visitor = (value: Fields, trail: (string | number)[]) => Fields

const visit = (value: unknown, keys: string[], visitor: Visitor, trail: (string | number)[]) => {
  if (!isBranch(value)) return value
  const depth = trail.length
  const next = keys[depth]
  if (next === undefined) return visitor(value, trail)
  if (next === '*' && Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      trail[depth] = i
      value[i] = visit(value[i], keys, visitor, trail)
    }
  } else {
    for (const key of next === '*' ? Object.keys(value) : [next]) {
      const child = get(value, key)
      trail[depth] = key
      if (child !== undefined) put(value, key, visit(child, keys, visitor, trail))
    }
  }
  trail.length = depth
  return value
}

const edit = (keys: string[], visitor: Visitor): Edit => ({
  kind: 'fields',
  apply: (state) => visit(state, keys, visitor, []),
})

/** Splits a path after its last `*`: the keys to each item, and the keys to the field within it. */
const split = (change: string, path: AnyPath): [string[], string[]] => {
  const keys = keysOf(path)
  const end = keys.lastIndexOf('*') + 1
  if (end === keys.length) mistake(`${change}("${keys.join('.')}") must end in a field's name.`)
  return [keys.slice(0, end), keys.slice(end)]
}

/** `delete` would leave the object in the engine's slow form, for the store to keep. */
const omit = (fields: Fields, name: string): Fields => {
  const rest: Fields = {}
  for (const key of Object.keys(fields)) if (key !== name) put(rest, key, fields[key])
  return rest
}

/** Removes a field and, with `prune`, the objects that this leaves empty. */
const take = (value: Fields, keys: string[], prune: boolean, depth = 0): Fields => {
  const key = keys[depth] as string
  const child = get(value, key)
  if (depth === keys.length - 1) return isPlain(value) && key in value ? omit(value, key) : value
  if (!isBranch(child)) return value
  const wasEmpty = prune && !Object.keys(child).length
  const rest = take(child, keys, prune, depth + 1)
  if (prune && !wasEmpty && isPlain(value) && !Object.keys(rest).length) return omit(value, key)
  put(value, key, rest)
  return value
}

/** Sets a field, making the objects on the way. Says whether there was a place for it. */
const place = (item: Fields, keys: string[], value: unknown): boolean => {
  let parent: unknown = item
  for (let depth = 0; depth < keys.length - 1; depth++) {
    const key = keys[depth] as string
    if (isPlain(parent) && get(parent, key) === undefined) put(parent, key, {})
    parent = isBranch(parent) ? get(parent, key) : undefined
  }
  if (!isPlain(parent)) return false
  put(parent, keys[keys.length - 1] as string, value)
  return true
}

export const removeField = (path: AnyPath, prune = false): Edit => {
  const [items, keys] = split('remove', path)
  return edit(items, (item) => take(item, keys, prune))
}

export const addField = (path: AnyPath, value: unknown): Edit => {
  const [items, keys] = split('add', path)
  if (typeof value === 'function') mistake('add() takes a value. To compute one, use a recipe.')
  const add = edit(items, (item) => {
    if (keys.reduce(get, item) === undefined) place(item, keys, clone(value))
    return item
  })
  return { ...add, undo: removeField(path, true), isAdd: true }
}

const move = (from: AnyPath, to: AnyPath, prune: boolean): Edit => {
  const [items, source] = split('rename', from)
  const [others, target] = split('rename', to)
  if (items.join('.') !== others.join('.')) {
    mistake('rename() needs two paths that are the same up to their last *. Use a recipe.')
  }
  const parents = source.slice(0, -1)
  const name = source[parents.length] as string
  return edit(items, (item, trail) => {
    const parent = parents.reduce(get, item)
    const value = isPlain(parent) ? get(parent, name) : undefined
    if (value === undefined) return item
    const rest = take(item, source, prune)
    if (!place(rest, target, value)) {
      const cause = new TypeError('There is no object to move the value into.')
      fail('step-failed', { path: [...trail, ...target].join('.'), cause })
    }
    return rest
  })
}

export const renameField = (from: AnyPath, to: AnyPath): Edit => ({
  ...move(from, to, false),
  undo: move(to, from, true),
})

export const convertField = (path: AnyPath, convert: (value: unknown) => unknown): Edit => {
  const keys = keysOf(path)
  const last = keys.pop() ?? mistake('convert() needs a path. For the whole state, use replace().')
  const only = [last]
  return edit(keys, (parent, trail) => {
    for (const key of last === '*' ? Object.keys(parent) : only) {
      const value = get(parent, key)
      if (value === undefined) continue
      try {
        const next = convert(value)
        if (isThenable(next)) {
          next.then(undefined, () => {})
          throw new TypeError('convert() cannot wait. Use an async recipe.')
        }
        // A copy, since later changes work in place and this may be one of the app's constants.
        put(parent, key, clone(next))
      } catch (cause) {
        fail('step-failed', { path: [...trail, key].join('.'), cause })
      }
    }
    return parent
  })
}
