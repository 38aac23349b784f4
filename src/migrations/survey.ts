import { get } from '../common/data'
import { fail } from '../common/errors'
import type { History, Mark, StoredRecord } from '../common/record'
import type { Chain, Nest, PendingStep, Step } from './chain'

/** How a record stands to a chain. */
export interface Survey {
  pending: PendingStep[]
  /** The `add`s of `compatible` steps, for what a release without those steps has made since. */
  repeated: PendingStep[]
  /** The record's version and history once those steps have run. */
  version: number
  history: History
  /** Whether it has `compatible` steps that the chain lacks. */
  ahead: boolean
  /** Whether its history changes even if no step is pending. */
  isOutdated: boolean
  forbidsBackup: boolean
}

type Stored = Pick<StoredRecord, 'version' | 'persist'> & { stamp?: Partial<History> }

const markOf = ({ name, version, compatible }: Step): Mark =>
  compatible ? [name, version, true] : [name, version]

export const versionOf = ({ from, steps }: History): number =>
  Math.max(from, ...steps.map((mark) => mark[1]))

const addsOf = (step: Step): Step => ({
  ...step,
  changes: step.changes.filter((change) => 'isAdd' in change),
})

/** The stored version. One that is missing or -1 is older than all others, and so is 0 without `adopt`. */
export const storedVersion = ({ adopted }: Chain, { version }: Stored): number | undefined =>
  !adopted && (version ?? -1) === -1 ? 0 : version

/** The record's version and history, as they would be had no withdrawn step ever existed. */
const historyOf = (chain: Chain, record: Stored) => {
  const version = storedVersion(chain, record) ?? -1
  const { from = version, steps: all = [] } = record.stamp ?? {}
  if (![version, from, ...all.map((mark) => mark[1])].every(Number.isFinite)) fail('corrupt')
  const steps = all.filter(([name]) => !chain.withdrawn.includes(name))
  const isWithdrawn = steps.length < all.length
  return { from, steps, isWithdrawn, version: isWithdrawn ? versionOf({ from, steps }) : version }
}

/** Surveys the chain's own steps, apart from those that it nests. */
const surveyOwn = (chain: Chain, record: Stored, keys: string[], prefix: string): Survey => {
  const { from, adopted } = chain
  const had = historyOf(chain, record)
  const marks = chain.steps.map(markOf)
  // Above `from`, a step is known by its name. Below it, the name may have been used again since.
  const applied = had.steps.filter((mark) => mark[1] > from)
  const own = chain.steps.filter((step) => step.version > had.from)
  const known = new Set(own.map((step) => step.name))
  const unknown = applied.filter(([name]) => !known.has(name))
  const history: History = { from, steps: [...marks, ...unknown] }
  if (unknown.length) history.lacked = unknown.map(([name]) => name)

  const [name, version] = unknown.find((mark) => !mark[2]) ?? []
  if (name !== undefined) {
    const step = prefix + name
    fail('newer', { step, topic: 'unknown-step' }, `Step "${step}" (version ${version})`)
  }
  if (had.version > Math.max(versionOf(history), versionOf(had)) || had.from > chain.version)
    fail('newer')
  if (had.version < from && !adopted) fail('too-old')

  const done = new Set(applied.map(([name]) => name))
  const older = had.version < from && adopted ? adopted.pending(had.version, record.persist) : []
  const pending = [...older, ...own.filter((step) => !done.has(step.name))]
  const lacked = chain.steps.filter((step) => record.stamp?.lacked?.includes(step.name))
  const placed = (step: Step): PendingStep => ({ ...step, name: prefix + step.name, keys, chain })
  return {
    pending: pending.map(placed),
    repeated: lacked.map(addsOf).map(placed),
    version: versionOf(history),
    history,
    ahead: unknown.length > 0,
    isOutdated: had.isWithdrawn || lacked.length > 0,
    forbidsBackup: pending.some((step) => step.backup === false),
  }
}

/**
 * The parts to survey. One that the chain does not nest is a newer release's, unless the record is
 * older than the chain: then a later release has retired it.
 */
const nestsOf = (chain: Chain, record: Stored, keys: string[]): Nest[] => {
  const isOlder = historyOf(chain, record).version < chain.version
  const others = Object.entries((!isOlder && record.stamp?.nested) || {})
    .filter(([name]) => chain.nests.every((nest) => nest.name !== name))
    .map(([name, { from }]) => ({
      name,
      keys,
      chain: { ...chain, from, version: from, steps: [], nests: [] },
    }))
  return [...chain.nests, ...others]
}

/** Compares a record's stamp with a chain. Fails as `newer`, `too-old` or `corrupt`. */
export const survey = (chain: Chain, record: Stored, keys: string[] = [], prefix = ''): Survey => {
  const result = surveyOwn(chain, record, keys, prefix)
  for (const nest of nestsOf(chain, record, keys)) {
    const part = get(record.stamp?.nested, nest.name) as History | undefined
    const inner = survey(
      nest.chain,
      { version: part ? versionOf(part) : nest.chain.from, stamp: part },
      [...keys, ...nest.keys],
      `${prefix}${nest.name}/`,
    )
    result.pending.push(...inner.pending)
    result.repeated.push(...inner.repeated)
    result.ahead ||= inner.ahead
    result.isOutdated ||= inner.isOutdated
    result.forbidsBackup ||= inner.forbidsBackup
    result.history.nested = { ...result.history.nested, [nest.name]: inner.history }
  }
  return result
}
