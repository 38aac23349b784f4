import { mistake, unlessNoProcess } from '../common/errors'
import { checkOptions, type SharedOptions } from '../opening/options'

const FULL_ONLY = [
  'importFrom',
  'onNewer',
  'onRelease',
  'owner',
  'reconcile',
  'release',
  'saveEvery',
  'sync',
] as const

/** The options that a lite entry adds to its host's. `State` is the persisted part of the store. */
export type LiteOptions<State = unknown> = Omit<SharedOptions<State>, 'migrations'> & {
  /** With `false`, nothing is stored beside the record: no backup, and no interim record. */
  backups?: false
} & { [Name in (typeof FULL_ONLY)[number] | 'migrate' | 'version']?: undefined }

type HostName = 'zustand' | 'redux'

const check = (
  options: SharedOptions & { migrate?: unknown; version?: number },
  host: HostName,
): void => {
  const entry = `'carryover/${host}'`
  // redux-persist has a `timeout` of its own.
  const names = [...FULL_ONLY, 'backups', ...(host === 'zustand' ? ['timeout'] : [])]
  for (const [name, value] of Object.entries(options)) {
    if (names.includes(name) && value !== undefined && !(name === 'backups' && value === false)) {
      mistake(
        `The lite entry does not have this \`${name}\` option. Import from ${entry} to use it.`,
      )
    }
  }
  if (!options.migrations && (options.migrate ?? options.version) !== undefined) {
    mistake(
      `The lite entry needs \`migrations\` in place of \`version\` and \`migrate\`. Pass defineMigrations({ from: adopt(steps, version) }), or import from ${entry}.`,
    )
  }
  checkOptions(options)
}

/**
 * Throws for an option that a lite store cannot take. That shows at the first start, whatever is
 * stored, so a production build leaves the check out.
 */
export function checkLiteOptions(options: SharedOptions, host: HostName): void {
  try {
    if (process.env.NODE_ENV !== 'production') check(options, host)
  } catch (thrown) {
    unlessNoProcess(thrown)
  }
}
