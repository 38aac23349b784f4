import { same } from '../common/data'
import { problem } from '../common/errors'
import { takePaths } from '../common/paths'
import type { Task } from '../common/task'
import { checkLength } from '../common/text'
import { withRoom } from './copies'
import { engineOf, syncerOf } from './guard'
import { saveInterim } from './interim'
import type { Guard, Session } from './types'

/** Says in the report that the user's data has taken the upgrade backup's place. */
export const noteNoBackup = (session: Session, cause?: unknown): void => {
  const message = 'The storage had no room for the upgrade backup, so there is none.'
  const { error = problem('write-failed', { message, cause }) } = session.report
  session.report = { ...session.report, error }
}

/** Writes `state` where the session saves to. A write that fails leaves the session as it was. */
export function* write(guard: Guard, session: Session, state: unknown): Task {
  const { host } = guard
  const { place, base = state } = session
  const { maxAge, paths } = host.options.invalidate ?? {}
  const engine = engineOf(host)
  let { stamp, ahead } = session
  if (stamp && maxAge !== undefined) {
    const isChanged = base !== state && !same(paths ? takePaths(base, state, paths) : state, base)
    if (isChanged || !stamp.time) stamp = { ...stamp, time: Date.now() }
  }
  ahead &&= { ...ahead, state: engine.keepUnknown?.(state, ahead.state, base) }
  const raw = place.encode({ state, version: engine.version, ...ahead, stamp })
  // What could not be loaded again must not replace what can.
  checkLength(raw)

  const isRecord = session.phase === 'record'
  if (!isRecord || raw !== session.seen) {
    const gaveWay = yield* withRoom(place, isRecord ? place.storage : place.side, function* () {
      if (isRecord) yield place.storage?.setItem(place.key, raw)
      else yield* saveInterim(host, session, raw)
    })
    if (gaveWay) noteNoBackup(session)
    syncerOf(host)?.announce(guard, place)
  }
  const written = isRecord ? { seen: raw, foundNone: false } : { interim: raw }
  Object.assign(session, { base: state, stamp, ahead }, written)
}
