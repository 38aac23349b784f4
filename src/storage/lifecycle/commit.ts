import { same } from '../../common/data'
import { type Problem, problem } from '../../common/errors'
import { quietly, run, type Task } from '../../common/task'
import { addBackup, editCopies, isInOldSlot, listCopies, moveOldCopies } from '../disk/copies'
import { type Disk, inTurn, readRecord, readSlot } from '../disk/disk'
import { isFull, withRoom, wouldCrowd } from '../disk/room'
import type { Raw } from '../host'
import type { StoredInterim } from '../recovery/openInterim'
import type { Plan, PlannedBackup } from '../recovery/plan'
import { type Copy, isBackup, isExpendable, isExpired, isInterim } from '../recovery/retention'
import type { Guard } from './life'
import { patiently } from './read'

// What a load does to the side keys.

/**
 * Records as they were before an upgrade of which there is no backup. A field may be on its way
 * from such a record to a store that loads later.
 */
export const formerRecords = /* @__PURE__ */ new WeakMap<object, Map<string, Raw>>()

/** Runs work on the side keys in its turn. Gives why it failed or did not end in time, if it did. */
export function* trySideWork(guard: Guard, work: Task): Task<{ cause: unknown } | undefined> {
  function* attempt(): Task<{ cause: unknown } | undefined> {
    try {
      yield* work
    } catch (cause) {
      return { cause }
    }
  }
  return yield patiently(guard, inTurn(guard.disk, attempt()), { cause: undefined })
}

export const removeBackups = (disk: Disk): Task =>
  editCopies(disk, (copies) => copies.filter((copy) => !isBackup(copy)))

/** Only the expendable backups give way to one that is not, and none to an expendable one. */
export function* makeBackup(disk: Disk, { copy, isRequired, ...details }: PlannedBackup): Task {
  const raw = copy()
  if (!raw || (isExpendable(details) && wouldCrowd(disk, raw))) return
  yield* withRoom(disk, () => addBackup(disk, raw, details), isExpendable(details) ? 0 : 1)
}

/** Ends those interim records that pass a test. */
export const endInterims = (disk: Disk, isEnded: (copy: Copy) => boolean): Task =>
  editCopies(disk, (copies) => copies.filter((copy) => !(isInterim(copy) && isEnded(copy))))

/** Ends an interim record that is in the record now, unless a tab has saved to it since. */
export function* endMergedInterim(disk: Disk, { entry, savedRaw }: StoredInterim): Task {
  const isIt = (copy: Copy) => isInterim(copy) && copy.time === entry.time
  const stored = (yield* quietly(listCopies(disk)))?.find(isIt)
  const raw = stored && (yield* readSlot(disk, stored.slot))
  if (stored && (!savedRaw || same(raw ?? savedRaw, savedRaw))) yield* endInterims(disk, isIt)
}

/** Moves the copies of format 1 and removes those that have expired. Gives the copies that are left. */
export function* tidy(guard: Guard, copies: Copy[]): Task<Copy[]> {
  if (!copies.some((copy) => isInOldSlot(copy) || isExpired(copy))) return copies
  yield* trySideWork(guard, moveOldCopies(guard.disk))
  return (yield patiently(guard, run(quietly(listCopies(guard.disk))))) ?? copies
}

/** Another tab's reset may have come since the record was read, and must leave no copy. */
function* backUpIfStillThere(disk: Disk, backup: PlannedBackup, wasStored: boolean): Task {
  if (!wasStored || !disk.isAsync || (yield* readRecord(disk))) yield* makeBackup(disk, backup)
}

/** Makes a plan's backups. Gives the plan that can go ahead, and what its report must add. */
export function* commit(guard: Guard, plan: Plan, raw: Raw): Task<[Plan, Problem?]> {
  const { disk } = guard
  const { start, backups, otherwise = plan } = plan
  let note: Problem | undefined
  let isCopied = false
  if (start.isScrubbed && plan.target === 'record' && disk.sideStorage) {
    yield* trySideWork(guard, removeBackups(disk))
  }
  for (const backup of backups) {
    const failure = yield* trySideWork(guard, backUpIfStillThere(disk, backup, !!raw))
    // Where there are no side keys, the app has chosen to do without the side that lost.
    if (failure && backup.isRequired && (disk.sideStorage || otherwise.target === 'interim')) {
      return otherwise === plan ? [plan] : yield* commit(guard, otherwise, raw)
    }
    if (backup.reason === 'upgrade' && isFull(failure?.cause)) {
      note = problem('write-failed', { ...failure, topic: 'no-room-for-backup' })
    }
    isCopied ||= !failure
  }
  if (start.report.status === 'upgraded' && raw && disk.storage && !(isCopied && start.backup)) {
    const records = formerRecords.get(disk.storage) ?? new Map()
    formerRecords.set(disk.storage, records.set(disk.key, raw))
  }
  return [plan, note]
}
