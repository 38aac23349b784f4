// Holds what the steps make of a record to today's type, as the store would load it.
import { clone } from '../common/data'
import { startsWith } from '../common/paths'
import { fillDefaults } from '../validation/defaults'
import { emptyFields, harmsOfLosses, type Situation, takes } from './advice'
import { valueAt } from './encoding'
import type { Harm } from './harms'
import { type Loss, withSuccessors } from './losses'
import { type Release, settled } from './release'
import { type Mismatch, mismatches } from './shapes/mismatches'
import { isUnread, type Shape, shapeAt } from './shapes/shape'
import { UNTYPED } from './shapes/sweep'
import type { Source } from './sources'
import type { Trace } from './trace'

export type Host = 'zustand' | 'redux-persist'

/** How a store loads a state that has had its steps. */
export interface Loading {
  /** What the loaded state must be. */
  type: Shape
  /** How many levels the defaults fill: all with `migrations`, and one in Zustand's own merge. */
  fillDepth: number
  /** The app's own merge, given the stored state and the defaults. It gives nothing if it fails. */
  merge?: (stored: unknown, defaults: unknown) => unknown
}

const afterHost = (release: Release, { fillDepth, merge }: Loading, state: unknown): unknown => {
  const { defaults } = release
  const mayFill = (trail: string[]) => !!merge || trail.length <= fillDepth
  return merge?.(clone(state), clone(defaults)) ?? fillDefaults(state, defaults, mayFill)
}

/** The state before any schema, which hides what it strips, and the state that the store gets. */
const stagesOf = async (release: Release, loading: Loading, { result, migrated }: Trace) => {
  if (release.hostSteps) return [migrated, () => afterHost(release, loading, migrated)] as const
  const ensured = await settled(release, clone(migrated), true)
  return [ensured, () => (result.ok && !result.repaired.length ? result.state : ensured)] as const
}

/** What a type says nothing of cannot be wrong. */
const isKnown = (
  { kind, value, shape, inferred }: Mismatch,
  { shape: earlier }: Source,
): boolean => {
  if (kind === 'missing') return !isUnread(shape)
  if (kind === 'unknown') return true
  return value !== UNTYPED && !(value === null && (inferred || earlier?.inferred))
}

const isOptional = (shape: Shape, path: string[]): boolean =>
  !!shapeAt(shape, path.slice(0, -1))?.optional?.includes(`${path.at(-1)}`)

/** The defaults may not fill a deeper field that an earlier release let its users be without. */
const wasOptional = ({ kind, path }: Mismatch, earlier: Shape = {}): boolean =>
  kind === 'missing' && path.length > 1 && isOptional(earlier, path)

/** Whether a stored field that today's type lacks is anybody's loss. */
const isMissed = (situation: Situation, source: Source, lost: Loss): boolean => {
  const { release, today } = situation
  if ((source.isType || today.inferred) && release.hostSteps !== 'ran') return true
  // Its place can only be a field that came in the release in which it went.
  const then = source.later?.find((type) => !shapeAt(type, lost.path)) ?? today
  const empty = emptyFields(situation, lost).filter(([path]) => shapeAt(then, path))
  // A `migrate` often copies a field and leaves the old one.
  if (source.isType || today.inferred) return empty.length > 0
  // Real records, and a config's defaults, hold fields that are nobody's data.
  return empty.some((field) => !isOptional(today, field[0]) && takes(situation, field, lost))
}

const told = new WeakMap<Source, Set<string>>()

/** Whether a record shows a loss that no earlier one of its source did. Wording one is slow. */
const isNews = (source: Source, losses: Loss[]): boolean => {
  const places = told.get(source) ?? new Set()
  const { size } = places
  for (const { kind, path } of losses) places.add(`${kind} ${path.join('.')}`)
  told.set(source, places)
  return places.size > size
}

/** It passes over a record that only repeats the losses of its source's earlier ones. */
export const typeHarms = async (
  release: Release,
  loading: Loading,
  source: Source,
  traced: Trace,
): Promise<Harm[]> => {
  const { type: today } = loading
  const { shape: earlier } = source
  const { migrated } = traced
  const found = mismatches(today, migrated).filter((one) => isKnown(one, source))
  if (!found.length) return []
  const [ensured, load] = await stagesOf(release, loading, traced)
  const remaining = mismatches(today, load())
  const remains = (one: Mismatch): boolean =>
    one.kind === 'unknown'
      ? valueAt(ensured, one.keys) !== undefined || valueAt(migrated, one.keys) === undefined
      : remaining.some(({ kind, keys }) => kind !== 'unknown' && startsWith(keys, one.keys))
  const { ensures } = release.migrations['~engine'].chain
  const hasRepairs = release.hostSteps || release.rules.length + ensures.length > 0
  const losses: Loss[] = found.filter(
    (one) => remains(one) || (!hasRepairs && wasOptional(one, earlier)),
  )
  const situation: Situation = { release, earlier, today, migrated, losses }
  const isLoss = (loss: Loss) => loss.kind !== 'unknown' || isMissed(situation, source, loss)
  const certain = losses.filter(isLoss)
  if (!isNews(source, certain)) return []
  return harmsOfLosses({ ...situation, losses: withSuccessors(certain, situation) })
}
