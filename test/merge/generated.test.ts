import { expect, test, vi } from 'vitest'
import { baseFor } from '../../src/merge/generated'
import { merge } from '../../src/merge/merge'

/** Merges two sides that each ran `upgrade` for themselves, and then made their own change. */
const joinUpgraded = (upgrade, changeOurs, changeTheirs) => {
  const [ours, theirs, ...bases] = [1, 2, 3, 4].map(upgrade)
  changeOurs(ours)
  changeTheirs(theirs)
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

test.each([
  [
    'a dictionary with generated keys',
    (run) => Object.fromEntries(withIds(run).map((x) => [x.id, x])),
  ],
  ['a list of generated ids', (run) => withIds(run).map(({ id }) => id)],
])('M1 %s is known as unchanged, and a change to it cannot be matched', (_, upgrade) => {
  const [side, ...bases] = [1, 2, 3].map(upgrade)
  const onUnmatched = vi.fn()
  expect([baseFor(side, ...bases, onUnmatched), onUnmatched.mock.calls]).toEqual([side, []])
  side[3] = 'new'
  baseFor(side, ...bases, onUnmatched)
  expect(onUnmatched).toHaveBeenCalled()
})
