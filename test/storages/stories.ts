import { defineMigrations } from 'carryover'
import { open } from '../contract/besideHost'
import { finish, idle, raise } from '../contract/timed'

// Release 2 converts a price to cents. Its broken build throws instead.

const defaults = { notes: [], price: 0 }
const toCents = (state) => ({ ...state, price: state.price * 100 })

/** The releases with the host's own options, as in an app that has only changed its import. */
export const withHostOptions = (host) => {
  const release = (version, step) => ({
    version,
    migrate: host.migrate((state, stored) => (stored < version ? step(state) : state)),
  })
  return {
    first: release(1, (state) => state),
    second: release(2, toCents),
    broken: release(2, () => raise()),
  }
}

export const withMigrations = () => {
  const first = defineMigrations().step('start', () => {})
  const cents = (recipe) => ({ migrations: first.step('cents', recipe) })
  return {
    first: { migrations: first },
    second: cents((draft) => void Object.assign(draft, toCents(draft))),
    broken: cents(() => raise()),
  }
}

const addNote = (note) => (app) => app.set({ notes: [...app.state().notes, note] })
const writeOld = (app) => app.set({ notes: ['old'], price: 3 })
const logOut = (app) => finish(app.clear())
const look = () => {}

/** Each story is a list of starts, each with a release and what the user does in it. */
export const stories = {
  'Fresh install': {
    starts: [
      ['second', writeOld],
      ['second', addNote('new')],
    ],
    ends: { notes: ['old', 'new'], price: 3 },
  },
  Upgrade: {
    starts: [
      ['first', writeOld],
      ['second', look],
      ['second', addNote('new')],
    ],
    ends: { notes: ['old', 'new'], price: 300 },
  },
  Rollback: {
    starts: [
      ['first', writeOld],
      ['second', look],
      ['first', addNote('new')],
    ],
    ends: { notes: ['old', 'new'], price: 300 },
  },
  'Broken release': {
    starts: [
      ['first', writeOld],
      ['broken', addNote('new')],
    ],
    ends: { notes: ['old', 'new'], price: 300 },
  },
  Logout: {
    starts: [
      ['first', writeOld],
      ['second', logOut],
      ['second', addNote('new')],
    ],
    ends: { notes: ['new'], price: 0 },
  },
}

/** Time for a hundred turns of the event loop, and for every delay of the storages. */
const rest = () => idle(500)

/** What differs from how the story should end, in the words of the table. */
const faultsOf = (state, ends) => {
  if (!ends.notes.includes('old') && state.notes.includes('old')) return ['old data is back']
  const lost = ends.notes.filter((note) => !state.notes.includes(note))
  const faults = lost.map((note) => `${note} lost`)
  if (state.notes.length > ends.notes.length) faults.push('doubled')
  if (!lost.includes('old') && state.price !== ends.price) faults.push('damaged')
  return faults
}

/** Plays a story, then starts release 2 once more, and gives the faults of its state. */
export const play = async ({ starts, ends }, { library, host, storage, releases }) => {
  let app
  for (const [release, act] of [...starts, ['second', look]]) {
    app = open(library, host, storage, { defaults, ...releases[release] })
    await rest()
    await act(app)
    await rest()
  }
  return faultsOf(app.state(), ends)
}
