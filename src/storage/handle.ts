import { fail } from '../common/errors'
import { idOf } from '../common/sideKeys'
import { quietly, run, type Task } from '../common/task'
import { textOf } from '../common/text'
import type { Backup, Handle, Report } from './api'
import { listCopies } from './disk/copies'
import { readRecord, readSlot, withSideKeys } from './disk/disk'
import { checkText, restore } from './features/restore'
import type { Raw } from './host'
import { clear } from './lifecycle/clear'
import { notRemoved, removeBackups, trySideWork } from './lifecycle/commit'
import { type Guard, isLive, whileWanted } from './lifecycle/life'
import { load } from './lifecycle/load'
import { patiently } from './lifecycle/read'
import { whenLoaded } from './lifecycle/reporter'
import { change, flush, flushChange } from './lifecycle/save'
import { encodeState, freshLineage } from './opening/lineage'
import { isBackup } from './recovery/retention'

/** Saves what is pending, and says whether the record still lacks it. */
function* staysUnsaved(guard: Guard): Task<boolean> {
  yield patiently(guard, flushChange(guard))
  const { life } = guard
  const isRefused =
    isLive(life) && life.target.saving === 'record' && life.writer.status === 'failed'
  return isRefused && /change|upgrade/.test(`${life.writer.unsaved?.cause}`)
}

function* readBackups({ disk }: Guard): Task<[Backup, Raw][]> {
  const found: [Backup, Raw][] = []
  yield disk.queue
  for (const copy of (yield* quietly(listCopies(disk)))?.filter(isBackup) ?? []) {
    const { slot, reason, time } = copy
    const raw = yield* readSlot(disk, slot)
    const kind = reason === 'spare' ? 'set-aside' : (reason as Backup['reason'])
    if (raw) found.push([{ id: idOf(copy), reason: kind, time, text: textOf(raw) }, raw])
  }
  return found.sort(([a], [b]) => b.time - a.time)
}

function* readBackup(guard: Guard, id: string): Task<Raw> {
  const backup = (yield* readBackups(guard)).find(([each]) => each.id === id)
  return backup?.[1] ?? fail('unreadable', { topic: 'no-such-backup' }, 'The store')
}

function* readText(text: string): Task<Raw> {
  return yield checkText(text)
}

function* retry(guard: Guard): Task {
  const { life, host } = guard
  // A record that has been set aside would only fail again, so the state takes its place.
  if (isLive(life) && life.target.saving === 'record' && life.report.status === 'failed')
    change(guard, host.current())
  const isFirst = life.phase === 'idle' || (life.phase === 'loading' && !life.before)
  // A change that cannot be saved is all that there is to try again.
  if (!isLive(life) || (yield* whileWanted(guard, staysUnsaved(guard))) === false)
    yield* load(guard, { cause: isFirst ? 'start' : 'retry' })
}

function* exportText(guard: Guard): Task<string> {
  const { host, disk } = guard
  const raw = !(yield* staysUnsaved(guard)) && (yield* readRecord(disk))
  const from = isLive(guard.life) ? guard.life : { lineage: freshLineage(host) }
  const text = textOf(raw || encodeState(host, disk, from, host.current()).raw)
  // `importText` takes this character for a wrong decoding, unless it is escaped.
  return text[0] === '{' ? text.replace(/\uFFFD/g, '\\ufffd') : text
}

function* removeAllBackups(guard: Guard): Task<Report> {
  const { disk } = guard
  // An earlier release may have made some, though this one has `backups: false`.
  const beside = withSideKeys(disk)
  const failure = yield* trySideWork(guard, removeBackups(beside))
  const { report } = guard.reporter
  const isLeft = failure && (yield* quietly(listCopies(beside)))?.some(isBackup)
  return isLeft ? { ...report, error: notRemoved(failure) } : report
}

/** `current` gives the guard of the key that the store has now. */
export const createHandle = (current: () => Guard): Handle => ({
  getReport: () => current().reporter.report,
  subscribe(listener) {
    const { listeners } = current().reporter
    listeners.add(listener)
    return () => void listeners.delete(listener)
  },
  whenLoaded: () => whenLoaded(current().reporter),
  async flush() {
    const guard = current()
    const { turn } = guard
    const wasLive = isLive(guard.life)
    await flush(guard)
    // A load may have taken over what was being saved.
    if (wasLive && (guard.turn !== turn || guard.reporter.waiting)) await whenLoaded(guard.reporter)
    return current().reporter.report
  },
  async retry() {
    const guard = current()
    const { reporter } = guard
    await run(retry(guard))
    if (!guard.host.isDetached) await whenLoaded(reporter)
    return reporter.report
  },
  reset: async () => run(clear(current(), 'reset')),
  listBackups: async () => (await run(readBackups(current()))).map(([backup]) => backup),
  removeBackups: async () => run(removeAllBackups(current())),
  restore: async (id) => run(restore(current(), readBackup(current(), id), `${id}`)),
  exportText: async () => run(exportText(current())),
  importText: async (text) => run(restore(current(), readText(text))),
})
