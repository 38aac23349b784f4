// The simulated app keeps notes, in a list and in two dictionaries. A note's `id`, and each `text`
// that it is given, is a name that nothing else has, so it can be followed through the storage. Its
// `marks` list the steps that it has had, so a repeated step shows. The app also has a `query`, which
// is no user's name, and may store the `total` of its list.

export const DAY = 864e5
export const MAX_AGE = 20 * DAY
export const LATEST = 4

/** This step only adds the field `extra`, and is marked `compatible`. */
export const COMPATIBLE = 3

export const FIELDS = ['notes', 'cache', 'extra']

export const defaultsOf = (version) => ({
  user: '',
  query: '',
  total: 0,
  notes: [],
  cache: {},
  ...(version >= COMPATIBLE && { extra: {} }),
})

export const namesIn = (text) => text?.match(/#\d+#/g) ?? []

export const namesOf = (value) => namesIn(JSON.stringify(value))

export const notesOf = (state) => FIELDS.flatMap((field) => Object.values(state?.[field] ?? {}))

export const marksOf = (version) => ['', '1', '12', '12', '124'][version]

export const tagOf = (version) => (version < 2 ? 'old' : 'new')

/** The schema of a release that is too strict refuses a third of the notes. */
export const isRefused = (id) => id.slice(1, -1) % 3 === 0

/** The step to `version`, in place. The last step of a broken release throws. */
export const runStep = (state, version, release) => {
  if (release.broken && version === release.version) throw new Error('This step has a bug.')
  if (version === COMPATIBLE) state.extra ??= {}
  else for (const note of notesOf(state)) note.marks += version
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
export const deploy = (release, how) => {
  const { version } = release
  const up = (by) => Math.min(version + by, LATEST)
  return {
    same: release,
    upgrade: { version: up(1) },
    'skip a version': { version: up(2) },
    rollback: { version: Math.max(version - 1, 0) },
    broken: { version: up(1), broken: true },
    'too strict': { version, strict: true },
    fixed: { version },
    latest: { version: LATEST },
  }[how]
}
