import fc from 'fast-check'
import { FIELDS } from './releases'
import { STORAGES } from './storages'

const weighted = (...choices) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })))

const often = (usual, weight, ...others) => fc.constantFrom(...Array(weight).fill(usual), ...others)

const record = (fields) => fc.record(fields, { noNullPrototype: true })

/** What follows an event: all that it set off, or only so many milliseconds of that. */
const pause = often('settle', 12, 'none', 'none', 0, 1, 2, 3, 5, 8, 13, 150)

const event = (type, fields = {}) => record({ type: fc.constant(type), ...fields, pause })

const tab = fc.nat(1)

const deploy = often(
  'same',
  3,
  ...['upgrade', 'upgrade', 'skip a version', 'rollback', 'rollback', 'rollback'],
  ...['broken', 'broken', 'fixed', 'fixed', 'too strict'],
)

const edit = event('edit', {
  tab,
  kind: often('add', 2, 'change', 'delete'),
  field: often('notes', 1, ...FIELDS),
  nth: fc.nat(5),
  flush: often(true, 2, false),
})

const fault = event('fault', {
  kind: fc.constantFrom('failed read', 'slow read', 'empty read', 'failed write'),
  skip: often(0, 4, 1, 2, 3, 4, 6),
  count: often(1, 3, 2, 3, 8),
})

const editsAndReleases = (crashAt) => [
  [18, event('start', { tab, deploy, crashAt })],
  [30, edit],
  [2, event('search', { tab })],
  [2, event('checkout', { tab })],
  [2, event('logout', { tab, isHandedOver: fc.boolean() })],
  [2, event('reset', { tab, isHandedOver: fc.boolean() })],
  [1, event('flush', { tab })],
  [2, event('retry', { tab })],
  [1, event('restore', { tab, nth: fc.nat(2) })],
  [2, event('days', { days: fc.constantFrom(31, 31, 12, 91) })],
  [1, event('month of use', { tab })],
]

const storageFaults = [
  [2, event('crash', { tab, afterCalls: fc.nat(6) })],
  [8, fault],
  [2, event('cut', { percent: fc.integer({ min: 1, max: 99 }) })],
  [2, event('fill', { room: fc.constantFrom(0, 60, 300, 800) })],
  [4, event('heal')],
]

const eventsOf = (choices) =>
  fc.array(weighted(...choices), { minLength: 4, maxLength: 24, size: 'max' })

/** Leaves out what makes no sense together. */
const coherent = (setup) => {
  const { isForOneTab, hasOneKey } = STORAGES[setup.storage]
  return {
    ...setup,
    tabs: isForOneTab ? 1 : setup.tabs,
    source: hasOneKey ? undefined : setup.source,
    schema: setup.schema && setup.chain,
    // A store that is merged value by value keeps its total right with `ensure`, which needs a chain.
    hasTotal: setup.hasTotal && (setup.chain || !(setup.sync || setup.reconcile)),
  }
}

const setup = record({
  host: fc.constantFrom('zustand', 'redux'),
  isAsync: fc.boolean(),
  storage: often('ordinary', 17, ...Object.keys(STORAGES)),
  tabs: fc.constantFrom(1, 2),
  /** Milliseconds that a message between tabs takes. */
  newsDelay: often(0, 2, 1, 4),
  firstVersion: fc.constantFrom(0, 0, 1, 2, 3),
  /** `migrations`, or else the host's own `version` and `migrate`. */
  chain: often(true, 2, false),
  schema: fc.boolean(),
  /** How many people log in. With none, the app has no login. */
  accounts: fc.constantFrom(0, 1, 2, 2),
  hasTotal: fc.boolean(),
  sync: fc.boolean(),
  saveEvery: often(false, 3, true),
  reconcile: often(undefined, 4, 'merge', 'own'),
  backups: often(undefined, 7, false),
  invalidate: often(undefined, 9, 'tag', 'paths', 'maxAge'),
  source: often(undefined, 6, 'move', 'pick'),
  /** Whether the user has data, of version 0, before the history begins. */
  seeded: often(true, 3, false),
}).map(coherent)

export const history = record({
  setup,
  // A storage fault meets other calls on the plain host, so half of the histories have none.
  events: fc.oneof(
    eventsOf(editsAndReleases(fc.constant(undefined))),
    eventsOf([...editsAndReleases(often(undefined, 60, ...Array(24).keys())), ...storageFaults]),
  ),
})
