import { defaultsOf, FIELDS, marksOf } from './releases'

// What the user does to the state. An edit is `{ kind, field, id, name }`: it is about the note
// `id`, and `name` is what it adds.

const fieldsOf = (version) => FIELDS.filter((field) => field in defaultsOf(version))

/** Turns an event into an edit of what the app shows. With no note to change, it adds one. */
export const chooseEdit = ({ kind, field, nth }, name, state, version) => {
  const fields = fieldsOf(version)
  const shown = fields.flatMap((field) =>
    Object.values(state[field]).map(({ id }) => ({ field, id })),
  )
  return kind === 'add' || !shown.length
    ? { kind: 'add', field: fields.includes(field) ? field : 'notes', id: name, name }
    : { kind, ...shown[nth % shown.length], name: kind === 'change' ? name : undefined }
}

/** The patch that makes an edit. */
export const patchFor = ({ kind, field, id, name }, state, version) => {
  const old = Object.values(state[field] ?? {})
  const notes = {
    add: () => [...old, { id, text: '', marks: marksOf(version) }],
    change: () => old.map((note) => (note.id === id ? { ...note, text: name } : note)),
    delete: () => old.filter((note) => note.id !== id),
  }[kind]()
  return {
    [field]: field === 'notes' ? notes : Object.fromEntries(notes.map((note) => [note.id, note])),
  }
}

/** The app keeps its total up to date by what each change adds or takes. */
export const withTotal = (patch, state) =>
  patch.notes ? { ...patch, total: state.total + patch.notes.length - state.notes.length } : patch

/** A logout by state empties every field that the store has, known to its release or not. */
export const logoutPatch = (state) =>
  Object.fromEntries(Object.entries(defaultsOf(Infinity)).filter(([field]) => field in state))
