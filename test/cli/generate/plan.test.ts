// What is asked and what is refused, on shapes alone.
import { expect, test } from 'vitest'
import { objectShape, type Shape } from '../../../src/analysis/shapes/shape'
import { type AnswerFlags, answersIn } from '../../../src/cli/generate/answers'
import { planStep } from '../../../src/cli/generate/plan'

const [text, number, flag]: Shape[] = [{ type: 'string' }, { type: 'number' }, { type: 'boolean' }]
const object = (fields: Record<string, Shape>, ...optional: string[]) =>
  objectShape(Object.entries(fields), optional)
const list = (items: Shape): Shape => ({ type: 'list', items })
const orNull = (shape: Shape): Shape => ({ anyOf: [{ type: 'null' }, shape] })
const choice = (...values: string[]): Shape => ({ enum: values })

const plan = (
  before: Record<string, Shape>,
  after: Record<string, Shape>,
  flags: AnswerFlags = {},
) => {
  const [stored, today] = [object(before), object(after)]
  const gap = {
    released: stored,
    stored,
    today,
    noDefaults: [],
    filled: [],
    refused: [],
    demanded: [],
  }
  return planStep(gap, answersIn(flags))
}

test.each<[string, ...Parameters<typeof plan>]>([
  ['no stored field is called typo', { a: text }, { b: text }, { rename: ['typo=b'] }],
  ["the store's type has no field typo", { a: text }, { b: text }, { rename: ['a=typo'] }],
  ["a is still in the store's type", { a: text }, { a: text, b: text }, { rename: ['a=b'] }],
  ["a is still in the store's type", { a: text }, { a: text }, { remove: ['a'] }],
  ['records have b already', { a: text, b: text }, { b: text }, { rename: ['a=b'] }],
  ['another answer covers it', { a: text }, { b: text }, { rename: ['a=b'], remove: ['a'] }],
  [
    'into or out of a list',
    { a: text, l: list(object({ n: number })) },
    { l: list(object({ n: number, a: text })) },
    { rename: ['a=l.*.a'] },
  ],
  [
    'no object to move the value into',
    { a: text, u: orNull(object({ n: number })) },
    { u: orNull(object({ n: number, a: text })) },
    { rename: ['a=u.a'] },
  ],
  [
    'a.unit needs an answer too',
    { a: object({ n: number, unit: text }) },
    { a: number },
    { rename: ['a.n=a'] },
  ],
  ['each record has a already', { a: text }, { a: text }, { set: ['a="x"'] }],
  ['A string needs double quotes', {}, { a: text }, { set: ['a=x'] }],
  ['the value lacks n', {}, { a: object({ n: number }) }, { set: ['a={}'] }],
  ['the type has no field m', {}, { a: object({ n: number }) }, { set: ['a={"n":1,"m":2}'] }],
  ['takes "x", not "z"', { a: choice('x', 'y') }, { a: choice('x') }, { map: ['a:y=z'] }],
])('an answer is refused: %s', (reason, ...input) => {
  expect([...plan(...input).unused.values()]).toEqual([expect.stringContaining(reason)])
})

test('it assumes neither a rename nor a removal, however evident', () => {
  expect(plan({ a: text }, { look: object({ a: text }) })).toMatchObject({
    changes: [],
    questions: [{ path: 'a' }],
  })
  expect(plan({ a: text, b: text }, { b: text })).toMatchObject({
    changes: [],
    questions: [{ path: 'a' }],
  })
})

test('it offers a namesake first, then a field that takes the value, and none that a rename cannot reach', () => {
  const items = { l: list(object({ x: text })) }
  const after = {
    l: list(object({ x: text, y: text })),
    a: number,
    b: text,
    c: object({ name: text }),
  }
  const [{ options }] = plan({ name: text, ...items }, after).questions
  expect(options.map(({ answer }) => answer.text)).toEqual([
    'name=c.name',
    'name=b',
    'name=a',
    'name=c',
    'name',
    'name',
  ])
})

test('an object that a move does not empty is asked about, field by field', () => {
  const { changes, questions } = plan(
    { o: object({ a: text, b: text }) },
    { a: text },
    { rename: ['o.a=a'] },
  )
  expect([changes.map(({ kind }) => kind), questions.map(({ path }) => path)]).toEqual([
    ['rename'],
    ['o.b'],
  ])
})

test.each<[string, Shape, Shape]>([
  ['a string to a number', text, number],
  ['a string to some choices', text, choice('a', 'b')],
  ['a flag to some choices', flag, choice('on', 'off')],
  ['a list to one value', list(text), text],
  ['a value to a list of another type', number, list(flag)],
  ['a list to a dictionary', list(text), { type: 'object', items: text }],
])('%s is left for the developer to finish', (_, a, b) => {
  expect(plan({ a }, { a: b })).toMatchObject({
    questions: [],
    changes: [{ kind: 'convert', rest: 'unfinished' }],
  })
})
