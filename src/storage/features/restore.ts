import { get, isBlank, isPlain } from '../../common/data'
import { fail, type Problem, problem, problemOf } from '../../common/errors'
import type { Topic } from '../../common/messages'
import { type Copy, idOf, isInterim } from '../../common/sideKeys'
import { run, type Task } from '../../common/task'
import { parseRecord } from '../../common/text'
import type { Report } from '../api'
import { editCopies, listCopies } from '../disk/copies'
import { inTurn, readRecord, readSlot } from '../disk/disk'
import { announce } from '../disk/news'
import { failedReport, newReport, type Raw } from '../host'
import { endInterims, makeBackup } from '../lifecycle/commit'
import { applyState, hold, resume } from '../lifecycle/enter'
import { advance, type Guard, type Held, isLive, type Live, whileWanted } from '../lifecycle/life'
import { whenLoaded } from '../lifecycle/reporter'
import { flushChange, onceSaved } from '../lifecycle/save'
import { writeWithRoom } from '../lifecycle/saveRecord'
import { encodeState } from '../opening/lineage'
import { decode, type Opened, open } from '../opening/open'

const refuse = (topic: Topic): never => fail('corrupt', { topic }, 'The text')

/** Says why a text that an app has got from its user is no record. */
export const checkText = (text: unknown): unknown => {
  if (typeof text !== 'string' || !text.trim()) return refuse('empty-text')
  if (text.includes('\uFFFD') || text.includes('\0')) refuse('wrong-encoding')
  return text
}

const isJson = (raw: Raw): boolean => {
  try {
    parseRecord(raw)
    return true
  } catch {
    return false
  }
}

/** Whether the steps knew none of these fields, and the store knows none either. */
const isForeign = (keys: string[], defaults: unknown, { state, report }: Opened): boolean =>
  isPlain(defaults) &&
  // With no field of its own, the store is a dictionary.
  Object.values(defaults).some((value) => typeof value !== 'function') &&
  keys.every(
    (key) =>
      !(key in defaults) &&
      (get(state, key) !== undefined || [...report.dropped, ...report.repaired].includes(key)),
  )

/** Opens a backup or an export, and fails unless it is fit to take the record's place. */
function* prepare({ host, disk }: Guard, raw: Raw, id?: string): Task<Opened> {
  const found = decode(disk, raw)
  if (id === undefined && found.error?.code === 'corrupt')
    refuse(isJson(raw) ? 'other-format' : 'not-json')
  const keys = Object.keys(found.record?.state ?? {})
  const opened = yield* open(host, disk, found)
  const { error, status } = opened.report
  if (error) fail(error.code, error)
  // An empty state is a record only with a version to show for it.
  const isEmpty = !keys.length && (found.record?.version ?? -1) !== -1
  if (id === undefined && !isEmpty && isForeign(keys, host.defaults(), opened))
    refuse('other-store')
  // Defaults in place of the user's state are not what they asked for.
  if (opened.state === undefined || (status === 'invalidated' && !host.options.invalidate?.paths)) {
    fail('too-old', { topic: 'discarded' })
  }
  return opened
}

/** Backs up the record and the interim records, and gives the record's text. The backup `id` stays. */
function* backUp({ host, disk }: Guard, before?: Live, id?: string): Task<Raw> {
  const raw = yield* readRecord(disk)
  const isLoaded = before?.phase === 'record'
  // With no backups, only a record that the user can see is theirs to replace.
  if (!disk.sideStorage && (isLoaded || !raw)) return raw
  const copies = yield* listCopies(disk, raw)
  const isRestored = (copy: Copy) => +(idOf(copy) === id && copy.reason !== 'upgrade')
  yield* editCopies(disk, (all) => [...all].sort((a, b) => isRestored(b) - isRestored(a)))
  const blank =
    (isLoaded && raw === before.seen && isBlank(host.defaults(), before.base)) || undefined
  const givingWay = id ? 'none' : 'expendable'
  yield* makeBackup(disk, { reason: 'set-aside', blank, copy: () => raw }, givingWay)
  for (const { slot } of copies.filter(isInterim)) {
    const interim = yield* readSlot(disk, slot)
    yield* makeBackup(disk, { reason: 'recovery', copy: () => interim }, givingWay)
  }
  return raw
}

/** Unlike a load, a restore writes before it touches the store, so that a failure changes nothing. */
function* replaceRecord(guard: Guard, opened: Opened, id?: string): Task<Report> {
  const { host, disk } = guard
  const { state, report } = opened
  const phase = disk.storage ? 'record' : 'off'
  const { raw, lineage } = encodeState(host, disk, { ...opened, base: state }, state)
  const replaced: Raw = yield inTurn(disk, backUp(guard, (guard.life as Held).before, id))
  yield run(writeWithRoom(disk, raw, 'expendable'))
  announce(disk)
  const chores = disk.sideStorage
    ? [onceSaved(guard, replaced, () => endInterims(disk, () => true))]
    : []
  const live: Live = { phase, report: { ...report, saving: phase }, lineage, seen: raw, chores }
  // What was changed meanwhile gives way too.
  advance(guard, { type: 'loaded', live: { phase: 'loading' } })
  yield* applyState(guard, live, state, 'replace')
  yield* resume(guard, live, state)
  return guard.reporter.report
}

/** Goes on as before a restore that has failed. */
function* undo(guard: Guard, report: Report): Task {
  const { before, isChanged } = guard.life as Held
  guard.reporter.report = report
  if (before) return yield* resume(guard, { ...before, isBusy: false }, before.base)
  advance(guard, { type: 'loaded', live: { phase: 'idle', isChanged } })
}

/** Loads the backup `id`, or else an export, in place of the record. */
export function* restore(guard: Guard, read: Task<Raw>, id?: string): Task<Report> {
  const { host, reporter } = guard
  const refusal = (error: Problem): Report => ({
    ...failedReport(newReport(host, 'failed'), error),
    saving: reporter.report.saving,
  })
  const calledOff = () => refusal(problem('write-failed', { topic: 'called-off' }))
  function* getReady(): Task<Opened> {
    const opened = yield* prepare(guard, yield* read, id)
    if (isLive(guard.life)) yield flushChange(guard)
    return opened
  }
  let opened: Opened | undefined
  try {
    if (guard.life.phase === 'loading') yield whenLoaded(reporter)
    opened = yield* whileWanted(guard, getReady())
  } catch (thrown) {
    return refusal(problemOf(thrown, 'unreadable'))
  }
  if (!opened) return calledOff()

  const { report } = reporter
  hold(guard, { type: 'load' })
  try {
    return (yield* whileWanted(guard, replaceRecord(guard, opened, id))) ?? calledOff()
  } catch (thrown) {
    yield* whileWanted(guard, undo(guard, report))
    return refusal(problemOf(thrown, 'write-failed'))
  }
}
