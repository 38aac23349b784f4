import { diffsOf, type StepDiff, trace } from '../analysis/trace'
import { problemOf } from '../common/errors'
import { fromFormat } from '../common/formats'
import type { StoredRecord } from '../common/record'
import { parse } from '../common/text'
import type { AnyMigrations } from '../migrations/types'
import {
  recordOf,
  type UpgradeOptions,
  type UpgradeResult,
  type VersionedState,
} from '../storeless/upgrade'

/** `upgrade`'s result, with the diff of each step that ended. */
export type Explanation<T = unknown> = UpgradeResult<T> & { readonly diffs: StepDiff[] }

/**
 * Upgrades a record and gives each step's diff. Unlike a load, it also runs the schemas in the
 * middle of the chain, and fails as `invalid` where one refuses a step's output.
 *
 * @param record `{ state, version }`, or the text that either host stored.
 */
export async function explainUpgrade<T>(
  migrations: AnyMigrations<T>,
  record: VersionedState | string,
  options?: UpgradeOptions<T>,
): Promise<Explanation<T>> {
  let stored: StoredRecord
  try {
    stored = typeof record === 'string' ? fromFormat(parse(record)) : recordOf(record)
  } catch (thrown) {
    return { ok: false, error: problemOf(thrown, 'corrupt'), diffs: [] }
  }
  const traced = await trace({ ...options, migrations } as never, stored)
  const result = traced.refusal ? { ok: false as const, error: traced.refusal } : traced.result
  return { ...(result as UpgradeResult<T>), diffs: diffsOf(traced) }
}
