import { isObject } from '../common/data'
import { problemOf } from '../common/errors'
import type { Stamp } from '../common/record'
import { type MaybePromise, run, type Task } from '../common/task'
import { addCopy } from './copies'
import { isHopeless } from './decide'
import { divert, engineOf, failed, publish, readRecord, sessionOf, syncerOf } from './guard'
import { postpone } from './postpone'
import { enqueue } from './queue'
import type { Guard, Raw, Session } from './types'
import { write } from './write'

/** Deals with a record that someone else has written. Says whether the store must load again. */
function* meet(guard: Guard, session: Session, raw: Raw): Task<boolean | undefined> {
  const { host } = guard
  const { seen, pending } = session
  session.seen = raw
  // A storage of objects gives a new one each time, which is no sign of a change.
  if (pending?.redoable && !isObject(seen)) {
    abandon(session)
    return true
  }
  const syncer = syncerOf(host)
  try {
    if (syncer) yield* syncer.take(guard, session, raw, seen)
    else if (raw && session.foundNone) {
      divert(session)
      return true
    } else if (raw) {
      const record = session.place.decode(raw)
      const { version, history, ahead } = engineOf(host).compare(record)
      if (ahead) {
        session.stamp = { ...record.stamp, ...history } as Stamp
        session.ahead = { version, state: record.state }
      }
    }
  } catch (thrown) {
    const error = problemOf(thrown, 'unreadable')
    try {
      if (!isHopeless(error)) throw error
      yield* addCopy(session.place, raw, { reason: 'set-aside' })
    } catch {
      divert(session, failed(error))
    }
  }
}

/** Makes sure that the record is one that the session knows. Says whether to load again. */
function* check(guard: Guard, session: Session): Task<boolean | undefined> {
  const { place } = session
  // Sync storage has no lock, so the record may change again while a merge waits.
  for (let tries = place.slow ? 1 : 3; tries-- && session.phase === 'record'; ) {
    const raw = yield* readRecord(place)
    if (raw === session.seen) return
    if (yield* meet(guard, session, raw)) return true
    if (isObject(raw)) return
  }
}

/** Drops what a session has yet to save. */
export const abandon = (session?: Session): void => {
  if (session) {
    session.pending = undefined
    session.after = []
  }
}

const hasWork = ({ pending, after }: Session): boolean => !!pending || after.length > 0

/** Checks the record, writes what is pending, and reports how that went. It may also just `look`. */
export function* save(guard: Guard, session: Session, leaving?: boolean, look?: boolean): Task {
  let reload: boolean | undefined
  let tried = false
  // An earlier save in the queue may have done all there was to do.
  const isDue = () => look || hasWork(session)
  function* work(): Task {
    if (!isDue()) return
    tried = true
    if (look || session.pending) {
      if (session.phase === 'record') reload = yield* check(guard, session)
      else reload = yield* syncerOf(guard.host)?.follow(guard, session) ?? []
    }
    // A save that has been put off waits for its timer.
    if (look && session.cancel) return
    const { pending } = session
    if (pending && session.phase !== 'off') yield* write(guard, session, pending.state)
    // It stays pending until it has been written, and a later change until the next save.
    if (session.pending === pending) session.pending = undefined
    for (; session.after[0]; session.after.shift()) yield* session.after[0]()
  }
  const error = yield enqueue(guard, session.place, work, () => !leaving && isDue())
  // A load or a change of key replaces what could not be saved.
  if (error && session.pending && guard.life !== session) publish(guard, { ...guard.report, error })
  if (guard.life !== session || !tried) return

  const { report, phase } = session
  if (!error && !reload) {
    if (report.saving !== phase && session.interim) session.report = { ...report, saving: phase }
    if (guard.report !== session.report) publish(guard, session.report)
  } else if (error && (session.pending || !look)) {
    const saving = phase === 'interim' && !session.interim ? 'off' : report.saving
    // One report for a run of failures, and none where the load has said that saving is off.
    const { error: known, saving: said } = guard.report
    const isNews =
      guard.report === report && known
        ? said !== 'off'
        : said !== saving || known?.code !== error.code
    if (isNews) publish(guard, { ...report, saving, error })
    guard.host.onWriteFail?.((error.cause ?? error) as Error)
  }
  if (reload && guard.life === session) yield guard.reload()
}

/** Starts the save of whatever is pending, and gives a promise if that has to wait. */
export const flush = (guard: Guard, leaving?: boolean): MaybePromise<unknown> => {
  const session = sessionOf(guard)
  session?.cancel?.()
  if (session) session.cancel = undefined
  return session && hasWork(session) ? run(save(guard, session, leaving)) : guard.tail
}

/** Takes note of a change to the persisted state. */
export const change = (guard: Guard, state: unknown): MaybePromise<unknown> => {
  const { life, host } = guard
  if (!('place' in life)) {
    if (life.phase === 'idle' && !life.held && guard.place.storage) {
      console.warn(`carryover (${guard.place.key}): Changes are not saved until the store loads.`)
    }
    life.held = true
    return
  }
  if (life.phase === 'off') return
  life.pending = { state }
  const delay = host.options.saveEvery ?? host.delay
  if (delay === undefined) return flush(guard)
  life.cancel ??= postpone(delay, (leaving) => flush(guard, leaving))
}
