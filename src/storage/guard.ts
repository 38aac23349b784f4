import type { Problem } from '../common/errors'
import { isThenable, type Task } from '../common/task'
import type { Engine } from '../migrations/engine'
import type { Report } from './api'
import type { Guard, Host, Importer, Place, Raw, Session, Syncer } from './types'

// What loading, saving and restoring all need of a guard.

export const engineOf = (host: Host): Engine =>
  host.options.migrations?.['~engine'] ?? host.engine()

export const importerOf = (host: Host): Importer | undefined =>
  host.options.importFrom?.[0]?.['~source'] as Importer | undefined

export const syncerOf = (host: Host): Syncer | undefined =>
  host.options.sync?.['~sync'] as Syncer | undefined

export const sessionOf = ({ life }: Guard): Session | undefined =>
  'place' in life ? life : undefined

export const newReport = (host: Host, status: Report['status']): Report => ({
  status,
  to: engineOf(host).version,
  steps: [],
  repaired: [],
  dropped: [],
  saving: 'off',
})

/** The report's fields for a record that did not load. */
export const failed = (error: Problem): Pick<Report, 'status' | 'error'> => ({
  status: error.code === 'newer' ? 'newer' : 'failed',
  error,
})

export const newSession = (place: Place, report: Report, rest?: Partial<Session>): Session => {
  const phase = place.storage ? 'record' : 'off'
  return { phase, place, report: { ...report, saving: phase }, after: [], ...rest }
}

/** Stops a session from saving to the record, which stays as it is. */
export const divert = (session: Session, news?: Partial<Report>): void => {
  session.phase = session.place.side ? 'interim' : 'off'
  session.report = { ...session.report, ...news, saving: session.phase }
  session.after = []
}

export const publish = (guard: Guard, report: Report): void => {
  const { onReport } = guard.host.options
  guard.report = report
  // The message alone, since `cause` can hold what the user stored.
  if (report.error && !onReport) {
    console.error(`carryover (${guard.place.key}): ${report.error.message}`)
  }
  for (const listener of [...guard.listeners, report.status !== 'loading' && onReport]) {
    try {
      if (listener) listener(report)
    } catch (error) {
      console.error(error)
    }
  }
}

export function* readRecord(place: Place): Task<Raw> {
  const answer = place.storage?.getItem(place.key)
  place.slow = isThenable(answer)
  return (yield answer) || undefined
}
