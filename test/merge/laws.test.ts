import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { clean, frozen, join, viaJson } from './helpers'
import { anyHistory, isBranch, RUNS, separateHistory } from './histories'

const winner = fc.constantFrom('ours', 'theirs')

const holds = (law, histories = anyHistory) => fc.assert(fc.property(histories, winner, law), RUNS)

// `toEqual` takes a field named `constructor` for the object's class, so states are compared as text.
const sorted = (_, value) =>
  isBranch(value) && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)))
    : value
const textOf = (value) => JSON.stringify(value, sorted)
const expectSame = (actual, expected) => {
  expect(textOf(actual)).toBe(textOf(expected))
}

/** Each plain value with the keys that lead to it. An item's position is no part of that. */
const leavesOf = (value, path = '') =>
  isBranch(value)
    ? Object.entries(value).flatMap(([key, inner]) =>
        leavesOf(inner, `${path}.${Array.isArray(value) ? '*' : key}`),
      )
    : [`${path}=${JSON.stringify(value)}`]

const count = (list, wanted) => list.filter((each) => each === wanted).length

test('M1 an unchanged side gives the other side', () => {
  holds(([base, side], wins) => {
    expectSame(join(base, side, viaJson(base), wins), clean(side))
    expectSame(join(base, viaJson(base), side, wins), clean(side))
  })
})

test('M1 the same changes on both sides are made once', () => {
  holds(([base, side], wins) => expectSame(join(base, side, viaJson(side), wins), clean(side)))
})

const hasTwins = (value) =>
  isBranch(value) &&
  ((Array.isArray(value) && new Set(value.map(textOf)).size < value.length) ||
    Object.values(value).some(hasTwins))

test('M1 merging again changes nothing', () => {
  holds(([base, ours, theirs], wins) => {
    // If one side takes out an item and the other adds its equal, the result looks like the base.
    fc.pre(![base, ours, theirs].some(hasTwins))
    const { state } = join(base, ours, theirs, wins)
    expectSame(join(base, state, theirs).state, state)
  })
})

test('M1 nothing is invented', () => {
  holds(([base, ours, theirs], wins) => {
    const known = [...leavesOf(ours), ...leavesOf(theirs)]
    const { state } = join(base, ours, theirs, wins)
    expect(leavesOf(state).filter((leaf) => !known.includes(leaf))).toEqual([])
  })
})

test('M1 the inputs are left alone', () => {
  holds((history, wins) => {
    const before = JSON.stringify(history)
    const result = join(...history, wins)
    expect(JSON.stringify(history)).toBe(before)
    // A write to a frozen input would throw, which a merge takes for a conflict.
    expectSame(join(...frozen(history), wins), result)
  })
})

test('M2 where nothing conflicts, it does not matter who would win', () => {
  holds((history) => {
    const result = join(...history, 'ours')
    if (!result.conflicts.length) expectSame(join(...history, 'theirs'), result)
  })
})

describe('M1 nothing is doubled', () => {
  const lists = (item) => fc.tuple(...[0, 1, 2].map(() => fc.array(item, { maxLength: 5 })))

  test('a value is there no more often than on one of the sides', () => {
    holds(
      ([base, ours, theirs], wins) => {
        const { state } = join(base, ours, theirs, wins)
        for (const item of state) {
          const most = Math.max(count(ours, item), count(theirs, item))
          expect(count(state, item)).toBeLessThanOrEqual(most)
        }
      },
      lists(fc.nat(4)),
    )
  })

  test('nor is an id', () => {
    const idsOf = (items) => items.map(({ id }) => id)
    holds(
      ([base, ours, theirs], wins) => {
        const ids = idsOf(join(base, ours, theirs, wins).state)
        for (const id of ids) {
          const most = Math.max(count(idsOf(ours), id), count(idsOf(theirs), id))
          expect(count(ids, id)).toBeLessThanOrEqual(most)
        }
      },
      lists(fc.record({ id: fc.nat(7), text: fc.nat(1) })),
    )
  })

  test('a pair stays a pair, and each half is what a side has there', () => {
    const pair = fc.tuple(fc.nat(3), fc.nat(3))
    holds(
      ([base, ours, theirs], wins) => {
        const { state } = join(base, ours, theirs, wins)
        expect(state).toHaveLength(2)
        for (const i of [0, 1]) expect([ours[i], theirs[i]]).toContain(state[i])
      },
      fc.tuple(pair, pair, pair),
    )
  })
})

describe('M1 changes to different places both survive', () => {
  const entriesOf = (items) => items.map(({ id, text }) => [id, text])
  const byText = (a, b) => textOf(a).localeCompare(textOf(b))
  // Where two sides add at one place, no order is the right one.
  const containers = {
    'a dictionary': [(items) => Object.fromEntries(entriesOf(items)), (state) => state],
    'a list with ids': [(items) => items, (state) => state.toSorted(byText)],
    'a list of texts': [(items) => items.map(({ text }) => text), (state) => state.toSorted()],
    'a list with no ids': [
      (items) => items.map(({ text }) => ({ text })),
      (state) => state.toSorted(byText),
    ],
  }

  test.each(Object.entries(containers))('in %s', (_, [make, inAnyOrder]) => {
    holds(({ as }, wins) => {
      const sides = [as(), as('ours'), as('theirs')].map((items) => ({ list: make(items) }))
      const { state, conflicts } = join(...sides, wins)
      expect(conflicts).toEqual([])
      expect(inAnyOrder(state.list)).toEqual(inAnyOrder(make(as('ours', 'theirs'))))
    }, separateHistory)
  })

  test("and each side's items keep their order", () => {
    holds(({ as }, wins) => {
      const idsOf = (items) => items.map(({ id }) => id)
      const merged = idsOf(join(as(), as('ours'), as('theirs'), wins).state)
      for (const side of [idsOf(as('ours')), idsOf(as('theirs'))]) {
        const shared = side.filter((id) => merged.includes(id))
        expect(merged.filter((id) => side.includes(id))).toEqual(shared)
      }
    }, separateHistory)
  })
})
