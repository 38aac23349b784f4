import { same, withDefaults } from '../../common/data'
import type { Problem } from '../../common/errors'
import type { Task } from '../../common/task'
import { fingerprint } from '../../common/text'
import type { Host, Place, Raw } from '../host'
import { decode, type Found, isHopeless, type Opened, open } from '../opening/open'
import { join } from './join'
import { hasLoaded, isAged, openWork, type StoredInterim } from './openInterim'
import type { Copy } from './retention'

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
  /** The interim record that the app starts on. With the target `'record'`, it is then ended. */
  readonly interim?: StoredInterim
  /** Whether none of that interim record is in the state. */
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

/** The stamp remembers a merge, since a crash may come before the interim record is ended. */
const markOf = ({ entry, raw }: StoredInterim): number => entry.time + fingerprint(raw)

const marked = (opened: Opened, interim: StoredInterim): Opened => {
  const { lineage } = opened
  const stamp = lineage.stamp && { ...lineage.stamp, merged: markOf(interim) }
  return { ...opened, lineage: { ...lineage, stamp } }
}

/** An interim record that can never load, or that the host discards, is only a backup from now on. */
const isSpent = ({ report, state }: Opened): boolean =>
  isHopeless(report.error) || (!report.error && state === undefined)

/** For a record that has loaded: joins it with an interim record, if there is one to join. */
function* planRecovery(host: Host, place: Place, facts: Facts): Task<Plan> {
  const { found, record } = facts
  const plain: Plan = { target: 'record', start: record, backups: backupsOf(record) }
  for (const interim of facts.interims) {
    const merged = record.lineage.stamp?.merged
    // Format 1 noted only the time.
    if (merged === markOf(interim) || merged === interim.entry.time) return { ...plain, interim }
    const { work, opened } = yield* openWork(host, place, interim, found.raw)
    const ofInterim: PlannedBackup = { reason: 'recovery', copy: opened.copy }
    if (!work) {
      // A later release may yet load it.
      if (!isSpent(opened)) continue
      return {
        ...plain,
        interim,
        backups: [...plain.backups, { ...ofInterim, reason: opened.backup ?? 'set-aside' }],
      }
    }
    const { state, conflicts, error, recordLost, workLost, isRefused } = yield* join(
      host,
      record.state,
      work,
    )
    const report = { ...record.report, conflicts, ...(error && { error }) }
    const isChanged = record.isChanged || !same(state, withDefaults(host.defaults(), record.state))
    const lost = isRefused ? interim.entry.time : undefined
    const backups = [...plain.backups]
    // What the schema refused of the interim record is in no other place.
    if (workLost || opened.report.repaired.length || opened.report.dropped.length)
      backups.push({ ...ofInterim, lost, isRequired: true })
    if (recordLost) backups.push({ reason: 'recovery', copy: record.copy, isRequired: true })
    const start = marked({ ...record, report, state, isChanged }, interim)
    // With no room for the side that lost, the interim record waits for a later start.
    return {
      target: 'record',
      start,
      backups,
      interim,
      isRefused,
      otherwise: { ...plain, start: { ...record, report } },
    }
  }
  return plain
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
const isVacant = ({ found, record }: Facts, error?: Problem): boolean =>
  // A source to import from is not ours to set aside, however damaged it is.
  !error || (found.raw ? isHopeless(error) : !found.error && !found.record && !record.state)

/** For a key with no record that loads: the app starts on the interim record, if there is one. */
function* planWithoutRecord(host: Host, place: Place, facts: Facts): Task<Plan> {
  const { found, record } = facts
  const { error, status } = record.report
  const [interim, opened] = yield* firstUsable(host, place, facts)
  const beside: Plan = {
    target: 'interim',
    start: { ...(opened ?? record), report: record.report },
    backups: [],
    interim,
  }
  const hasAged = interim && isAged(interim) && status !== 'newer' && !found.isUnread
  if (!isVacant(facts, error) && !hasAged) return beside

  const reason = isHopeless(error) ? 'set-aside' : 'recovery'
  const backups: PlannedBackup[] =
    error && found.raw ? [{ reason, copy: record.copy, isRequired: true }] : backupsOf(record)
  if (!opened || !interim) return { target: 'record', start: record, backups, otherwise: beside }
  const report = found.raw && isHopeless(error) ? record.report : opened.report
  const start = marked({ ...opened, report, isChanged: true }, interim)
  return { target: 'record', start, backups, interim, otherwise: beside }
}

/** Decides what a load does. It runs the app's steps and schema, and does no I/O. */
export const plan = (host: Host, place: Place, facts: Facts): Task<Plan> =>
  (facts.found.record && hasLoaded(facts.record) ? planRecovery : planWithoutRecord)(
    host,
    place,
    facts,
  )
