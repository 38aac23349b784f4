import { beforeAll, expect, test, vi } from 'vitest'
import { playBatch, shrinkFailure } from './batch'
import { play } from './play'

// `npm run simulate` plays many more. Its histories start at seed 1, so these are others.
const batch = { seed: 0, numRuns: 400 }

let result
beforeAll(async () => {
  // redux-persist logs each fault.
  for (const level of ['log', 'error']) vi.spyOn(console, level).mockImplementation(() => {})
  result = await playBatch(batch)
}, 120_000)

test('H1 H2 K1-K12 M1-M4 no history fails either oracle outside the exceptions', async () => {
  if (result.failed) await shrinkFailure(batch)
  expect(result.failed).toBe(0)
})

test('the first oracle fails the plain hosts on such histories', () => {
  for (const check of ['lost', 'step', 'version']) {
    expect(result.plain.checks[check], check).toBeGreaterThan(0)
  }
})

const start = (deploy) => ({ type: 'start', tab: 0, deploy, pause: 'settle' })
const edit = (kind) => ({ type: 'edit', tab: 0, kind, field: 'notes', nth: 0, pause: 'settle' })

/** The checks that carryover fails in a history of one tab, with an option that the oracles do not excuse. */
const failedChecks = async (options, events) => {
  const app = { host: 'zustand', storage: 'ordinary', tabs: 1, firstVersion: 1, seeded: true }
  const { guarded, besideHost } = await play({ setup: { ...app, ...options }, events })
  return [...new Set([...guarded.failures, ...besideHost.failures].map(({ check }) => check))]
}

test.each([
  ['a new note', 'add', ['lost', 'worse']],
  ['a deletion', 'delete', ['back']],
])('the second oracle fails a recovery that drops %s', async (_, kind, checks) => {
  const events = [start('same'), start('rollback'), edit(kind)]
  expect(await failedChecks({}, events)).toEqual([])
  expect(await failedChecks({ reconcile: (recovered) => recovered }, events)).toEqual(checks)
})

test('the first oracle fails a total that a merge value by value has broken', async () => {
  const events = [start('broken'), edit('add')]
  const options = { chain: false, hasTotal: true }
  expect(await failedChecks(options, events)).toEqual([])
  expect(await failedChecks({ ...options, reconcile: 'merge' }, events)).toEqual(['total'])
})

test('the first oracle fails a merge of two accounts', async () => {
  const logout = { type: 'logout', tab: 0, isHandedOver: true, pause: 'settle' }
  const events = [start('broken'), logout, edit('add')]
  const options = { chain: true, accounts: 2 }
  expect(await failedChecks(options, events)).toEqual([])
  expect(await failedChecks({ ...options, reconcile: 'merge', hasOwner: false }, events)).toEqual([
    'mixed',
  ])
})
