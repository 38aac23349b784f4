// Decides which records are run through a store, and what each is held to.
import { type Harm, harmOfProblem, harmsOf } from '../analysis/harms'
import { couldStore, type Release } from '../analysis/release'
import { looksIntoUntyped } from '../analysis/shapes/sweep'
import { recordedType, type Snapshot } from '../analysis/snapshot'
import { type Source, snapshotSource, typeSource } from '../analysis/sources'
import { trace, type Visit } from '../analysis/trace'
import { type Loading, typeHarms } from '../analysis/typeHarms'
import { visitHarms } from './compatibility'
import { foreignFile, isForeign } from './dumps'
import type { Recorded } from './folder'
import { inTime } from './stop'
import type { Subject } from './subject'
import { hasSchemaShape } from './today'

export interface Trial {
  source: Source
  /** Whether its records are held to the schema, or with none to the config's defaults. */
  bySchema: boolean
  /** Whether they are held to the store's type. */
  byType: boolean
}

/** A store on trial. */
export interface Bench {
  subject: Subject
  release: Release
  loading?: Loading
  /** The newest comes first. */
  snapshots: Snapshot[]
  /** Whether it was recorded before its type was read, which then must not fail its old records. */
  hasUntypedPast: boolean
}

/** Whether a load would know what to refuse. Made-up defaults that a schema refuses cannot repair. */
const canUseSchema = ({ subject: { host, entry }, release }: Bench): boolean =>
  !host && (!!entry || (release.rules.length > 0 && release.sample !== undefined))

export const snapshotTrials = (bench: Bench, { name, snapshot }: Recorded): Trial[] => {
  const { subject, release, loading, snapshots } = bench
  const type = recordedType(snapshot)
  const plain = snapshotSource(name, snapshot)
  const bySchema = canUseSchema(bench) && (!snapshot.typed || !loading)
  // Two schemas say all that their types do, and know more about which records can exist.
  const isSchemaEnough = bySchema && !snapshot.shape.inferred && hasSchemaShape(release)
  if (!type || !loading || isSchemaEnough) {
    const byType = !!loading && (!bySchema || !(subject.entry || hasSchemaShape(release)))
    return [{ source: plain, bySchema, byType }]
  }
  const source = typeSource(name, snapshot, type, { isJson: subject.found?.isJson })
  const newer = snapshots.slice(0, snapshots.indexOf(snapshot)).reverse()
  const later = newer.flatMap((one) => recordedType(one) ?? [])
  const typed = { source: { ...source, later }, bySchema: false, byType: true }
  return bySchema && subject.entry ? [typed, { source: plain, bySchema, byType: false }] : [typed]
}

export const sampleTrial = (bench: Bench, source: Source): Trial => {
  const bySchema = canUseSchema(bench)
  return { source, bySchema, byType: !!bench.loading && !(bySchema && bench.hasUntypedPast) }
}

export interface Verdict {
  harms: Harm[]
  visits: Visit[]
  /** A step that threw after it had looked into a value of no known type. */
  blindStep?: string
}

/** Whether the schema of a record's own version, if the chain still has it, allows its state. */
const couldExist = ({ migrations }: Release, { record }: Source, state: unknown) => {
  const schema = migrations['~engine'].chain.schemas[record.version ?? 0]
  return couldStore(schema ? [[schema, []]] : [], state)
}

export const judge = async (bench: Bench, trial: Trial, state: unknown): Promise<Verdict> => {
  const { subject, release, loading, hasUntypedPast } = bench
  const { source, bySchema, byType } = trial
  const looks = looksIntoUntyped()
  const traced = await inTime(trace(release, { ...source.record, state }))
  if (source.plainFile && isForeign(subject, state, traced.migrated)) {
    throw foreignFile(
      source.plainFile,
      subject,
      'If it is its state, save it as { "state": ..., "version": ... }.',
    )
  }
  const { result, visits } = traced
  const harms = bySchema ? await harmsOf(release, source, traced) : []
  if (!result.ok && result.error.code !== 'invalid') {
    if (bySchema) return { harms: [...harms, ...visitHarms(source, visits)], visits }
    const { step } = result.error
    if (looksIntoUntyped() > looks) return { harms, visits, blindStep: step }
    const isExcused =
      source.isType &&
      ((hasUntypedPast && step === 'ensure') || !(await couldExist(release, source, state)))
    return { harms: isExcused ? [] : [harmOfProblem(result.error)], visits }
  }
  if (byType && loading) {
    const hostSteps = release.hostSteps && visits.length && subject.hasMigrate
    const now = hostSteps ? { ...release, hostSteps: 'ran' as const } : release
    harms.push(...(await typeHarms(now, loading, source, traced)))
  }
  return { harms: [...harms, ...visitHarms(source, visits)], visits }
}
