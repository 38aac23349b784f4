import { same } from '../common/data'
import { problem } from '../common/errors'
import { takePaths } from '../common/paths'
import type { Task } from '../common/task'
import { withRoom } from './copies'
import { engineOf, syncerOf } from './guard'
import { saveInterim } from './interim'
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
    else yield* saveInterim(guard.host, session, raw)
  })
  if (gaveWay) noteNoBackup(session)
  if (isRecord) {
    session.seen = raw
    session.foundNone = false
  } else session.interim = raw
  syncerOf(guard.host)?.announce(guard, place)
}
