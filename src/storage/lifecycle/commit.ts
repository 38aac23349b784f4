import { fail, failure as ownFailure, type Problem, problem } from '../../common/errors'
import type { Copy } from '../../common/sideKeys'
import { inTurn, quietly, run, type Task } from '../../common/task'
import { isSameRaw } from '../../common/text'
import type { Recovery, Report } from '../../opening/report'
import { addBackup, editCopies, isInOldSlot, listCopies } from '../disk/copies'
import { type Disk, readRecord, readSlot } from '../disk/disk'
import { endInterims, findInterim } from '../disk/interims'
import { type GivingWay, isFull, withRoom, wouldCrowd } from '../disk/room'
import type { Raw } from '../host'
import type { StoredInterim } from '../recovery/openInterim'
import type { Plan, PlannedBackup } from '../recovery/plan'
import { isBackup, isExpendable, isExpired } from '../recovery/retention'
import type { Guard } from './life'
import { patiently } from './read'

// What a load does to the side keys.

/**
 * Records as they were before an upgrade of which there is no backup. A field may be on its way
 * from such a record to a store that loads later.
 */
export const formerRecords = /* @__PURE__ */ new WeakMap<object, Map<string, Raw>>()

export interface Failure {
  cause?: unknown
  /** Whether the work has not failed yet, but has taken too long. */
  isLate?: boolean
}

export const notRemoved = ({ cause, isLate }: Failure): Problem =>
  problem(isLate ? 'timeout' : 'write-failed', { cause, topic: 'not-removed' })

/** Runs work on the side keys in its turn. Gives why it failed or did not end in time, if it did. */
export function* trySideWork(guard: Guard, work: Task<unknown>): Task<Failure | undefined> {
  function* attempt(): Task<Failure | undefined> {
    try {
      yield* work
    } catch (cause) {
      return { cause }
    }
  }
  return yield patiently(guard, inTurn(guard.disk, attempt()), { isLate: true })
}

export const removeBackups = (disk: Disk): Task =>
  editCopies(disk, (copies) => copies.filter((copy) => !isBackup(copy)))

/** Gives the backup's id. Only the expendable backups give way to one that is not, and none to an expendable one. */
export function* makeBackup(
  disk: Disk,
  backup: PlannedBackup,
  givingWay: GivingWay = isExpendable(backup) ? 'none' : 'expendable',
): Task<string | undefined> {
  const { copy, isRequired, isUnused, ...details } = backup
  const raw = copy()
  if (!raw) return
  if (isExpendable(details) && wouldCrowd(disk, raw)) fail('write-failed')
  return yield* withRoom(disk, () => addBackup(disk, raw, details), givingWay)
}

/** Ends an interim record that is in the record now, unless a tab has saved to it since. */
export function* endMergedInterim(disk: Disk, { entry, savedRaw }: StoredInterim): Task {
  const isIt = (copy: Copy) => copy.time === entry.time
  const stored = findInterim((yield* quietly(listCopies(disk))) ?? [], entry.time)
  const raw = stored && (yield* readSlot(disk, stored.slot))
  if (stored && (!savedRaw || isSameRaw(raw ?? savedRaw, savedRaw))) yield* endInterims(disk, isIt)
}

/** Ends an interim record whose slot a crash has left empty. */
export function* endIfEmpty(disk: Disk, { slot, time }: Copy): Task {
  if (!(yield* readSlot(disk, slot))) yield* endInterims(disk, (copy) => copy.time === time)
}

/** Lists the copies of format 1 in today's index, and removes those that have expired. Gives the copies that are left. */
export function* tidy(guard: Guard, copies: Copy[]): Task<Copy[]> {
  if (!copies.some((copy) => isInOldSlot(copy) || isExpired(copy))) return copies
  yield* trySideWork(
    guard,
    editCopies(guard.disk, (all) => all),
  )
  return (yield patiently(guard, run(quietly(listCopies(guard.disk))))) ?? copies
}

const rememberFormer = ({ storage, key }: Disk, raw: Raw): void => {
  if (storage && raw)
    formerRecords.set(storage, (formerRecords.get(storage) ?? new Map()).set(key, raw))
}

/** Whether a plan is put off to a later start, now that a backup which it requires has failed. */
const mustWait = (disk: Disk, { interims, otherwise }: Plan, { cause }: Failure): boolean => {
  // A storage that has kept an interim record and its base drops no write for the next. If it
  // takes one without showing it, it shows it late.
  const isOnlyLate =
    !!ownFailure(cause) && interims.some(({ savedRaw, baseRaw }) => savedRaw && baseRaw)
  // Work that is only in memory would be gone by then.
  const cannotWait = !disk.sideStorage || interims.some(({ savedRaw }) => !savedRaw)
  return otherwise?.target === 'interim' || !(cannotWait || isOnlyLate)
}

/** Makes a plan's backups. Gives the plan that can go ahead, and what its report must add. */
export function* commit(guard: Guard, plan: Plan, raw: Raw): Task<[Plan, Partial<Report>]> {
  const { disk } = guard
  const { start, backups, otherwise } = plan
  const notes: { recovery?: Recovery; error?: Problem } = {}
  function* backUp(backup: PlannedBackup): Task {
    // Another tab's reset may have come since the record was read, and must leave no copy.
    if (raw && disk.isAsync && !(yield* readRecord(disk))) return
    const backupId = yield* makeBackup(disk, backup)
    const { recovery } = start.report
    if (backup.isUnused && recovery) notes.recovery = { ...recovery, backupId }
  }
  if (start.isScrubbed && plan.target === 'record') yield* trySideWork(guard, removeBackups(disk))
  let upgrade: Failure | undefined = {}
  for (const backup of backups) {
    const failure = yield* trySideWork(guard, backUp(backup))
    const isMissed = failure && backup.isRequired
    const error = problem('write-failed', { cause: failure?.cause })
    if (isMissed && otherwise && mustWait(disk, plan, failure)) {
      const [next, more] = yield* commit(guard, otherwise, raw)
      return [next, { ...more, error }]
    }
    if (isMissed && disk.sideStorage && !ownFailure(failure.cause)) notes.error = error
    if (backup.reason === 'upgrade') upgrade = failure
  }
  if (upgrade && start.report.status === 'upgraded') rememberFormer(disk, raw)
  if (isFull(upgrade?.cause))
    notes.error = problem('write-failed', { cause: upgrade?.cause, topic: 'no-room-for-backup' })
  return [plan, notes]
}
