import fc from 'fast-check'
import { expect, test } from 'vitest'
import { share } from '../../src/merge/share'
import { frozen, viaJson } from './helpers'

test('F4 the result is the next state, and is the own one where the two are alike', () => {
  const law = (own, next) => {
    const [a, b] = [own, next].map(viaJson)
    expect(share(frozen(a), frozen(b))).toEqual(b)
    expect(share(a, viaJson(a))).toBe(a)
  }
  fc.assert(fc.property(fc.jsonValue(), fc.jsonValue(), law))
})

test('F4 an item that has only moved keeps its identity, and what JSON cannot hold', () => {
  const [a, b] = [1, 2].map((id) => ({ id, due: new Date(id), size: NaN, open() {} }))
  const next = share({ items: [a, b], n: 1 }, viaJson({ items: [b], n: 2 }))
  expect(next).toEqual({ items: [b], n: 2 })
  expect(next.items[0]).toBe(b)
})

test('F4 a Map that a reviver has made is compared by its entries', () => {
  const own = { tags: new Map([['a', 1]]) }
  expect(share(own, { tags: new Map([['a', 1]]) })).toBe(own)
  expect(share(own, { tags: new Map([['a', 2]]) }).tags.get('a')).toBe(2)
})
