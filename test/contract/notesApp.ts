import { add, defineMigrations } from 'carryover'

/** An app with a login and a list. */
export const notesApp = {
  defaults: { user: '', notes: [] },
  owner: ({ user }) => user || null,
  migrations: defineMigrations().step('notes', add('notes', [])),
}

/** Its next release. */
export const withStep = (step, recipe, defaults = {}) => ({
  ...notesApp,
  defaults: { ...notesApp.defaults, ...defaults },
  migrations: notesApp.migrations.step(step, recipe),
})

export const fixedNotesApp = withStep('next', () => {})
export const brokenNotesApp = withStep('next', (draft) => draft.no.field)

export const note = (id) => ({ id })
