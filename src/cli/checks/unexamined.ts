import { placesOf, type Shape, unreadPlaces } from '../../analysis/shapes/shape'
import { hasEffect, recordedType } from '../../analysis/snapshot'
import { MIGRATE } from '../../analysis/standIns'
import { get, same } from '../../common/data'
import { partsOf } from '../../migrations/chain'
import { listed, shown } from '../io/output'
import { ADOPTED } from '../loading/replayStep'
import type { Folder } from '../snapshots/folder'
import { hasSchemaShape } from './currentRelease'
import type { CheckContext, Verdict } from './runRecords'

/** How far a store's records got. */
export interface Coverage {
  records: number
  /** The steps that changed a record. */
  reached: Set<string>
  /** The sources whose steps could not be run, and those that gave no record. */
  skipped: Set<string>
  barren: Set<string>
  /** The steps that threw on a value of no known type. */
  blind: Set<string>
  /** The store's fields that a host's `migrate` was given, and did not return. */
  dropped: Set<string>
}

export const noCoverage = (): Coverage => ({
  records: 0,
  reached: new Set(),
  skipped: new Set(),
  barren: new Set(),
  blind: new Set(),
  dropped: new Set(),
})

/** Adds one record. */
export const cover = (
  coverage: Coverage,
  { current, loading }: CheckContext,
  verdict: Verdict,
): void => {
  const { harms, visits, blindStep } = verdict
  coverage.records++
  if (blindStep) coverage.blind.add(blindStep)
  for (const { code, step } of harms) if (code === 'step-failed') coverage.reached.add(`${step}`)
  for (const { step, before, after } of visits) {
    if (current.host || !same(before, after)) coverage.reached.add(step.name)
    for (const field of current.host ? Object.keys(loading?.type.fields ?? {}) : []) {
      if (get(before, field) !== undefined && get(after, field) === undefined)
        coverage.dropped.add(field)
    }
  }
}

const noteOn = (names: Iterable<string>, note: (list: string) => string): string[] => {
  const all = [...names]
  return all.length ? [note(listed(all, 8))] : []
}

const unreadNotes = ({ current, release }: CheckContext, { recorded }: Folder): string[] => {
  const { found } = current
  const placesIn = (shape: Shape) => unreadPlaces(shape).map((path) => path || 'the whole state')
  const today = placesIn(found?.type ?? release.shape)
  const earlier = recorded.flatMap(({ name, snapshot }) =>
    noteOn(
      placesIn(recordedType(snapshot) ?? snapshot.shape).filter((path) => !today.includes(path)),
      (list) => `What ${list} held in ${name}, which does not say.`,
    ),
  )
  const isCollection = ({ type }: Shape) => type === 'map' || type === 'set'
  const collections = found?.type && found.isJson ? placesOf(found.type, isCollection) : []
  const why = found?.type
    ? 'The type there is any, unknown, a class of the platform, or too large.'
    : `${hasSchemaShape(release) ? 'The schema does' : 'The defaults do'} not show what is there.`
  return [
    ...noteOn(today, (list) => `${list}. ${why}`),
    ...earlier,
    ...(same(found?.type?.fields, {})
      ? ['Its state, whose type has no field that is stored.']
      : []),
    ...noteOn(
      collections,
      (list) => `${list}. JSON stores a Map or a Set as {}, without its content.`,
    ),
  ]
}

/** The steps that changed no record, now or when they were recorded. */
const unreachedSteps = ({ current, release }: CheckContext, folder: Folder, coverage: Coverage) => {
  if (!current.runs) return []
  const reached = new Set([...coverage.reached, ...coverage.blind])
  if (current.host) return current.hasMigrate && !reached.has(MIGRATE) ? [MIGRATE] : []
  const results = folder.recorded.flatMap(({ snapshot }) => snapshot.results ?? [])
  const known = new Set([...reached, ...results.filter(hasEffect).map(({ step }) => step)])
  if ([...reached].some((name) => name.startsWith('adopted-'))) known.add(ADOPTED)
  return partsOf(release.migrations['~engine'].chain)
    .flatMap(({ chain, names }) => [
      ...(chain.adopted && !names.length ? [ADOPTED] : []),
      ...chain.steps.map(({ name }) => [...names, name].join('/')),
    ])
    .filter((name) => !known.has(name))
}

/** What a check with no finding does not vouch for. */
export const unexaminedOf = (
  context: CheckContext,
  folder: Folder,
  coverage: Coverage,
): string[] => {
  const { current, loading } = context
  const { skipped, barren, blind, dropped } = coverage
  const hadType = folder.recorded.some(({ snapshot }) => recordedType(snapshot))
  const isTypeGone = hadType && !loading && !current.found
  return [
    ...current.unexamined,
    ...(isTypeGone ? ['Its type, which was recorded and could not be read now.'] : []),
    ...unreadNotes(context, folder),
    ...noteOn(skipped, (list) => `The records of ${list}, which need those steps.`),
    ...noteOn(barren, (list) => `${list}, of which no record could be made.`),
    ...noteOn(blind, (list) => `${list}, which threw on a stand-in for a value of no known type.`),
    ...noteOn(
      dropped,
      (list) =>
        `${list}, which \`migrate\` leaves out. Users get the default, and that is taken as meant.`,
    ),
    ...noteOn(
      unreachedSteps(context, folder, coverage),
      (list) =>
        `${list}, which no record reaches. Put an older real record in ${shown(folder.path)}.`,
    ),
  ]
}
