// Recipes that call the app's own helpers, which may be built on any copy of immer.
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { add, upgrade } from 'carryover'
import * as immer from 'immer'
import { describe, expect, test } from 'vitest'
import { chain, failed, type Loose, ok, tick } from './helpers'

const require = createRequire(import.meta.url)
const build = (name: string, file: string) =>
  require(join(dirname(require.resolve(`${name}/package.json`)), 'dist', file))

const start = () => ({ chart: { v: 1, axes: { x: 1 }, byId: new Map([[1, { n: 1 }]]) } })
const run = (...changes: Loose[]) => upgrade(chain().step('s', ...changes), { state: start() })
const upgraded = async (...changes: Loose[]) => structuredClone(ok(await run(...changes)).state)

describe.each([
  ['the same immer', immer],
  ['a second copy of it', build('immer', 'cjs/immer.cjs.development.js')],
])('S5 with %s', (_, { produce, current, original }) => {
  const helper = produce((chart: Loose) => void chart.v++)
  const chart = { ...start().chart, v: 2 }

  test.each<[string, Loose]>([
    ['the draft', (d: Loose) => (d.chart = helper(d.chart))],
    ['the old state', (d: Loose, old: Loose) => (d.chart = helper(old.chart))],
    ['current()', (d: Loose) => (d.chart = helper(current(d.chart)))],
    ['original()', (d: Loose) => (d.chart = helper(original(d.chart)))],
    ['a spread', (d: Loose) => (d.chart = helper({ ...d.chart }))],
    [
      'the draft, after an await',
      async (d: Loose) => tick().then(() => (d.chart = helper(d.chart))),
    ],
  ])('a helper may use produce on %s', async (_, recipe) => {
    expect(await upgraded(recipe)).toEqual({ chart })
    expect(await upgraded(recipe, add('chart.axes.y', 2))).toEqual({
      chart: { ...chart, axes: { x: 1, y: 2 } },
    })
  })

  test('a field change may write to what a helper has frozen in place', async () => {
    const recipe = (_: Loose, old: Loose) => void helper(old.chart)
    expect((await upgraded(recipe, add('*.axes.y', 2))).chart.axes).toEqual({ x: 1, y: 2 })
  })
})

test("S5 a recipe may write to a helper's result, as within produce", async () => {
  const state = await upgraded((d: Loose) => {
    d.chart = immer.produce(d.chart, (chart: Loose) => void chart.v++)
    d.chart.v++
  })
  expect(state.chart.v).toBe(3)
})

test('S5 no draft stays in a frozen object, or in an instance of a class', async () => {
  class Box {
    constructor(public held: unknown) {}
  }
  const state = await upgraded((d: Loose) => {
    d.frozen = Object.freeze({ axes: d.chart.axes, byId: d.chart.byId })
    d.box = new Box(d.chart.axes)
    d.chart.byId.get(1).n++
  })
  expect(state.frozen).toEqual({ axes: { x: 1 }, byId: new Map([[1, { n: 2 }]]) })
  expect(state.box.held).toEqual({ x: 1 })
})

test('S5 a part that is changed and put in two places is two objects', async () => {
  const recipe = (d: Loose) => {
    d.chart.axes.x++
    d.copy = d.chart.axes
  }
  expect(await upgraded(recipe, add('copy.y', 1))).toEqual({
    chart: { ...start().chart, axes: { x: 2 } },
    copy: { x: 2, y: 1 },
  })
})

describe.each([
  ['immer 9', build('immer-9', 'immer.cjs.production.min.js')],
  ['a minified immer', build('immer', 'cjs/immer.cjs.production.js')],
])('S5 %s, which cannot read the draft,', (_, { produce, current, original }) => {
  test.each<[string, Loose]>([
    ['original() of the root', (d: Loose) => (d.was = original(d)?.chart)],
    ['original() of a part', (d: Loose) => (d.was = original(d.chart.axes))],
    ['original() of a Map', (d: Loose) => (d.was = original(d.chart.byId))],
    ['a spread of original()', (d: Loose) => (d.was = { ...original(d.chart) })],
    ['current()', (d: Loose) => (d.was = current(d.chart))],
    ['produce()', (d: Loose) => (d.chart = produce(d.chart, (c: Loose) => void c.axes.x++))],
  ])('fails the step in %s', async (_, recipe) => {
    expect(failed(await run(recipe))).toMatchObject({ code: 'step-failed', step: 's' })
  })

  test('is named as the cause, and works on the old state', async () => {
    const error = failed(await run((d: Loose) => (d.v = original(d.chart).v)))
    expect(error.message).toMatch(/another immer.*`old`/)
    const recipe = (d: Loose, old: Loose) => {
      d.chart = produce(old.chart, (chart: Loose) => void chart.axes.x++)
    }
    expect((await upgraded(recipe)).chart.axes).toEqual({ x: 2 })
  })
})
