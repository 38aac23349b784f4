import fc from 'fast-check'
import { FIELDS } from './releases'

const weighted = (...choices) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })))

const often = (usual, weight, ...others) => fc.constantFrom(...Array(weight).fill(usual), ...others)

const record = (fields) => fc.record(fields, { noNullPrototype: true })

/** What follows an event: all that it set off, or only so many milliseconds of that. */
const pause = often('settle', 9, 'none', 'none', 0, 1, 2, 3, 5, 8, 13, 150)

const event = (type, fields = {}) => record({ type: fc.constant(type), ...fields, pause })

const tab = fc.nat(1)

const deploy = often(
  'same',
  3,
  ...['upgrade', 'upgrade', 'skip a version', 'rollback', 'rollback'],
  ...['broken', 'broken', 'fixed', 'fixed'],
)

const fault = event('fault', {
  kind: fc.constantFrom('failed read', 'slow read', 'empty read', 'failed write'),
  skip: often(0, 4, 1, 2, 3, 4, 6),
  count: often(1, 3, 2, 3, 8),
})

const events = weighted(
  [9, event('start', { tab, deploy, crashAt: often(undefined, 40, ...Array(16).keys()) })],
  [12, event('edit', { tab, field: fc.constantFrom(...FIELDS), flush: often(true, 2, false) })],
  [1, event('flush', { tab })],
  [1, event('retry', { tab })],
  [1, event('reset', { tab })],
  [1, event('crash', { tab, afterCalls: fc.nat(6) })],
  [4, fault],
  [1, event('cut', { percent: fc.integer({ min: 1, max: 99 }) })],
  [1, event('fill', { room: fc.constantFrom(0, 20, 150, 400) })],
  [2, event('heal')],
  [1, event('days', { days: fc.constantFrom(31, 31, 12) })],
)

const setup = record({
  tabs: fc.constantFrom(1, 2),
  firstVersion: fc.constantFrom(0, 0, 1, 2, 3),
  /** `migrations`, or else the host's own `version` and `migrate`. */
  chain: often(true, 2, false),
  sync: fc.boolean(),
  saveEvery: often(false, 2, true),
  reconcile: fc.boolean(),
  invalidate: often(undefined, 5, 'tag', 'paths', 'maxAge'),
  source: often(undefined, 4, 'move', 'pick'),
  /** Whether the user has data, of version 0, before the history begins. */
  seeded: often(true, 3, false),
})

export const history = record({
  host: fc.constantFrom('zustand', 'redux'),
  storage: fc.constantFrom('sync', 'async'),
  setup,
  events: fc.array(events, { minLength: 4, maxLength: 24, size: 'max' }),
})
