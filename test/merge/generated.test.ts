import { expect, test } from 'vitest'
import { baseFor } from '../../src/merge/generated'
import { withOurIds } from '../../src/merge/generatedIds'
import { merge } from '../../src/merge/merge'

/** Merges two sides that each ran `upgrade` for themselves, and then made their own change. */
const joinUpgraded = (upgrade, changeOurs, changeTheirs) => {
  const [ours, work, ...upgraded] = [1, 2, 3, 4].map(upgrade)
  changeOurs(ours)
  changeTheirs(work)
  const [theirs, ...bases] = withOurIds(ours, work, upgraded)
  const conflicts = []
  const choose = (conflict) => conflicts.push(conflict.path) && conflict.ours
  const sides = [ours, baseFor(ours, ...bases), theirs, baseFor(theirs, ...bases)]
  return { state: merge(sides, { choose }), conflicts }
}

const nothing = () => {}
const withIds = (run) => ['a', 'b', 'c'].map((text) => ({ id: `${text}${run}`, text }))

test('M1 a base that upgrades alike twice is taken as it is', () => {
  const base = { list: [{ id: 1 }] }
  expect(baseFor({ list: [] }, base, structuredClone(base))).toBe(base)
})

test('M1 a generated value is no change, and the field beside it is one', () => {
  const upgrade = (run) => ({ device: { id: run, name: 'old' } })
  const rename = ({ device }) => Object.assign(device, { name: 'new' })
  expect(joinUpgraded(upgrade, nothing, rename)).toEqual({
    state: { device: { id: 1, name: 'new' } },
    conflicts: [],
  })
})

test.each([
  ['an addition', (list) => list.unshift({ id: 'n', text: 'n' }), 'n:n a1:a b1:b c1:c'],
  ['a deletion', (list) => list.shift(), 'b1:b c1:c'],
  ['a move', (list) => list.reverse(), 'c1:c b1:b a1:a'],
  ['an edit', (list) => Object.assign(list[1], { text: 'B' }), 'a1:a b1:B c1:c'],
])('M1 items with generated ids are not doubled by %s', (_, change, expected) => {
  const { state, conflicts } = joinUpgraded(withIds, nothing, change)
  expect(state.map(({ id, text }) => `${id}:${text}`).join(' ')).toBe(expected)
  expect(conflicts).toEqual([])
})

test('M1 both sides change a list with generated ids', () => {
  const { state, conflicts } = joinUpgraded(
    withIds,
    (list) => list.shift(),
    (list) => list.push({ id: 'n', text: 'n' }),
  )
  expect([state.map(({ id }) => id), conflicts]).toEqual([['b1', 'c1', 'n'], []])
})

test('M1 a dictionary with generated keys keeps our keys', () => {
  const upgrade = (run) => ({ byId: Object.fromEntries(withIds(run).map((x) => [x.id, x])) })
  const add = ({ byId }) => Object.assign(byId, { n: { id: 'n', text: 'n' } })
  const keysAfter = (...changes) => {
    const { state, conflicts } = joinUpgraded(upgrade, ...changes)
    return [Object.keys(state.byId).join(' '), conflicts]
  }
  expect(keysAfter(nothing, nothing)).toEqual(['a1 b1 c1', []])
  expect(keysAfter(nothing, add)).toEqual(['a1 b1 c1 n', []])
  expect(keysAfter(add, add)).toEqual(['a1 b1 c1 n', []])
})

test('M1 generated ids still name their items in a normalized state', () => {
  const upgrade = (run) => ({
    ids: withIds(run).map(({ id }) => id),
    entities: Object.fromEntries(withIds(run).map((item) => [item.id, item])),
  })
  const add = ({ ids, entities }) => {
    ids.push('n')
    entities.n = { id: 'n', text: 'n' }
  }
  const { state } = joinUpgraded(upgrade, nothing, add)
  expect(state.ids.map((id) => state.entities[id]?.text)).toEqual(['a', 'b', 'c', 'n'])
})
