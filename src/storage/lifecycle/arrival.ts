import { withDefaults } from '../../common/data'
import { type Conflict, merge } from '../../merge/merge'
import { overlaps } from '../../merge/overlaps'
import type { Applying, Raw } from '../host'
import { formerOwner } from '../recovery/owner'
import type { Facts, Plan } from '../recovery/plan'
import type { Outset } from './enter'
import { type Guard, heldOf, type LoadRequest } from './life'
import { besideRecord } from './targets/checkTarget'
import { recordTarget } from './targets/record'
import type { Beginning } from './targets/target'
import type { Unsaved } from './writer'

// What a plan means for the store. None of it does I/O.

/** Why the store is saved once it has loaded, if it is. */
const causeOfSave = (
  { host }: Guard,
  { found }: Facts,
  { target, start, interims }: Plan,
  request: LoadRequest,
): Unsaved['cause'] | undefined => {
  const isFromMemory = interims.some(({ raw, savedRaw }) => raw !== savedRaw)
  if (target === 'interim')
    return interims.length && (isFromMemory || start.isChanged) ? 'change' : undefined
  // Only the app's load may be made again, so that there is no loop.
  if (start.isChanged) return request.cause === 'save' || isFromMemory ? 'change' : 'upgrade'
  if (!host.savesAfterLoad || start.report.error) return
  if (!found.raw) return 'first'
  // After the news of a reset, this tab's localStorage may still show the record for a moment.
  return request.cause === 'save' ? undefined : 'load'
}

/** For a store that saves to the record. */
const onRecord = ({ host }: Guard, { found, record }: Facts, { start, interims }: Plan) => {
  const isVacant = !found.raw && !found.record
  const isUpgrade = start.isChanged || !!(found.raw && start.report.error)
  // Until it is saved, an interim record's work is a change to what the key holds.
  const base = interims[0] && withDefaults(host.defaults(), record.state)
  return { target: recordTarget({ seen: found.raw, isVacant, isUpgrade }), base }
}

/** For a store that must leave the record as it is. */
const offRecord = (guard: Guard, { found }: Facts, { start, interims: [interim] }: Plan) => {
  const { before } = heldOf(guard)
  const { isUnread } = found
  const seen = isUnread ? before?.target.seen : found.raw
  const targetFor = (beginning?: Beginning, interimRaw?: Raw) =>
    besideRecord(guard, { seen, isUnread, beginning, interimRaw })
  if (interim) {
    const { entry, raw, savedRaw } = interim
    const { origin, from, time } = entry
    // Memory that has never been saved is still a change to what it began from.
    const base = raw === savedRaw ? undefined : before?.base
    return { target: targetFor({ origin, from, time }, savedRaw), base }
  }
  if (start.state !== undefined)
    return { target: targetFor({ origin: 'newer', from: start.report.from }) }
  if (!before) return { target: targetFor({ origin: 'defaults' }) }
  // With nothing to start on, memory stays as it is.
  const { target, base, lineage } = before
  return { target: targetFor({ ...target.beginning, time: undefined }), base, lineage }
}

/** What the store goes on with once the load has ended. */
export const outsetFor = (
  guard: Guard,
  facts: Facts,
  plan: Plan,
  request: LoadRequest,
): Outset => ({
  report: plan.start.report,
  lineage: plan.start.lineage,
  cause: causeOfSave(guard, facts, plan, request),
  ...(plan.target === 'record' ? onRecord : offRecord)(guard, facts, plan),
})

/** `loaded`, with what the app has changed since it held `memory`. If the two overlap, what is stored wins. */
const withLateChanges = ({ host }: Guard, loaded: unknown, memory: unknown): unknown => {
  const current = host.current()
  if (formerOwner(host, memory, current)) return current
  let isConflict = false
  const choose = ({ ours }: Conflict) => {
    isConflict = host.options.reconcile !== 'merge'
    return ours
  }
  const whole = withDefaults(host.defaults(), loaded)
  const state = merge([current, memory, whole, memory], { choose, overlaps })
  return isConflict ? loaded : state
}

/** What the store is given, and how. `memory` is what it held when a load began that the app does not know of. */
export const arrivalFor = (
  guard: Guard,
  facts: Facts,
  { start, isRefused }: Plan,
  { cause }: LoadRequest,
  memory: unknown,
): [unknown, Applying?] => {
  const { host, hasMoved } = guard
  const { state, report, isScrubbed } = start
  const { before, isChanged } = heldOf(guard)
  if (state === undefined) {
    const isGone = cause !== 'start' && before?.target.seen && !facts.found.raw && !report.error
    const isStranger = hasMoved && !before && report.error
    return isGone || isStranger ? [host.defaults(), 'replace'] : [state]
  }
  if (cause === 'start') {
    const mustGo = (isScrubbed && report.status === 'invalidated') || (hasMoved && report.error)
    return mustGo ? [state, 'replace'] : [state]
  }
  if (cause === 'retry' || !isChanged || isRefused) return [state, 'replace']
  return [withLateChanges(guard, state, memory), 'replace']
}
