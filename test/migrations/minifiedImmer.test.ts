// `require` in production gives carryover a minified immer, behind whose drafts it cannot look.
import { upgrade } from 'carryover'
import { isDraft, produce } from 'immer'
import { expect, test, vi } from 'vitest'
import { chain, failed, frozen, type Loose, ok, tick } from './helpers'

vi.mock('immer', async () => {
  const { createRequire } = await import('node:module')
  const require = createRequire(import.meta.url)
  return { ...require(require.resolve('immer').replace('index.js', 'immer.cjs.production.js')) }
})

const state = frozen({ chart: { v: 1, axes: { x: 1 } }, list: [{ n: 1 }] })
const run = (recipe: Loose) => upgrade(chain().step('s', recipe), { state })

test('S5 no draft escapes a helper that uses produce', async () => {
  const result = await run(async (d: Loose) => {
    await tick()
    d.list[0].n++
    d.chart = produce(d.chart, (chart: Loose) => void chart.v++)
  })
  expect(ok(result).state).toEqual({ chart: { v: 2, axes: { x: 1 } }, list: [{ n: 2 }] })
  expect(isDraft(ok(result).state.chart.axes)).toBe(false)
})

test('S6 a returned object must be part of the draft', async () => {
  expect(ok(await run((d: Loose) => (d.chart.look ??= {}))).state.chart.look).toEqual({})
  expect(failed(await run((d: Loose) => ({ ...d }))).message).toMatch(/returned a new object/)
})
