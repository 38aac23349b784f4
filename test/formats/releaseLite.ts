import { defineMigrations } from 'carryover'

// The lite app that wrote the frozen samples of format 2. Like them, it must not change.

const chain = defineMigrations().step('first')

export const expiring = {
  defaults: { user: '', rates: null, feed: null },
  migrations: chain,
  invalidate: { maxAge: 3 * 864e5, paths: ['rates', 'feed'] },
}
export const brokenLite = { ...expiring, migrations: chain.step('next', (draft) => draft.no.such) }
export const fixedLite = { ...expiring, migrations: chain.step('next') }

export const LITE_WRITTEN_AT = Date.UTC(2026, 11, 22)
