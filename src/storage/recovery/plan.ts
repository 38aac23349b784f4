import { same, withDefaults } from '../../common/data'
import type { Problem } from '../../common/errors'
import type { Copy } from '../../common/sideKeys'
import { isAged } from '../../common/sideKeys'
import type { Task } from '../../common/task'
import { fingerprint } from '../../common/text'
import { isLogout } from '../../merge/startedOver'
import type { Host, Place, Raw } from '../host'
import { decode, type Found, isHopeless, type Opened, open } from '../opening/open'
import { type Joined, join } from './join'
import { hasLoaded, openWork, type StoredInterim } from './openInterim'

export interface PlannedBackup extends Pick<Copy, 'reason' | 'blank' | 'lost'> {
  copy(): Raw
  /** Whether the plan cannot go ahead without it. */
  isRequired?: boolean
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

const backupsOf = ({ backup, copy, wasBlank }: Opened): PlannedBackup[] =>
  backup ? [{ reason: backup, copy, blank: wasBlank || undefined }] : []

/** The stamp remembers a merge, since a crash may come before the interim records are ended. */
const markOf = (interims: StoredInterim[]): number =>
  interims.reduce((sum, { entry, raw }) => sum + entry.time + fingerprint(raw), 0)

/** Each group of interim records that this one may have been merged in: some may not have loaded then. */
const groupsWith = (interim: StoredInterim, all: StoredInterim[]): StoredInterim[][] =>
  all
    .filter((other) => other !== interim)
    .reduce((groups, other) => groups.flatMap((group) => [group, [...group, other]]), [[interim]])

const marked = (opened: Opened, interims: StoredInterim[]): Opened => {
  const { lineage } = opened
  const stamp = lineage.stamp && { ...lineage.stamp, merged: markOf(interims) }
  return { ...opened, lineage: { ...lineage, stamp } }
}

/** An interim record that can never load, or that the host discards, is only a backup from now on. */
const isSpent = ({ report, state }: Opened): boolean =>
  isHopeless(report.error) || (!report.error && state === undefined)

/** The sides that have lost something in a merge. */
const losersOf = (
  joined: Joined,
  record: Opened,
  interim: Opened,
  time: number,
): PlannedBackup[] => {
  const { repaired, dropped } = interim.report
  const backups: PlannedBackup[] = []
  // What the schema refused of the interim record is in no other place. Nor are a newer release's
  // fields, where the record has its own.
  const areBothAhead = interim.lineage.aheadVersion && record.lineage.aheadVersion
  if (joined.workLost || repaired.length || dropped.length || areBothAhead) {
    const lost = joined.isRefused ? time : undefined
    backups.push({ reason: 'recovery', copy: interim.copy, lost, isRequired: true })
  }
  if (joined.recordLost) backups.push({ reason: 'recovery', copy: record.copy, isRequired: true })
  return backups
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
  const { work, opened } = yield* openWork(host, place, interim, facts.found.raw)
  // A later release may yet load it.
  if (!work && !isSpent(opened)) return plan
  const ending = { ...plan, interims: [...plan.interims, { ...interim, copy: opened.copy }] }
  // Format 1 noted only the time.
  const marks = [...groupsWith(interim, facts.interims).map(markOf), interim.entry.time]
  if (marks.includes(facts.record.lineage.stamp?.merged as number)) return ending
  if (!work)
    return {
      ...ending,
      backups: [...backups, { reason: opened.backup ?? 'set-aside', copy: opened.copy }],
    }

  const joined = yield* join(host, start.state, work)
  const { state, conflicts, error } = joined
  const report = {
    ...start.report,
    conflicts: [...start.report.conflicts, ...conflicts],
    ...(error && { error }),
  }
  // Its fields that this release does not know go along, under its stamp.
  const isAhead = !!opened.lineage.aheadVersion && !start.lineage.aheadVersion && !joined.isRefused
  const before = withDefaults(host.defaults(), start.state)
  // What the schema has refused of a record may be another account's, if that lost whole or is logged out of.
  const isOver = start.lineage.carried && isLogout(state, before, host.defaults(), work.wasCleared)
  const ofRecord = isOver ? { ...start.lineage, carried: undefined } : start.lineage
  const lineage = isAhead || state === work.state ? opened.lineage : ofRecord
  // Those merged before are part of the side that lost.
  const earlier = (joined.recordLost ? plan.interims : []).map(
    ({ copy }): PlannedBackup => ({ reason: 'recovery', copy, isRequired: true }),
  )
  const isChanged = start.isChanged || !same(state, before)
  return {
    ...ending,
    start: marked(
      { ...start, report, state, isChanged: isChanged || isAhead, lineage },
      ending.interims,
    ),
    backups: [...backups, ...losersOf(joined, start, opened, interim.entry.time), ...earlier],
    isRefused: plan.isRefused || joined.isRefused,
    // With no room for the side that lost, the interim record waits for a later start.
    otherwise: { ...plan, start: { ...start, report } },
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
    error && found.raw ? [{ reason, copy: record.copy, isRequired: true }] : backupsOf(record)
  if (!opened) return { target: 'record', start: record, backups, interims, otherwise: beside }
  const report = found.raw && isHopeless(error) ? record.report : opened.report
  const start = marked({ ...opened, report, isChanged: true }, interims)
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
