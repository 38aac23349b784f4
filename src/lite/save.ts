import { type Problem, problemOf } from '../common/errors'
import { isLimitPerWrite, type Raw } from '../common/place'
import { type Copy, idOf, isInterim, today } from '../common/sideKeys'
import { inTurn, quietly, type Task } from '../common/task'
import type { Host } from '../opening/host'
import type { Report } from '../opening/report'
import { stampForSave } from '../opening/stamp'
import { absentDefaults } from '../validation/defaults'
import { isBackup, replaceCopies } from './copies'
import { type Disk, readSurely, write } from './disk'
import { fresh, type Opened } from './open'

/** Saves a state, and gives the report after that, unless a later save or a reset has taken over. */
export type Saver = (state: unknown) => Task<Report | undefined>

/** Makes the saver of a store that has just loaded. */
export const createSaver = (host: Host, disk: Disk, { report, stamp, entry }: Opened): Saver => {
  const loadedAt = Date.now()
  let base = host.current()

  // Tabs share an interim record, as they would the record. One that did not load is not theirs.
  const isOwn = (copy: Copy) =>
    isInterim(copy) && (copy.time > loadedAt || (entry && idOf(copy) === idOf(entry)))

  function* saveBeside(raw: Raw): Task {
    const found = yield* readSurely(disk, undefined, raw)
    // With the key empty, there is nothing to protect.
    if (!found.raw && !found.error) report = fresh(host, disk).report
    else if (disk.sideStorage) {
      entry = yield* replaceCopies(disk, isOwn, raw, (own) => ({
        reason: 'interim',
        time: Date.now(),
        origin: 'defaults',
        lite: true,
        ...(found.raw ? { over: 0 } : {}),
        ...own,
        days: (own?.days ?? 0) + +(own?.day !== today()),
        day: today(),
      }))
    }
  }

  function* store(raw: Raw): Task {
    if (report.saving !== 'record') yield inTurn(disk, saveBeside(raw))
    if (report.saving !== 'record' || disk.latest !== raw) return
    yield* write(disk, raw)
    // A reset has come meanwhile, and its removal may have ended first.
    if (!disk.latest) yield* write(disk)
    if (entry && (yield inTurn(disk, quietly(replaceCopies(disk, isOwn))))) entry = undefined
  }

  /** If a write fails, the backups give way, and it is tried once more. */
  function* storeWithRoom(raw: Raw): Task {
    try {
      yield* store(raw)
    } catch (thrown) {
      if (isLimitPerWrite(thrown) || !(yield inTurn(disk, quietly(replaceCopies(disk, isBackup)))))
        throw thrown
      yield* store(raw)
    }
  }

  return function* (state) {
    let error: Problem | undefined
    let raw: Raw
    try {
      const absent = absentDefaults(state, host.defaults())
      stamp = stampForSave(
        host.options,
        { ...stamp, absent: absent.length ? absent : undefined },
        state,
        base,
      )
      base = state
      raw = disk.latest = disk.encode({ state, version: report.to, stamp })
      yield* storeWithRoom(raw)
    } catch (thrown) {
      error = problemOf(thrown, 'write-failed', raw ? undefined : 'unserializable')
      host.onWriteFail?.(error.cause)
    }
    if (!raw || disk.latest === raw)
      return error
        ? { ...report, error, ...(report.saving !== 'record' && !entry && { saving: 'off' }) }
        : report
  }
}
