import { fail, failStep } from '../../common/errors'
import type { StoredRecord } from '../../common/record'
import type { Task } from '../../common/task'
import type { Engine } from '../../migrations/engine'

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
