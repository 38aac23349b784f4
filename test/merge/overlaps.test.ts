import { expect, test } from 'vitest'
import { merge } from '../../src/merge/merge'
import { overlaps } from '../../src/merge/overlaps'

test.each([
  ['a number, changed alike', 1, 2, 2, true],
  ['a number that both have added', undefined, 1, 1, true],
  ['a number that both have counted down and removed', 1, undefined, undefined, true],
  ['a number that one side has changed', 1, 1, 2, false],
  ['a text, changed alike', 'a', 'b', 'b', false],
  ['a list that both have added to', [1, 2], [0, 1, 2], [1, 3, 2], false],
  ['a list that one has sorted and the other added to', [2, 1], [1, 2], [2, 1, 3], true],
  ['a Set, which is one value', new Set([1]), new Set([1, 2]), new Set([1, 3]), true],
])('M2 %s', (_, base, ours, theirs, isConflict) => {
  const paths = []
  const sides = [ours, base, theirs, base].map((value) => ({ value }))
  merge(sides, { overlaps, choose: ({ path }) => paths.push(path) })
  expect(paths.length > 0).toBe(isConflict)
})
