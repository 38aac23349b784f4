import { add, defineMigrations, rename } from 'carryover'

/** What the first release stored, with plain Zustand. */
type First = { books: { id: number; name: string }[] }

export const migrations = defineMigrations<First>()
  .step('call-it-title', rename('books.*.name', 'books.*.title'))
  .step('mark-as-read', add('books.*.isRead', false))
