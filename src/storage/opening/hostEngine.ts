import { fail, failStep, mistake } from '../../common/errors'
import { explain } from '../../common/messages'
import type { StoredRecord } from '../../common/record'
import type { Task } from '../../common/task'
import type { Engine } from '../../migrations/engine'
import type { AnyMigrations } from '../../migrations/types'

/** The engine of a store with no `migrations`. `migrate` upgrades a record as the host would. */
export const hostEngine = (
  version: number,
  migrate: (record: StoredRecord | undefined) => Task<unknown>,
): Engine => ({
  version,
  compare({ rawVersion, stamp }) {
    // A version that is no number has no order, so the host decides.
    const isHigher =
      typeof rawVersion === 'number' && typeof version === 'number' && rawVersion > version
    // Nested parts have versions that a host's `migrate` knows nothing of.
    if (isHigher || (rawVersion === version && stamp?.nested)) fail('newer')
    return { version }
  },
  *migrate(record) {
    try {
      return yield* migrate(record)
    } catch (cause) {
      return failStep('migrate', cause, version)
    }
  },
})

export const checkOptions = (options: {
  migrations?: AnyMigrations
  migrate?: unknown
  version?: number
}): void => {
  const { migrations, migrate, version } = options
  const own = migrations?.['~engine']?.version
  if (migrations && (migrate || own === undefined || (version ?? own) !== own)) {
    mistake(explain('migrate-and-migrations'))
  }
}
