// The simulated app keeps notes. Each has a name that no other has, so it can be followed through
// the storage, and a value that lists the steps which it has had, so a repeated step shows.

export const DAY = 864e5
export const MAX_AGE = 20 * DAY
export const LATEST = 4

/** This step only adds the field `extra`, and is marked `compatible`. */
export const COMPATIBLE = 3

export const FIELDS = ['notes', 'cache', 'extra']

export const defaultsOf = (version) =>
  version < COMPATIBLE ? { notes: {}, cache: {} } : { notes: {}, cache: {}, extra: {} }

export const marksOf = (version) => ['', '1', '12', '12', '124'][version]

export const tagOf = (version) => (version < 2 ? 'old' : 'new')

/** The step to `version`, in place. The last step of a broken release throws. */
export const runStep = (state, version, release) => {
  if (release.broken && version === release.version) throw new Error('This step has a bug.')
  if (version === COMPATIBLE) state.extra ??= {}
  else {
    for (const field of FIELDS) {
      for (const note of Object.keys(state[field] ?? {})) state[field][note] += version
    }
  }
}

/** The release's steps as one function of a state and its version. */
export const migrateOf = (release) => (stored, from) => {
  const state = JSON.parse(JSON.stringify(stored))
  for (let version = from + 1; version <= release.version; version++) {
    runStep(state, version, release)
  }
  return state
}

/** The release that follows `release`. */
export const deploy = ({ version, broken }, how) => {
  const up = (by) => Math.min(version + by, LATEST)
  return {
    same: { version, broken },
    upgrade: { version: up(1) },
    'skip a version': { version: up(2) },
    rollback: { version: Math.max(version - 1, 0) },
    broken: { version: up(1), broken: true },
    fixed: { version },
    latest: { version: LATEST },
  }[how]
}
