import { type Fields, filterFields, get, isPlain, same, withDefaults } from '../../common/data'
import type { Problem } from '../../common/errors'
import { type Copy, isAged } from '../../common/sideKeys'
import type { Task } from '../../common/task'
import { fingerprint } from '../../common/text'
import { endsLeftovers } from '../../leftovers/carry'
import type { Recovery } from '../../opening/report'
import type { Host, Place, Raw } from '../host'
import type { Lineage } from '../opening/lineage'
import { decode, type Found, isHopeless, type Opened, open } from '../opening/open'
import { type Joined, join, sidesOf, type Work } from './join'
import { hasLoaded, openWork, type StoredInterim } from './openInterim'
import { formerOwner } from './owner'

export interface PlannedBackup extends Pick<Copy, 'reason'> {
  copy(): Raw
  /** Whether the plan cannot go ahead without it. */
  isRequired?: boolean
  /** Whether it is the side that the report's `recovery` says was not used. */
  isUnused?: boolean
}

/** What a load does. */
export interface Plan {
  /** Where saves go. With `'interim'`, the record stays as it is. */
  readonly target: 'record' | 'interim'
  /** What the app starts on. */
  readonly start: Opened
  readonly backups: PlannedBackup[]
  /** The interim records that are in the state. With the target `'record'`, they are then ended. */
  readonly interims: (StoredInterim & Pick<Opened, 'copy'>)[]
  /** Whether one of them has been refused whole. */
  readonly isRefused?: boolean
  /** What to do if a required backup cannot be made. */
  readonly otherwise?: Plan
}

/** What a load has read, and what it has made of the record. */
export interface Facts {
  readonly found: Found
  readonly record: Opened
  /** Newest first. */
  readonly interims: StoredInterim[]
}

const backupsOf = ({ backup, copy }: Opened): PlannedBackup[] =>
  backup ? [{ reason: backup, copy }] : []

/** The stamp remembers a merge, since a crash may come before the interim records are ended. */
const markOf = (interims: StoredInterim[]): number =>
  interims.reduce((sum, { entry, raw }) => sum + entry.time + fingerprint(raw), 0)

const marked = (opened: Opened, interims: StoredInterim[]): Opened => {
  const { lineage } = opened
  const stamp = lineage.stamp && { ...lineage.stamp, merged: markOf(interims) }
  return { ...opened, lineage: { ...lineage, stamp } }
}

/** An interim record that can never load, or that the host discards, is only a backup from now on. */
const isSpent = ({ report, state }: Opened): boolean =>
  isHopeless(report.error) || (!report.error && state === undefined)

/** Of several interim records, the report tells of the last that has not been joined. */
const withRecovery = (start: Opened, recovery: Recovery): Opened => {
  const { report } = start
  return {
    ...start,
    report: { ...report, recovery: recovery.reason ? recovery : (report.recovery ?? recovery) },
  }
}

const waiting = (plan: Plan): Plan => ({
  ...plan,
  start: withRecovery(plan.start, { kept: 'record', reason: 'waiting' }),
})

/** Whether an interim record may hold what no join takes along: it has failed its steps, or has leftovers. */
const hasLeftovers = ({ report, lineage }: Opened, record: Opened, isStored: boolean): boolean =>
  !!report.error ||
  report.repaired.length > 0 ||
  report.dropped.some((path) => !record.report.dropped.includes(path)) ||
  !!(isStored && lineage.aheadVersion && record.lineage.aheadVersion)

/** The backups of whatever has lost something in a join. */
const losersOf = (
  { start, interims }: Plan,
  { losers, reason }: Joined,
  interim: Opened,
  isStored: boolean,
): PlannedBackup[] => {
  const backupOf = ({ copy }: Pick<Opened, 'copy'>, isLoser?: boolean): PlannedBackup => ({
    reason: 'recovery',
    copy,
    isRequired: true,
    isUnused: isLoser && !!reason,
  })
  const isLoser = losers.includes('interim')
  return [
    ...(isLoser || hasLeftovers(interim, start, isStored) ? [backupOf(interim, isLoser)] : []),
    // Those merged before are part of the side that lost.
    ...(losers.includes('record')
      ? [...interims.map((each) => backupOf(each)), backupOf(start, true)]
      : []),
  ]
}

/** A record's version never falls, and a newer release's fields go along under its stamp. */
const lineageFor = (host: Host, joined: Joined, record: Lineage, interim: Lineage): Lineage => {
  const { kept, state } = joined
  const isTaken = kept === 'interim' || (kept === 'both' && interim.aheadVersion)
  if (isTaken && !record.aheadVersion) return interim
  const isOver = record.carried && endsLeftovers(record.carried, state, host.defaults())
  return isOver ? { ...record, carried: undefined } : record
}

/** Work that wins over a newer release's record knows nothing of that release's fields, which stay. */
const withNewerFields = ({ state, kept, reason }: Joined, record: Opened, work: Work): unknown => {
  if (kept !== 'interim' || reason === 'owner' || !record.lineage.aheadVersion || !isPlain(state))
    return state
  const isUnseen = (name: string) => get(work.bases?.[0], name) === undefined
  return { ...filterFields(record.state as Fields, isUnseen), ...state }
}

/** `plan`, with one more interim record joined to its state. */
function* withInterim(
  host: Host,
  place: Place,
  facts: Facts,
  plan: Plan,
  interim: StoredInterim,
): Task<Plan> {
  const { start, backups } = plan
  const { work, opened } = yield* openWork(host, place, interim, facts.found)
  // A later release may yet load it.
  if (!work && !isSpent(opened)) return waiting(plan)
  const ending = { ...plan, interims: [...plan.interims, { ...interim, copy: opened.copy }] }
  // Format 1 noted only the time.
  const marks = [markOf(facts.interims), markOf([interim]), interim.entry.time]
  if (marks.includes(facts.record.lineage.stamp?.merged as number)) return ending
  if (!work)
    return {
      ...ending,
      backups: [...backups, { reason: opened.backup ?? 'set-aside', copy: opened.copy }],
    }

  // The record has not deleted the fields of a newer release's defaults: it has never had them.
  const unknown = opened.lineage.aheadVersion && work.origin === 'defaults' && work.bases?.[0]
  const joined = yield* join(host, unknown ? withDefaults(unknown, start.state) : start.state, work)
  const { kept, reason, conflicts = [], error } = joined
  const report = {
    ...start.report,
    conflicts: [...start.report.conflicts, ...conflicts],
    ...(error && { error }),
  }
  const before = withDefaults(host.defaults(), start.state)
  const state = withNewerFields(joined, start, work)
  const lineage = lineageFor(host, joined, start.lineage, opened.lineage)
  const isChanged =
    start.isChanged || !same(state, before) || lineage.aheadVersion !== start.lineage.aheadVersion
  const next = marked({ ...start, report, state, isChanged, lineage }, ending.interims)
  const losers = losersOf(plan, joined, opened, !!interim.savedRaw)
  return {
    ...ending,
    start: withRecovery(next, { kept, ...(reason && { reason }) }),
    // The save of a logout, or of another owner, would remove them again.
    backups: formerOwner(host, withDefaults(host.defaults(), facts.record.state), state)
      ? []
      : [...backups, ...losers],
    isRefused: plan.isRefused || kept === 'record',
    // With no room for the side that lost, the interim record waits for a later start.
    otherwise: waiting({ ...plan, start: { ...start, report } }),
  }
}

/** For a record that has loaded: joins it with the interim records, the oldest first. */
function* planRecovery(host: Host, place: Place, facts: Facts): Task<Plan> {
  const { record, interims } = facts
  let plan: Plan = { target: 'record', start: record, backups: backupsOf(record), interims: [] }
  for (const interim of [...interims].reverse())
    plan = yield* withInterim(host, place, facts, plan, interim)
  return plan
}

/** The first interim record that loads. */
function* firstUsable(
  host: Host,
  place: Place,
  { interims }: Facts,
): Task<[StoredInterim?, Opened?]> {
  for (const interim of interims) {
    const opened = yield* open(host, place, decode(place, interim.raw))
    if (hasLoaded(opened)) return [interim, opened]
  }
  return []
}

/** Whether the key holds nothing that could ever load. */
const isVacant = ({ found }: Facts, error?: Problem): boolean =>
  // A source to import from is not ours to set aside, however damaged it is.
  !error ||
  (found.raw ? isHopeless(error) : !found.error && !found.record && error.code !== 'timeout')

/** What the app starts on when an interim record takes the key. */
function* takeKey(
  host: Host,
  place: Place,
  { found, record }: Facts,
  interim: StoredInterim,
  opened: Opened,
): Task<Opened> {
  const error = found.raw ? record.report.error : undefined
  const recovery: Recovery = { kept: 'interim', ...(error && { reason: 'invalid' }) }
  const report = { ...(isHopeless(error) ? record : opened).report, recovery }
  // What was read from a newer record has had its steps.
  const isTwice = interim.entry.origin === 'newer' && opened.report.status === 'upgraded'
  const work = isTwice && (yield* openWork(host, place, interim, {})).work
  const state = work ? sidesOf(undefined, work)[2] : opened.state
  return { ...opened, state, report, isChanged: true }
}

/** For a key with no record that loads: the app starts on the interim record, if there is one. */
function* planWithoutRecord(host: Host, place: Place, facts: Facts): Task<Plan> {
  const { found, record } = facts
  const { error, status } = record.report
  const [interim, opened] = yield* firstUsable(host, place, facts)
  const interims = interim && opened ? [{ ...interim, copy: opened.copy }] : []
  const beside: Plan = {
    target: 'interim',
    start: { ...(opened ?? record), report: record.report },
    backups: [],
    interims,
  }
  // A source is imported only while the key is empty, so one that may yet load keeps it empty.
  const mustWait = status === 'newer' || found.isUnread || (found.isImported && !isHopeless(error))
  const hasAged = interim && isAged(interim.entry) && !mustWait
  if (!isVacant(facts, error) && !hasAged) return beside

  const reason = isHopeless(error) ? 'set-aside' : 'recovery'
  const backups: PlannedBackup[] =
    error && found.raw
      ? [{ reason, copy: record.copy, isRequired: true, isUnused: true }]
      : backupsOf(record)
  if (!interim || !opened)
    return { target: 'record', start: record, backups, interims, otherwise: beside }
  const start = marked(yield* takeKey(host, place, facts, interim, opened), interims)
  let plan: Plan = { target: 'record', start, backups, interims, otherwise: beside }
  for (const other of facts.interims.filter((each) => each !== interim))
    plan = { ...(yield* withInterim(host, place, facts, plan, other)), otherwise: beside }
  return plan
}

/** Decides what a load does. It runs the app's steps and schema, and does no I/O. */
export const planLoad = (host: Host, place: Place, facts: Facts): Task<Plan> =>
  (facts.found.record && hasLoaded(facts.record) ? planRecovery : planWithoutRecord)(
    host,
    place,
    facts,
  )
