import { expect, test } from 'vitest'
import { playBatch, shrinkFailure } from './batch'

// `npm run simulate` plays many more. Its histories start at seed 1, so these are others.
const batch = { seed: 0, count: 1000 }

test('K1-K10 S1 F1 F3-F5 no history of faults loses data outside the limits', async () => {
  const { failed } = await playBatch(batch)
  if (failed) await shrinkFailure(batch)
  expect(failed).toBe(0)
})

test('the oracle fails the plain hosts on such histories', async () => {
  const { checks } = await playBatch({ ...batch, count: 500, plain: true })
  for (const check of ['lost', 'step', 'version']) {
    expect(checks[check], check).toBeGreaterThan(0)
  }
})
