import { get, isPlain } from '../common/data'
import { fail, type Problem, problem } from '../common/errors'
import type { Task } from '../common/task'
import type { Report } from './api'
import { addCopy, interimIn, listCopies, withRoom } from './copies'
import { enter, hold } from './enter'
import { find } from './find'
import { failed, newSession, readRecord, sessionOf } from './guard'
import { retire } from './interim'
import { isBlank, open } from './open'
import { enqueue } from './queue'
import { abandon, flush } from './save'
import type { Guard, Holding, Raw } from './types'
import { noteNoBackup, write } from './write'

/** Whether the steps knew none of these fields, and the store knows none either. */
const isForeign = (keys: string[], defaults: unknown, state: unknown, report: Report): boolean =>
  isPlain(defaults) &&
  // With no field of its own, the store is a dictionary.
  Object.values(defaults).some((value) => typeof value !== 'function') &&
  keys.every(
    (key) =>
      !(key in defaults) &&
      (get(state, key) !== undefined || [...report.dropped, ...report.repaired].includes(key)),
  )

/**
 * Loads a backup or an export in place of the record. Unlike a load, it writes before it touches
 * the store, so that a failure changes nothing. `id` is the backup's.
 */
export function* restore(guard: Guard, read: () => Raw, id?: string): Task<Report> {
  const { host, place, turn } = guard
  const found = yield* find(place, read)
  const keys = Object.keys(found.record?.state ?? {})
  const { report, state, stamp, ahead } = yield* open(host, found)
  const refuse = (error: Problem): Report => ({
    ...report,
    ...failed(error),
    saving: guard.report.saving,
  })
  if (report.error) return refuse(report.error)
  // An empty state is a record only with a version to show for it.
  const isEmpty = !keys.length && (found.record?.version ?? -1) !== -1
  if (!found.record || (!id && !isEmpty && isForeign(keys, host.defaults(), state, report)))
    return refuse(problem('corrupt'))
  // Defaults in place of the user's state are not what they asked for.
  if (state === undefined || (report.status === 'invalidated' && !host.options.invalidate?.paths)) {
    return refuse(problem('too-old', { message: 'This release no longer takes that record.' }))
  }

  const session = newSession(place, report, { stamp, ahead })
  let holding: Holding | undefined
  flush(guard)
  const error: Problem | undefined = yield enqueue(guard, place, function* () {
    if (guard.turn !== turn) fail('write-failed')
    const before = sessionOf(guard)
    const isLoaded = before?.phase === 'record'
    const raw = yield* readRecord(place)
    // With no backups, only a record that the user can see is theirs to replace.
    if (raw && (place.side || !isLoaded)) {
      const blank = isLoaded && raw === before.seen && isBlank(host, before.base)
      const add = () => addCopy(place, raw, { reason: 'set-aside', blank, spare: id })
      if (yield* withRoom(place, !id && place.side, add)) noteNoBackup(session)
    }
    const entry = place.side && interimIn(yield* listCopies(place))
    if (entry) {
      session.stamp &&= { ...session.stamp, merged: entry.time }
      session.after.push(() => retire(host, session, entry))
    }
    yield* write(guard, session, state)
    if (guard.turn !== turn) fail('write-failed')
    abandon(before)
    holding = hold(guard, 'loading')
    holding.held = false
  })
  if (error) return refuse(error)
  if (guard.life === holding) yield* enter(guard, session, state, 'replace')
  return guard.report
}
