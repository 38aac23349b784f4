import { fail, type Problem } from '../common/errors'
import { quietly, run, type Task } from '../common/task'
import {
  addCopy,
  type Copy,
  EVERY_SLOT,
  interimIn,
  isBackup,
  isExpired,
  keepCopies,
  listCopies,
  withRoom,
} from './copies'
import { decide, type Plan } from './decide'
import { enter, hold } from './enter'
import { findRecord, patiently, timedOut, timeoutOf, within } from './find'
import { divert, importerOf, newSession, readRecord, sessionOf } from './guard'
import { isAged, openInterim, reconciled, retire } from './interim'
import { isBlank, type Outcome, open } from './open'
import { enqueue } from './queue'
import { flush } from './save'
import type { Found, Guard, Holding, Session } from './types'
import { noteNoBackup } from './write'

export interface Loading {
  /** Whether nothing is to remain of the state in memory. */
  replace?: boolean
  /** A read that has ended after its timeout. */
  arrived?: Found
  /** Whether a save has asked for this load. It cannot ask twice, so there is no loop. */
  again?: boolean
}

const isInvalidated = ({ use }: Plan): boolean =>
  use.report.status === 'invalidated' && use.state !== undefined

/** Removes the backups that must go, and makes the new one. Says whether another gave way to it. */
function* backUp({ host, place }: Guard, plan: Plan, record: Outcome): Task<boolean> {
  const { backup: reason } = plan
  if (isInvalidated(plan)) {
    const others = (yield* listCopies(place)).filter((copy) => !isBackup(copy))
    yield* keepCopies(place, others, EVERY_SLOT)
  } else if (!reason) {
    const copies = yield* listCopies(place)
    yield* keepCopies(place, copies, copies)
  }
  const raw = reason && record.copy(place)
  if (!reason || !raw) return false
  // Another tab's reset may have come since the read, and must leave no copy.
  if (record.raw && place.slow && !(yield* readRecord(place))) fail('write-failed')
  const blank = reason === 'upgrade' && isBlank(host, record.state)
  const add = () => addCopy(place, raw, { reason, blank })
  return (yield* withRoom(place, !blank && place.side, add)) && reason !== 'upgrade'
}

/**
 * For a load after the first: the state to apply, given what the session `before` has left in
 * memory. With none, memory stays, and is saved if the storage lacks it.
 */
const carryOn = (
  guard: Guard,
  before: Session,
  session: Session,
  state: unknown,
  replace?: boolean,
): unknown => {
  const { host } = guard
  let isUnsaved = !!before.pending
  if (session.phase !== 'record') {
    // Memory is at least as new as the interim record that it was saved to.
    if (before.phase !== 'record' && (before.interim || isUnsaved) && !before.isBehind) {
      session.interim = before.interim
    } else if (state !== undefined) return state
  } else if (state !== undefined) return state
  else if (replace && !isUnsaved) {
    // What was stored has gone, as after a reset in another tab.
    if (!session.seen && (!before.foundNone || before.interim)) return host.defaults()
    isUnsaved = !isBlank(host, host.current())
  }
  if (isUnsaved) (guard.life as Holding).held = true
}

/** Loads the record into the store: reads, decides, backs up, and enters. */
export function* load(guard: Guard, { replace, arrived, again }: Loading = {}): Task {
  const { host, place } = guard
  if (host.detached) return
  const before = sessionOf(guard) ?? (guard.life as Holding).before
  const flushed = flush(guard)
  hold(guard, 'loading').before = before
  const { turn } = guard
  const isLatest = () => guard.turn === turn
  host.begin?.()
  yield host.ready
  yield before?.phase === 'interim' ? patiently(host, flushed) : flushed
  if (!isLatest()) return

  const timeout = arrived ? 0 : timeoutOf(host)
  const late = timedOut()
  const reading = arrived ?? run(findRecord(guard))
  const listing = within(timeout, run(quietly(listCopies(place))), undefined)
  const found: Found = yield within(timeout, reading, late)
  if (found === late) {
    Promise.resolve(reading).then(
      (arrived) => isLatest() && run(load(guard, { replace: true, arrived })),
    )
  }
  const copies: Copy[] | undefined = yield listing
  if (!isLatest()) return

  const record = yield* open(host, found)
  const entry = interimIn(copies)
  const interim = entry && (yield* openInterim(host, place, entry, timeout))
  const facts = {
    stored: !!found.raw,
    vacant: !(found.raw || found.error || found.record),
    readable: !!(found.raw || found.copy),
    aged: interim && isAged(host, entry, interim, record, found.raw),
  }
  let plan = decide(record, interim, facts)
  let gaveWay = false
  let uncopied: Problem | undefined
  if (plan.backup || (copies && (isInvalidated(plan) || copies.some(isExpired)))) {
    uncopied = yield enqueue(guard, place, function* () {
      if (isLatest()) gaveWay = yield* backUp(guard, plan, record)
    })
    uncopied &&= {
      ...uncopied,
      message: 'Backups could not be updated. Check the storage and `backups`.',
    }
    if (uncopied && plan.backup) plan = decide(record, interim, { ...facts, uncopied })
  }

  if (plan.action === 'record' && interim) {
    const use = yield* reconciled(host, entry, interim, record)
    plan = { ...plan, use, report: use.report }
  }

  const { action, use } = plan
  const isChanged = action === 'swap' || (use.changed && (action === 'record' || use === interim))
  const session = newSession(place, plan.report, {
    stamp: action === 'swap' ? use.stamp && { ...use.stamp, merged: entry?.time } : use.stamp,
    ahead: use.ahead,
    seen: found.raw,
    foundNone: !found.raw,
    pending: isChanged ? { state: use.state, redoable: !again } : undefined,
    // One that needed repair is set aside by the next save.
    interim: use === interim && use.backup !== 'set-aside' ? use.raw : undefined,
  })
  if (action === 'interim') {
    divert(session)
    // The record could be read and the index could not: the storage takes no other key.
    if (!copies && found.raw && !arrived) session.report = { ...session.report, saving: 'off' }
  } else {
    if (gaveWay || (uncopied && plan.backup)) noteNoBackup(session, uncopied?.cause)
    else if (uncopied) session.report = { ...session.report, error: uncopied }
    if (entry) session.after.push(() => retire(host, session, entry, interim))
    const importer = action === 'record' && use.state !== undefined && importerOf(host)
    if (importer && isLatest()) yield* importer.prepare(guard, session, found, copies)
  }
  if (!isLatest()) return
  let state = before ? carryOn(guard, before, session, use.state, replace) : use.state
  // After a change of key, memory holds another account's state.
  const isStranger = place.moved && !!plan.report.error
  if (isStranger) state ??= host.defaults()
  place.moved = false
  const how = replace || isStranger || isInvalidated(plan) ? 'replace' : undefined
  yield* enter(guard, session, state, how, use === interim ? undefined : interim)
}
