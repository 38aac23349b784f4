import { merge } from '../../src/merge/merge'

/** Merges two histories of one base. `winner` takes each conflict, whose path is noted. */
export const join = (base, ours, theirs, winner = 'ours') => {
  const conflicts = []
  const choose = (conflict) => {
    conflicts.push(conflict.path)
    return conflict[winner]
  }
  return { state: merge([ours, base, theirs, base], { choose }), conflicts }
}

/** What `join` gives where nothing conflicts. */
export const clean = (state) => ({ state, conflicts: [] })

/** A copy that shares nothing with the original, as a stored state does. */
export const viaJson = (value) => JSON.parse(JSON.stringify(value))

export const frozen = (value) => {
  if (value && typeof value === 'object') Object.values(Object.freeze(value)).forEach(frozen)
  return value
}

export const nest = (depth, leaf) => {
  let value = leaf
  for (let level = 0; level < depth; level++) value = { next: value }
  return value
}
