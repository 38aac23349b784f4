import { same, withDefaults } from '../../common/data'
import { problem } from '../../common/errors'
import { run, type Task, within } from '../../common/task'
import { merge, preferOurs } from '../../merge/merge'
import { hasStartedOver } from '../../merge/startedOver'
import { importerOf } from '../features/hooks'
import { PATIENCE } from '../features/postpone'
import { type Applying, failedReport, newReport, timeoutOf } from '../host'
import { freshLineage } from '../opening/lineage'
import { type Found, type Opened, open } from '../opening/open'
import { type Facts, type Plan, planLoad } from '../recovery/plan'
import { type Copy, isInterim } from '../recovery/retention'
import { commit, endIfEmpty, endInterims, endMergedInterim, tidy, trySideWork } from './commit'
import { applyState, hold, resume } from './enter'
import { type Chore, type Guard, type Held, isLive, type Live, whileWanted } from './life'
import { findRecord, patiently, readIndex, readInterims, timedOut } from './read'
import { expectLoad } from './reporter'
import { flushChange, onceSaved } from './save'

export interface LoadRequest {
  /**
   * `'start'`: the host's own load, which merges into memory. `'retry'`: one that replaces memory.
   * `'save'`: a save has met another record. `'late'`: a read has ended after its timeout. The app
   * knows nothing of the last two, so what it changes meanwhile is kept.
   */
  cause: 'start' | 'retry' | 'save' | 'late'
  /** What the key is known to hold. */
  known?: Found
  /** What has become of it, if that is known too. */
  opened?: Opened
}

const hasStoodIn = (entry: Omit<Copy, 'slot'>): boolean =>
  entry.reason === 'interim' && entry.over !== undefined

/** Reads the record and its index side by side, and then the interim records, if there are any. */
function* prepare(
  guard: Guard,
  { cause, known, opened }: LoadRequest,
): Task<Facts & { copies: Copy[] }> {
  const { disk } = guard
  const finding = cause === 'late' ? known : run(findRecord(guard, known))
  const listing = readIndex(guard)
  const late = timedOut()
  const found: Found = yield patiently(guard, finding, late)
  if (found === late) run(whileWanted(guard, awaitLateRead(guard, finding)))
  // A record that has arrived does not wait long for an index that may never.
  const listed = yield found.record ? within(PATIENCE, listing) : listing
  const copies = yield* tidy(guard, listed ?? [])
  let interims = yield* readInterims(guard, copies, (guard.life as Held).before)
  if (!found.raw && !found.isUnread) {
    // The record has gone: the app has logged out by removing the key.
    if (copies.some(hasStoodIn)) yield* trySideWork(guard, endInterims(disk, hasStoodIn))
    interims = interims.filter(({ entry }) => !hasStoodIn(entry))
  }
  return { found, copies, interims, record: opened ?? (yield* openInTime(guard, found)) }
}

/** redux-persist's `timeout` covers its `migrate`. A chain's steps may take as long as they need. */
function* openInTime(guard: Guard, found: Found): Task<Opened> {
  const { host, disk } = guard
  const opening = run(open(host, disk, found))
  const isTimed = host.defaultTimeout && !host.options.migrations
  const opened: Opened | undefined = yield isTimed ? patiently(guard, opening) : opening
  if (opened) return opened
  function* awaitOpening(): Task {
    yield run(load(guard, { cause: 'late', known: found, opened: yield opening }))
  }
  run(whileWanted(guard, awaitOpening()))
  return yield* open(host, disk, { ...found, ...timedOut() })
}

function* awaitLateRead(guard: Guard, finding: unknown): Task {
  const known: Found = yield finding
  yield run(load(guard, { cause: 'late', known }))
}

/** Why the store is saved once it has loaded, if it is. */
const causeOfSave = (
  { host }: Guard,
  { found }: Facts,
  { target, start, interims }: Plan,
  request: LoadRequest,
) => {
  const isFromMemory = interims.some(({ raw, savedRaw }) => raw !== savedRaw)
  if (target === 'interim')
    return interims.length && (isFromMemory || start.isChanged) ? 'change' : undefined
  // Only the app's load may be made again, so that there is no loop.
  if (start.isChanged) return request.cause === 'save' || isFromMemory ? 'change' : 'upgrade'
  if (!host.savesAfterLoad || start.report.error) return
  return found.raw ? 'load' : 'first'
}

const liveFor = (guard: Guard, facts: Facts, chosen: Plan, request: LoadRequest): Live => {
  const {
    target,
    start,
    interims: [interim],
  } = chosen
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
  if (target === 'record')
    return { ...live, origin: raw || facts.found.record ? undefined : 'defaults' }
  const seen = isUnread ? before?.seen : raw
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
const arrivalFor = (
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
  if (cause === 'start')
    return [
      state,
      (isScrubbed && report.status === 'invalidated') || (hasMoved && report.error)
        ? 'replace'
        : undefined,
    ]
  if (cause === 'retry' || !isChanged || chosen.isRefused) return [state, 'replace']
  if (hasStartedOver(host.current(), memory, host.defaults())) return [host.current(), 'replace']
  return [
    merge([host.current(), memory, withDefaults(host.defaults(), state), memory], preferOurs),
    'replace',
  ]
}

function* choresFor(
  guard: Guard,
  facts: Facts & { copies: Copy[] },
  { target, start, interims }: Plan,
): Task<Chore[]> {
  if (target === 'interim') return []
  // A source that did not load stays.
  const importer = !facts.record.report.error && importerOf(guard.host)
  const chores = importer ? yield* importer.prepare(guard, facts.found, facts.copies) : []
  for (const interim of interims) chores.push(() => endMergedInterim(guard.disk, interim))
  for (const copy of facts.copies.filter(isInterim)) {
    if (facts.interims.every(({ entry }) => entry !== copy))
      chores.push(() => endIfEmpty(guard.disk, copy))
  }
  return start.isChanged ? chores.map((chore) => onceSaved(guard, facts.found.raw, chore)) : chores
}

/** Decides, makes the backups, and gives the state to the store. Gives the app's error if its merge throws. */
function* enter(
  guard: Guard,
  facts: Facts & { copies: Copy[] },
  request: LoadRequest,
  memory: unknown,
): Task<{ cause: unknown } | undefined> {
  const { host, disk } = guard
  const [chosen, note] = yield* commit(guard, yield* planLoad(host, disk, facts), facts.found.raw)
  const chores = yield* choresFor(guard, facts, chosen)
  const live = { ...liveFor(guard, facts, chosen, request), chores }
  if (note) live.report = { ...live.report, error: live.report.error ?? note }
  const [state, how] = arrivalFor(guard, facts, chosen, request, memory)
  const isNews =
    request.cause !== 'save' || !same(withDefaults(host.defaults(), state), host.current())
  try {
    if (isNews) yield* applyState(guard, live, state, how)
  } catch (cause) {
    return { cause }
  }
  yield* resume(guard, live, chosen.start.state)
}

function* loadRecord(guard: Guard, request: LoadRequest): Task {
  const { host, disk } = guard
  if (!disk.storage) {
    const live: Live = {
      phase: 'off',
      report: newReport(host, 'fresh'),
      lineage: freshLineage(host),
    }
    // On a server the host calls nothing of the app's, so only a chain's `ensure` runs.
    const state = host.options.migrations && (yield* open(host, disk, {})).state
    yield* applyState(guard, live, state)
    return yield* resume(guard, live)
  }
  const memory = request.cause === 'start' ? undefined : host.current()
  const facts = yield* prepare(guard, request)
  // If the app's merge throws, the store does not hold the record, which must not be saved over.
  // It then starts on the interim record, or else on what it has.
  let failure = yield* enter(guard, facts, request, memory)
  for (const interims of [facts.interims, []]) {
    if (!failure) return
    const error = problem('step-failed', { step: 'merge', ...failure }, 'The merge')
    const record = {
      report: failedReport(facts.record.report, error),
      lineage: freshLineage(host),
      copy: facts.record.copy,
    }
    failure = yield* enter(guard, { ...facts, interims, record }, request, memory)
  }
}

/** A load must read what the saves before it have written. */
function* finishSaves(guard: Guard, { cause }: LoadRequest): Task<boolean> {
  if (cause !== 'save' && isLive(guard.life))
    yield within(timeoutOf(guard.host) || PATIENCE, flushChange(guard))
  return true
}

/** Loads the record into the store: prepares, commits, applies. The last load to start wins. */
export function* load(guard: Guard, request: LoadRequest): Task {
  const { host, disk } = guard
  if (host.isDetached) return
  if (request.cause === 'start' || request.cause === 'retry') host.onLoadStart?.()
  expectLoad(guard)
  if (!(yield* whileWanted(guard, finishSaves(guard, request)))) return
  hold(guard, { type: 'load' })
  function* loadInTurn(): Task {
    yield host.outsideReducer
    yield within(PATIENCE, disk.latestWrite?.ending)
    yield patiently(guard, disk.queue)
    yield* loadRecord(guard, request)
  }
  yield* whileWanted(guard, loadInTurn())
}
