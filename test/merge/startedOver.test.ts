import { expect, test } from 'vitest'
import { areTwoLogins, hasStartedOver } from '../../src/merge/startedOver'

const defaults = { user: { name: '' }, notes: [], theme: 'light' }
const base = { ...defaults, user: { name: 'first' }, notes: [{ id: 1 }, { id: 2 }] }

test.each([
  ['a logout', defaults],
  ['another account', { ...defaults, user: { name: 'second' }, notes: [{ id: 3 }] }],
  ['a state of another shape', { user: null, notes: null }],
])('M2 %s has let go of all that the user had', (_, side) => {
  expect(hasStartedOver(side, base, defaults)).toBe(true)
})

test.each([
  ['no change', base],
  ['a new name', { ...base, user: { name: 'second' } }],
  ['an emptied list', { ...base, notes: [] }],
  ['a new name, with one item left', { ...defaults, notes: [{ id: 2, text: 'edited' }] }],
])('M2 %s has not', (_, side) => {
  expect(hasStartedOver(side, base, defaults)).toBe(false)
})

test('M2 a user who had only settings, or nothing, has not started over', () => {
  expect(hasStartedOver(defaults, { ...defaults, theme: 'dark' }, defaults)).toBe(false)
  expect(hasStartedOver(base, defaults, defaults)).toBe(false)
})

const stateOf = (account, ...notes) => ({ ...account, notes })

test.each([
  [{ user: null }, (id) => ({ user: id })],
  [{ user: null }, (id) => ({ user: { id } })],
  [{ userId: 0 }, (userId) => ({ userId })],
  [{}, (id) => ({ user_id: id })],
])('M2 a number names an account, with the defaults %j', (nobody, account) => {
  const empty = stateOf(nobody)
  const [first, second] = [stateOf(account(1), 'a'), stateOf(account(2), 'b')]
  expect(areTwoLogins(first, second, empty, empty)).toBe(true)
  expect(hasStartedOver(second, first, empty)).toBe(true)
})

test('M2 a count names no account', () => {
  const empty = stateOf({ paid: 0 })
  const [first, second] = [stateOf({ paid: 1 }, 'a'), stateOf({ paid: 2 }, 'b')]
  expect(areTwoLogins(first, second, empty, empty)).toBe(false)
  expect(hasStartedOver(second, first, empty)).toBe(false)
})
