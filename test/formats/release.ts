import { add, defineMigrations, rename, storedAt } from 'carryover'

// The app that wrote the frozen samples. Like them, it must not change.

const first = defineMigrations()
  .step('size', add('size', 10))
  .nest('editor', defineMigrations().step('wrap', add('wrap', true)))

const options = {
  defaults: { user: '', size: 10, editor: { wrap: true } },
  invalidate: { tag: 'build-1', maxAge: 365 * 864e5 },
  release: '1.0.0',
  reconcile: (record, interim) => ({ ...record, size: record.size + interim.size }),
  importFrom: [storedAt('former'), storedAt('root', { pick: 'part' })],
}
const second = first.step({ name: 'user', compatible: true }, rename('name', 'user'))

export const release = { ...options, migrations: second }
export const broken = { ...options, migrations: second.step('bug', (draft) => draft.no.field) }

export const WRITTEN_AT = Date.UTC(2026, 11, 1)
