// Decides which records are run through a store, and what each is held to.
import { type Harm, harmOfProblem, harmsOf } from '../../analysis/harms'
import { couldStore, type Release } from '../../analysis/release'
import { looksIntoUntyped } from '../../analysis/shapes/sweep'
import { recordedType, type Snapshot } from '../../analysis/snapshot'
import { type Source, snapshotSource, typeSource } from '../../analysis/sources'
import { trace, type Visit } from '../../analysis/trace'
import { type Loading, typeHarms } from '../../analysis/typeHarms'
import { inTime } from '../io/stop'
import { foreignFile, isForeign } from '../io/storageDump'
import type { CurrentStore } from '../loading/currentStore'
import { watchUnavailable } from '../loading/failures'
import type { Folder, Recorded } from '../snapshots/folder'
import { hasSchemaShape } from './currentRelease'
import { visitHarms } from './rollbacks'

/** The records of one snapshot, schema or file. */
export interface Batch {
  source: Source
  /** Whether its records are held to the schema, or with none to the config's defaults. */
  bySchema: boolean
  /** Whether they are held to the store's type. */
  byType: boolean
}

/** What each record of a store is checked against. */
export interface CheckContext {
  current: CurrentStore
  release: Release
  folder: Folder
  loading?: Loading
  /** The newest comes first. */
  snapshots: Snapshot[]
  /** Whether it was recorded before its type was read, which then must not fail its old records. */
  hasUntypedPast: boolean
}

/** Whether a load would know what to refuse. Made-up defaults that a schema refuses cannot repair. */
const canUseSchema = ({ current: { host, entry }, release }: CheckContext): boolean =>
  !host && (!!entry || (release.rules.length > 0 && release.sample !== undefined))

export const snapshotBatches = (context: CheckContext, { name, snapshot }: Recorded): Batch[] => {
  const { current, release, loading, snapshots } = context
  const type = recordedType(snapshot)
  const plain = snapshotSource(name, snapshot)
  const bySchema = canUseSchema(context) && (!snapshot.typed || !loading)
  // Two schemas say all that their types do, and know more about which records can exist.
  const isSchemaEnough = bySchema && !snapshot.shape.inferred && hasSchemaShape(release)
  if (!type || !loading || isSchemaEnough) {
    const byType = !!loading && (!bySchema || !(current.entry || hasSchemaShape(release)))
    return [{ source: plain, bySchema, byType }]
  }
  const source = typeSource(name, snapshot, type, { isJson: current.found?.isJson })
  const newer = snapshots.slice(0, snapshots.indexOf(snapshot)).reverse()
  const later = newer.flatMap((one) => recordedType(one) ?? [])
  const typed = { source: { ...source, later }, bySchema: false, byType: true }
  return bySchema && current.entry ? [typed, { source: plain, bySchema, byType: false }] : [typed]
}

export const sampleBatch = (context: CheckContext, source: Source): Batch => {
  const bySchema = canUseSchema(context)
  return { source, bySchema, byType: !!context.loading && !(bySchema && context.hasUntypedPast) }
}

export interface Verdict {
  harms: Harm[]
  visits: Visit[]
  /** The step that threw, and what it threw. */
  failedStep?: string
  thrown?: unknown
  /** Whether that step had looked into a value of no known type. */
  isBlind?: boolean
  /** Why the app's code could not be run on the record, if it could not. */
  lacked?: string
}

/** Whether the schema of a record's own version, if the chain still has it, allows its state. */
const couldExist = ({ migrations }: Release, { record }: Source, state: unknown) => {
  const schema = migrations['~engine'].chain.schemas[record.version ?? 0]
  return couldStore(schema ? [[schema, []]] : [], state)
}

/** Runs one record, and holds the result to what its batch says. */
export const judge = async (
  context: CheckContext,
  batch: Batch,
  state: unknown,
): Promise<Verdict> => {
  const { current, release, loading, hasUntypedPast } = context
  const { source, bySchema, byType } = batch
  const looks = looksIntoUntyped()
  const whatLacked = watchUnavailable()
  const traced = await inTime(trace(release, { ...source.record, state }))
  const lacked = whatLacked()
  if (lacked) return { harms: [], visits: traced.visits, lacked }
  if (source.plainFile && isForeign(current, state, traced.migrated)) {
    throw foreignFile(
      source.plainFile,
      current,
      'If it is its state, save it as { "state": ..., "version": ... }.',
    )
  }
  const { result, visits } = traced
  const harms = bySchema ? await harmsOf(release, source, traced) : []
  if (!result.ok && result.error.code !== 'invalid') {
    const { step, cause } = result.error
    const failed = { visits, failedStep: step, thrown: cause }
    if (bySchema) return { ...failed, harms: [...harms, ...visitHarms(source, visits)] }
    if (looksIntoUntyped() > looks) return { ...failed, harms, isBlind: true }
    const isExcused =
      source.isType &&
      ((hasUntypedPast && step === 'ensure') || !(await couldExist(release, source, state)))
    return { ...failed, harms: isExcused ? [] : [harmOfProblem(result.error)] }
  }
  if (byType && loading) {
    const hostSteps = release.hostSteps && visits.length && current.hasMigrate
    const now = hostSteps ? { ...release, hostSteps: 'ran' as const } : release
    harms.push(...(await typeHarms(now, loading, source, traced)))
  }
  return { harms: [...harms, ...visitHarms(source, visits)], visits }
}
