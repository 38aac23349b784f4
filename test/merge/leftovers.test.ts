import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  addMark,
  carryAlong,
  Leftover,
  markMissing,
  noteOf,
  putBack,
  unmark,
} from '../../src/leftovers/leftovers'
import { frozen, viaJson } from './helpers'
import { anyHistory, RUNS } from './histories'

/** What is saved for `state`, by a store that holds `known` of the stored `whole`. */
const saved = (whole, known, state) => {
  const marked = markMissing(frozen(whole), frozen(known), (value) => new Leftover(value))
  return unmark(carryAlong(marked, known, frozen(state)), state)
}

const [a, b, c] = ['a', 'b', 'c'].map((text) => ({ text }))

test('V3 with no leftovers, what is saved is the state itself', () => {
  const law = ([base, state]) => saved(viaJson(base), base, state) === state
  fc.assert(fc.property(anyHistory, law), RUNS)
})

test('V3 a leftover is added to the state, and changes nothing in it', () => {
  const law = ([base, state]) => {
    const { extra, ...rest } = saved({ ...base, extra: 1 }, base, state)
    expect(extra).toBe(1)
    expect(Object.keys(rest).sort()).toEqual(Object.keys(state).sort())
    for (const key of Object.keys(state)) expect(rest[key]).toBe(state[key])
  }
  fc.assert(fc.property(anyHistory, law), RUNS)
})

test('V3 whatever happens to a list, refused items stay, and fields stay with their items', () => {
  // As in a store, an item that has not changed is the same object.
  const items = [0, 1, 2, 3, 4, 5].map((id) => ({ id }))
  const stored = fc.shuffledSubarray([...items.slice(0, 4), 'bad', 'worse'])
  const law = (list, next, editedId) => {
    const known = list.filter((item) => item.id !== undefined)
    const pinned = (item) =>
      known.some(({ id }) => id === item.id) ? { ...item, pin: item.id } : item
    const state = next.map((item) => (item.id === editedId ? { ...item, isDone: true } : item))
    const result = saved(list.map(pinned), known, state)
    const textsOf = (all) => all.filter((item) => typeof item === 'string').sort()
    expect(result.filter((item) => item.id !== undefined)).toEqual(state.map(pinned))
    expect(textsOf(result)).toEqual(textsOf(list))
  }
  fc.assert(fc.property(stored, fc.shuffledSubarray(items), fc.nat(6), law), RUNS)
})

test('V3 a refused value stays until the user replaces it', () => {
  const [whole, known] = [{ size: 'big' }, { size: 10 }]
  expect(saved(whole, known, { size: 10, name: 'x' })).toEqual({ size: 'big', name: 'x' })
  expect(saved(whole, known, { size: 11 })).toEqual({ size: 11 })
})

test('V3 a refused item keeps its place while the list changes', () => {
  expect(saved([a, 7, b], [a, b], [c, a, b])).toEqual([c, a, 7, b])
  expect(saved([a, 7, b], [a, b], [b, c])).toEqual([7, b, c])
})

test('V3 a refused item gives way to a new one with its id', () => {
  const [refused, fresh] = [1, 'one'].map((text) => ({ id: 1, text }))
  expect(saved([refused], [], [fresh])).toEqual([fresh])
})

test("V3 an item's field follows that item, and goes with it", () => {
  const pinned = { ...a, pin: 1 }
  expect(saved([pinned, b], [a, b], [b, a])).toEqual([b, pinned])
  expect(saved([pinned, b], [a, b], [{ text: 'A' }, b])).toEqual([{ text: 'A', pin: 1 }, b])
  expect(saved([pinned, b], [a, b], [b])).toEqual([b])
})

test('V3 a field does not pass to an item with another id', () => {
  expect(saved([{ id: 1, pin: 1 }], [{ id: 1 }], [{ id: 2 }])).toEqual([{ id: 2 }])
})

test('I3 a leftover named __proto__ is data', () => {
  const whole = JSON.parse('{"n":0,"__proto__":{"a":1}}')
  expect(JSON.stringify(saved(whole, { n: 0 }, { n: 1 }))).toBe('{"n":1,"__proto__":{"a":1}}')
})

test("V3 leftovers return to their places in a schema's output, and each is noted", () => {
  const input = { list: [7, { text: 'a', pin: 1 }], size: 'big' }
  const output = { list: [a], size: 10 }
  const marks = new Map()
  addMark(marks, ['list', '0'], new Leftover(7, 1))
  addMark(marks, ['list', '1', 'pin'], new Leftover(1, 2, true))
  addMark(marks, ['size'], new Leftover('big', 3))
  const notes = []
  const stored = unmark(putBack(output, input, marks), output, (...found) => {
    notes.push(noteOf(...found))
  })
  expect(stored).toEqual(input)
  expect(notes).toEqual([
    [['list', '0'], 1],
    [['list', '*', 'pin'], 2],
    [['size'], 3, 10],
  ])
})

test('V3 a refused item goes last in a list whose length the schema or `ensure` has changed', () => {
  const marks = new Map()
  addMark(marks, ['0'], new Leftover(7))
  for (const output of [[b], [a, b, c]])
    expect(unmark(putBack(output, [7, a, b], marks), output)).toEqual([...output, 7])
})
