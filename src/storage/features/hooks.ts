import type { Copy } from '../../common/sideKeys'
import type { Task } from '../../common/task'
import type { Succession } from '../disk/news'
import type { Host, Raw } from '../host'
import type { Chore, Guard } from '../lifecycle/life'
import type { Found, Opened } from '../opening/open'

// `storedAt` and `acrossTabs` bring their code along, so that other apps do not bundle it.

export interface Importer {
  /** Looks for a record, once the key has been found empty. */
  read(guard: Guard): Task<Found>
  /** Gives what makes sure, once the record is saved, that nothing is imported a second time. */
  prepare(guard: Guard, found: Found, copies: Copy[]): Task<Chore[]>
  /** The same, for a reset. */
  forget(guard: Guard): Task
}

export interface Syncer {
  watch(guard: Guard): void
  unwatch(guard: Guard): void
  /** `merged`, with this tab's own values wherever it takes none from the tab that saved `opened`. */
  keepOwn(guard: Guard, merged: unknown, own: unknown, opened: Opened): unknown
  noteOwnWrite(guard: Guard, raw: Raw, state: unknown): Succession | undefined
  /** Another tab's text is about to be merged into `own`. */
  noteFollow(guard: Guard, own: unknown): void
  /** Makes those changes of this tab's again that another tab has written over. */
  mendFork(guard: Guard): Task
}

export const importerOf = (host: Host): Importer | undefined =>
  host.options.importFrom?.[0]?.['~source'] as Importer | undefined

export const syncerOf = (host: Host): Syncer | undefined =>
  host.options.sync?.['~sync'] as Syncer | undefined
