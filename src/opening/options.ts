import { mistake, unlessNoProcess } from '../common/errors'
import { explain } from '../common/messages'
import type { AnyMigrations, Path } from '../migrations/types'
import type { Report } from './report'

/** The options that both sizes add to a host's. `State` is the persisted part of the store. */
export interface SharedOptions<State = unknown> {
  /** The chain of steps. It sets the version. */
  migrations?: AnyMigrations
  /**
   * Called when a load ends, and when saving fails or recovers. Without it, a failure goes to
   * `console.error`.
   */
  onReport?(report: Report): void
  /** Dictionaries and unions that the defaults must not fill. */
  noDefaults?: readonly Path<State>[]
  /** Whether bad values are repaired, which is the default, or make the record `invalid`. */
  onInvalid?: 'repair' | 'reject'
  /** Resets the state to its defaults on purpose. No copy of what was reset is kept. */
  invalidate?: {
    /** Resets when this differs from the stored one. */
    tag?: string | number
    /** Resets when the last change is older than this many milliseconds. */
    maxAge?: number
    /** Resets when this is true of the upgraded state. */
    when?(state: State): boolean
    /** Resets only these; `maxAge` then counts for each from its own last change. */
    paths?: readonly Path<State>[]
  }
}

/** Throws, in development, for a chain beside the host's own way to upgrade. */
export function checkOptions(
  options: SharedOptions & { migrate?: unknown; version?: number },
): void {
  try {
    if (process.env.NODE_ENV !== 'production') {
      const { migrations, migrate, version } = options
      const own = migrations?.['~engine']?.version
      if (migrations && (migrate || own === undefined || (version ?? own) !== own)) {
        mistake(explain('migrate-and-migrations'))
      }
    }
  } catch (thrown) {
    unlessNoProcess(thrown)
  }
}
