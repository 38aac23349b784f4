import fc from 'fast-check'
import { viaJson } from './helpers'

export const RUNS = { seed: 1, numRuns: 500 }

export const isBranch = (value) => typeof value === 'object' && value !== null

// Few keys, ids and values, so that the sides often meet, and items often repeat.
const key = fc.constantFrom('a', 'b', 'c', 'id', 'constructor', '__proto__')
const leaf = fc.constantFrom(null, 0, 1, 2, '', 'x', false)

const { value, fields } = fc.letrec((tie) => ({
  fields: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
  value: fc.oneof(
    { maxDepth: 3, depthSize: 'large' },
    leaf,
    tie('fields'),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.record({ id: fc.nat(5), a: tie('value') }), { maxLength: 4 }),
  ),
}))

const branchesOf = (state) =>
  isBranch(state) ? [state, ...Object.values(state).flatMap(branchesOf)] : []

const edit = fc.record({
  kind: fc.constantFrom('set', 'add', 'remove', 'move'),
  branch: fc.nat(),
  at: fc.nat(),
  key,
  value,
})

const editList = (list, { kind, at, value }) => {
  const i = at % (list.length || 1)
  if (kind === 'add') list.splice(at % (list.length + 1), 0, value)
  else if (kind === 'set') list[i] = value
  else if (kind === 'remove') list.splice(i, 1)
  else list.push(...list.splice(i, 1))
}

const edited = (base, edits) => {
  const state = viaJson(base)
  for (const each of viaJson(edits)) {
    const branches = branchesOf(state)
    const branch = branches[each.branch % branches.length]
    const field = { value: each.value, enumerable: true, configurable: true, writable: true }
    if (Array.isArray(branch)) editList(branch, each)
    else if (each.kind === 'remove') delete branch[each.key]
    else Object.defineProperty(branch, each.key, field)
  }
  return state
}

const edits = fc.array(edit, { maxLength: 4 })

/** A base of any shape, and two sides that each come from it by a few edits. */
export const anyHistory = fc
  .tuple(fields, edits, edits)
  .map(([base, ours, theirs]) => [viaJson(base), edited(base, ours), edited(base, theirs)])

/** What one side does to an item of the base, and whether it adds one after it. */
const fate = fc.record({
  owner: fc.constantFrom('ours', 'theirs'),
  action: fc.constantFrom('keep', 'keep', 'change', 'remove'),
  addedBy: fc.subarray(['ours', 'theirs']),
})

/**
 * Entries of which each is changed by one side at most. `as(...sides)` gives them with those sides'
 * changes, so the right merge is known without merging.
 */
export const separateHistory = fc.array(fate, { maxLength: 8 }).map((fates) => ({
  fates,
  as: (...sides) =>
    fates.flatMap(({ owner, action, addedBy }, i) => {
      const own = sides.includes(owner) ? action : 'keep'
      const added = addedBy.filter((side) => sides.includes(side))
      return [
        ...(own === 'remove' ? [] : [{ id: `old ${i}`, text: `${own} ${i}` }]),
        ...added.map((side) => ({ id: `${side} ${i}`, text: `${side} ${i}` })),
      ]
    }),
}))
