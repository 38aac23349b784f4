import { defineMigrations, rename } from 'carryover'

// The app with accounts that wrote the frozen samples of format 2. Like them, it must not change.

const chain = defineMigrations().step('first')

export const signedIn = {
  defaults: { user: null, size: 10, theme: 'light' },
  migrations: chain,
  owner: (state) => state.user,
  onNewer: 'read',
}
export const renamed = {
  ...signedIn,
  defaults: { user: null, fontSize: 10, theme: 'light' },
  migrations: chain.step('next', rename('size', 'fontSize')),
}
export const brokenRename = { ...renamed, migrations: chain.step('next', (draft) => draft.no.such) }

export const ACCOUNTS_WRITTEN_AT = Date.UTC(2026, 11, 24)
