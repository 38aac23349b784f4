import { type Release, releaseOf } from '../analysis/release'
import type { Chance } from '../analysis/shapes/random'
import { faultOf, type Snapshot, withSnapshots } from '../analysis/snapshot'
import {
  currentSource,
  isRetired,
  type Source,
  schemaSources,
  snapshotSource,
} from '../analysis/sources'
import type { Store } from '../analysis/trace'
import { clone } from '../common/data'
import { mistake } from '../common/errors'
import type { AnyMigrations } from '../migrations/types'
import type { UpgradeOptions, VersionedState } from '../storeless/upgrade'

export interface GenerateOptions<T> extends UpgradeOptions<T>, Chance {
  /** The parsed files that `carryover snapshot` wrote for this store. */
  snapshots?: readonly unknown[]
}

/** A record as an earlier release could have stored it. */
export interface GeneratedRecord extends VersionedState {
  readonly version: number
}

export const toGenerated = ({ record }: Source, state: unknown): GeneratedRecord =>
  clone({ state, version: record.version ?? 0, carryover: record.stamp })

/** Today's release, and the states of each version that can be generated. */
export const populate = async <T>(
  migrations: AnyMigrations<T>,
  { snapshots: given = [], seed, runs, ...options }: GenerateOptions<T>,
): Promise<[Release, [Source, unknown[]][]]> => {
  if (![seed ?? 0, runs ?? 0].every(Number.isInteger) || (runs ?? 0) < 0) {
    mistake('`seed` and `runs` take whole numbers, and `runs` none below 0.')
  }
  const snapshots = given.map((snapshot, i) => {
    const fault = faultOf(snapshot)
    return fault
      ? mistake(
          `snapshots[${i}] cannot be used: ${fault}. Pass the parsed content of a snapshot file.`,
        )
      : (snapshot as Snapshot)
  })
  const release = await releaseOf(withSnapshots({ ...options, migrations } as Store, snapshots))
  const sources = [
    ...snapshots.map((one) => snapshotSource(`the snapshot of version ${one.version}`, one)),
    ...(await schemaSources(release)),
  ].filter((source) => !isRetired(release, source))
  // With steps and nothing to run them on, a test would pass and prove nothing.
  if (!sources.length && release.history.steps.length) {
    mistake(
      'No past version has a shape to generate from. Pass `snapshots`, or put a zod 4, Valibot or ArkType schema before a step with .validate().',
    )
  }
  const populations: [Source, unknown[]][] = []
  for (const source of sources.length ? sources : [currentSource(release)]) {
    const states = await source.states({ seed, runs })
    if (!states.length) {
      mistake(
        `No record could be generated from ${source.name}. Pass \`defaults\` or \`snapshots\`.`,
      )
    }
    populations.push([source, states])
  }
  return [release, populations]
}

/**
 * Seeded records for every past version that has a schema in the chain, or a snapshot. They
 * include absent optional fields, empty lists and each branch of a union.
 */
export async function generateRecords<T>(
  migrations: AnyMigrations<T>,
  options: GenerateOptions<T> = {},
): Promise<GeneratedRecord[]> {
  const [, populations] = await populate(migrations, options)
  return populations.flatMap(([source, states]) =>
    states.map((state) => toGenerated(source, state)),
  )
}
