import { get } from '../common/data'
import { fail } from '../common/errors'
import type { History, Mark, StoredRecord } from '../common/record'
import type { Chain, PendingStep } from './chain'

/** How a record stands to a chain. */
export interface Survey {
  pending: PendingStep[]
  /** The record's version and history once those steps have run. */
  version: number
  history: History
  /** Whether it has `compatible` steps that the chain lacks. */
  ahead: boolean
}

const idOf = ([name, version]: Mark): string => `${version} ${name}`

export const versionOf = ({ from, steps }: History): number =>
  Math.max(from, ...steps.map((mark) => mark[1]))

/** Compares a record's stamp with a chain. Fails as `newer`, `too-old` or `corrupt`. */
export const survey = (
  chain: Chain,
  { version: stored = -1, stamp, persist }: Omit<StoredRecord, 'state' | 'stamp'> & Stamped,
  keys: string[] = [],
  prefix = '',
): Survey => {
  const { from, adopted } = chain
  const version = stored === -1 && !adopted ? 0 : stored
  const { from: floor = version, steps: had = [], nested = {} } = stamp ?? {}
  if (![floor, ...had.map((mark) => mark[1])].every(Number.isFinite)) fail('corrupt')

  const marks = chain.steps.map(
    (step): Mark => (step.compatible ? [step.name, step.version, true] : [step.name, step.version]),
  )
  const known = new Set(marks.map(idOf))
  const applied = new Set(had.map(idOf))
  const unknown = had.filter((mark) => mark[1] > from && !known.has(idOf(mark)))
  const history: History = { from, steps: [...marks, ...unknown] }
  const top = versionOf(history)
  if (version > top || floor > chain.version || unknown.some((mark) => !mark[2])) fail('newer')
  if (version < from && !adopted) fail('too-old')

  const pending = [
    ...(version < from && adopted ? adopted.pending(version, persist) : []),
    ...chain.steps.filter(
      (step, i) => step.version > floor && !applied.has(idOf(marks[i] as Mark)),
    ),
  ].map((step) => ({ ...step, name: prefix + step.name, keys, chain }))
  let ahead = unknown.length > 0

  const nests = [...chain.nests]
  // A part that this chain does not nest is a newer release's, unless the record is older than
  // this one: then a later release has retired it.
  for (const [name, part] of version < chain.version ? [] : Object.entries(nested)) {
    const lacked = { ...chain, from: part.from, version: part.from, steps: [], nests: [] }
    if (!nests.some((nest) => nest.name === name)) nests.push({ name, keys, chain: lacked })
  }
  for (const nest of nests) {
    const part = get(nested, nest.name) as History | undefined
    const inner = survey(
      nest.chain,
      { version: part ? versionOf(part) : nest.chain.from, stamp: part },
      [...keys, ...nest.keys],
      `${prefix}${nest.name}/`,
    )
    pending.push(...inner.pending)
    ahead ||= inner.ahead
    history.nested = { ...history.nested, [nest.name]: inner.history }
  }
  return { pending, version: top, history, ahead }
}

interface Stamped {
  stamp?: Partial<History>
}
