import { isObject, same } from '../common/data'
import { problem, problemOf } from '../common/errors'
import { takePaths } from '../common/paths'
import type { Stamp } from '../common/record'
import { type MaybePromise, run, type Task } from '../common/task'
import { addCopy, withRoom } from './copies'
import { isHopeless } from './decide'
import {
  divert,
  engineOf,
  enqueue,
  failed,
  publish,
  readRecord,
  sessionOf,
  syncerOf,
} from './guard'
import { saveInterim } from './interim'
import { postpone } from './postpone'
import { checkLength } from './text'
import type { Guard, Host, Raw, Session } from './types'

/** Says in the report that the user's data has taken the upgrade backup's place. */
export const noteNoBackup = (session: Session, cause?: unknown): void => {
  const message = 'The storage had no room for the upgrade backup, so there is none.'
  const { error = problem('write-failed', { message, cause }) } = session.report
  session.report = { ...session.report, error }
}

/** The record that saves `state`. */
export const encode = (host: Host, session: Session, state: unknown): Raw => {
  const { stamp, ahead, base = state } = session
  const { maxAge, paths } = host.options.invalidate ?? {}
  const engine = engineOf(host)
  if (stamp && maxAge !== undefined) {
    const isChanged = base !== state && !same(paths ? takePaths(base, state, paths) : state, base)
    if (isChanged || !stamp.time) session.stamp = { ...stamp, time: Date.now() }
  }
  if (ahead) ahead.state = engine.keepUnknown?.(state, ahead.state, base)
  session.base = state
  const raw = session.place.encode({
    state: ahead ? ahead.state : state,
    version: (ahead ?? engine).version,
    stamp: session.stamp,
  })
  // What could not be loaded again must not replace what can.
  checkLength(raw)
  return raw
}

/** Writes where the session saves to. */
export function* write(guard: Guard, session: Session, raw: Raw): Task {
  const { place } = session
  const isRecord = session.phase === 'record'
  if (isRecord && raw === session.seen) return
  const gaveWay = yield* withRoom(place, isRecord ? place.storage : place.side, function* () {
    if (isRecord) yield place.storage?.setItem(place.key, raw)
    else yield* saveInterim(session, raw)
  })
  if (gaveWay) noteNoBackup(session)
  if (isRecord) {
    session.seen = raw
    session.foundNone = false
    syncerOf(guard.host)?.announce(guard, place)
  } else session.ownsInterim = true
}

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
    if (syncer) yield* syncer.take(guard, session, raw)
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
    if (session.phase === 'record' && (look || session.pending)) {
      const raw = yield* readRecord(session.place)
      if (raw !== session.seen) reload = yield* meet(guard, session, raw)
    }
    const { pending } = session
    session.pending = undefined
    if (pending && session.phase !== 'off') {
      try {
        yield* write(guard, session, encode(guard.host, session, pending.state))
      } catch (thrown) {
        session.pending ??= pending
        throw thrown
      }
    }
    for (; session.after[0]; session.after.shift()) yield* session.after[0]()
  }
  if (!look) {
    session.cancel?.()
    session.cancel = undefined
  }
  const error = yield enqueue(guard, session.place, work, () => !leaving && isDue())
  if (guard.life !== session || !tried) return
  if (reload) return yield guard.reload()

  const { report, phase } = session
  if (!error) {
    if (report.saving !== phase && session.ownsInterim)
      session.report = { ...report, saving: phase }
    if (guard.report !== session.report) publish(guard, session.report)
  } else if (session.pending || !look) {
    const saving = phase === 'interim' && !session.ownsInterim ? 'off' : report.saving
    // One report for a run of failures, and none where the load has said that saving is off.
    const isNews =
      guard.report === report ? report.saving !== 'off' : guard.report.saving !== saving
    if (isNews || !guard.report.error) publish(guard, { ...report, saving, error })
    guard.host.onWriteFail?.((error.cause ?? error) as Error)
  }
}

/** Starts the save of whatever is pending, and gives a promise if that has to wait. */
export const flush = (guard: Guard, leaving?: boolean): MaybePromise<unknown> => {
  const session = sessionOf(guard)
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
