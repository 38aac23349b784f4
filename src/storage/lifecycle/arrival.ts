import { withDefaults } from '../../common/data'
import { merge, preferOurs } from '../../merge/merge'
import { hasStartedOver } from '../../merge/startedOver'
import type { Applying } from '../host'
import type { Facts, Plan } from '../recovery/plan'
import type { Guard, Held, Live, LoadRequest, Unsaved } from './life'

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

/** The store's life once the load has ended. */
export const liveFor = (guard: Guard, facts: Facts, chosen: Plan, request: LoadRequest): Live => {
  const { target, start, interims } = chosen
  const { raw, isUnread } = facts.found
  const { before } = guard.life as Held
  const phase = target === 'interim' && !guard.disk.sideStorage ? 'off' : target
  const cause = causeOfSave(guard, facts, chosen, request)
  const live: Live = {
    phase,
    report: { ...start.report, saving: phase },
    lineage: start.lineage,
    seen: raw,
    isUnread,
    isUpgrade: start.isChanged || !!(raw && start.report.error),
    unsaved: cause && { state: start.state, cause },
  }
  if (target === 'interim') return besideRecord(live, chosen, before)
  if (raw || facts.found.record) return live
  // The key may only look empty. An interim record's work is then still to be merged.
  return { ...live, origin: 'defaults', base: interims[0] && guard.host.defaults() }
}

/** Adds what a store needs in order to save to an interim record. */
const besideRecord = (live: Live, { start, interims: [interim] }: Plan, before?: Live): Live => {
  const seen = live.isUnread ? before?.seen : live.seen
  if (interim) {
    const { entry, savedRaw } = interim
    // Memory that has never been saved is still a change to what it began from.
    const base = interim.raw === savedRaw ? undefined : before?.base
    return {
      ...live,
      seen,
      base,
      origin: entry.origin,
      interimTime: entry.time,
      interimRaw: savedRaw,
    }
  }
  if (start.state !== undefined) return { ...live, origin: 'newer' }
  // With nothing to start on, memory stays as it is.
  return before
    ? { ...live, seen, base: before.base, origin: before.origin, lineage: before.lineage }
    : { ...live, origin: 'defaults' }
}

/** What the store is given, and how. `memory` is what it held when a load began that the app does not know of. */
export const arrivalFor = (
  guard: Guard,
  facts: Facts,
  chosen: Plan,
  { cause }: LoadRequest,
  memory: unknown,
): [unknown, Applying?] => {
  const { host, hasMoved } = guard
  const { state, report, isScrubbed } = chosen.start
  const { before, isChanged } = guard.life as Held
  if (state === undefined) {
    const isGone = cause !== 'start' && before?.seen && !facts.found.raw && !report.error
    const isStranger = hasMoved && !before && report.error
    return isGone || isStranger ? [host.defaults(), 'replace'] : [state]
  }
  if (cause === 'start') {
    const mustGo = (isScrubbed && report.status === 'invalidated') || (hasMoved && report.error)
    return mustGo ? [state, 'replace'] : [state]
  }
  if (cause === 'retry' || !isChanged || chosen.isRefused) return [state, 'replace']
  if (hasStartedOver(host.current(), memory, host.defaults())) return [host.current(), 'replace']
  return [
    merge([host.current(), memory, withDefaults(host.defaults(), state), memory], preferOurs),
    'replace',
  ]
}
