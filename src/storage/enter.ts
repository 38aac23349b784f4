import { problem } from '../common/errors'
import type { Task } from '../common/task'
import { patiently } from './find'
import { divert, failed, publish } from './guard'
import type { Outcome } from './open'
import { flush } from './save'
import type { Applying, Guard, Holding, Session } from './types'

/** Holds saves, and calls off whatever load or restore is under way. */
export const hold = (guard: Guard, phase: Holding['phase']): Holding => {
  const { life } = guard
  if ('place' in life) life.cancel?.()
  guard.turn++
  guard.waiting ??= []
  const holding = { phase, held: (life as Holding).held }
  guard.life = holding
  // So that `flush()` does not pass a held change off as saved.
  guard.report = { ...guard.report, saving: 'off' }
  return holding
}

/**
 * Hands a state to the host, and saves with `session` from then on. Every load ends here. If the
 * app's merge throws, the store starts on the `interim` record, or else on what it has.
 */
export function* enter(
  guard: Guard,
  session: Session,
  state: unknown,
  how?: Applying,
  interim?: Outcome,
): Task {
  const holding = guard.life
  for (const start of [{ state }, interim, {}] as (Partial<Outcome> | undefined)[]) {
    if (!start) continue
    const { status, error } = session.report
    const isFailure = status === 'failed' || status === 'newer'
    // The host's callbacks may ask for the report.
    guard.report = session.report
    try {
      guard.host.apply(start.state, isFailure ? Object.assign(new Error(), error) : undefined, how)
      session.interim ??= start.raw
      break
    } catch (cause) {
      // The store does not hold the record, so it must not be saved over it.
      divert(session, failed(problem('step-failed', { step: 'merge', cause }, 'The merge')))
      session.pending = session.interim = undefined
    }
  }
  // A callback may have started another load, or a reset.
  if (guard.life === holding) yield* resume(guard, session)
}

/** Lets saves through again, reports, and answers those who wait for the load. */
export function* resume(guard: Guard, session: Session): Task {
  const { host } = guard
  const { held } = guard.life as Holding
  // What is saved is the store's state, so it has been through the host's merge and filters.
  const state = host.current(!!session.ahead)
  session.base = state
  if (state !== undefined)
    session.pending = held ? { state } : session.pending && { ...session.pending, state }
  guard.life = session
  publish(guard, session.report)
  if (!host.paused) yield patiently(host, flush(guard))
  if (guard.life === session) {
    for (const resolve of guard.waiting ?? []) resolve(guard.report)
    guard.waiting = undefined
  }
}
