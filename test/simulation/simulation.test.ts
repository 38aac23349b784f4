import { beforeAll, expect, test, vi } from 'vitest'
import { playBatch, shrinkFailure } from './batch'

// `npm run simulate` plays many more. Its histories start at seed 1, so these are others.
const batch = { seed: 0, numRuns: 400 }

let result
beforeAll(async () => {
  // redux-persist logs each fault.
  for (const level of ['log', 'error']) vi.spyOn(console, level).mockImplementation(() => {})
  result = await playBatch(batch)
}, 120_000)

test('H1 H2 K1-K12 M1-M3 no history fails either oracle outside the exceptions', async () => {
  if (result.failed) await shrinkFailure(batch)
  expect(result.failed).toBe(0)
})

test('the first oracle fails the plain hosts on such histories', () => {
  for (const check of ['lost', 'step', 'version']) {
    expect(result.plain.checks[check], check).toBeGreaterThan(0)
  }
})

test('the second oracle meets notes that only the host has kept', () => {
  expect(Math.max(...Object.values(result.besideHost.exceptions))).toBeGreaterThan(0)
})
