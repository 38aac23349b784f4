import { get, isPlain, same } from '../../common/data'
import { fail, type Problem, problem, problemOf } from '../../common/errors'
import { fromZustand } from '../../common/formats'
import type { Topic } from '../../common/messages'
import { isInterim } from '../../common/sideKeys'
import { inTurn, run, type Task } from '../../common/task'
import { parseRecord } from '../../common/text'
import type { Report } from '../api'
import { listCopies } from '../disk/copies'
import { readRecord, readSlot } from '../disk/disk'
import { endInterims } from '../disk/interims'
import { announce } from '../disk/news'
import { writeWithRoom } from '../disk/room'
import { failedReport, newReport, type Raw } from '../host'
import { onceSaved } from '../lifecycle/afterSave'
import { makeBackup } from '../lifecycle/commit'
import { applyState, hold, resume } from '../lifecycle/enter'
import { type Guard, heldOf, type Live, whileWanted } from '../lifecycle/life'
import { whenLoaded } from '../lifecycle/reporter'
import { flushChange } from '../lifecycle/save'
import { nowhere } from '../lifecycle/targets/nowhere'
import { recordTarget } from '../lifecycle/targets/record'
import { encodeState } from '../opening/lineage'
import { decode, type Found, type Opened, open } from '../opening/open'

const refuse = (topic: Topic): never => fail('corrupt', { topic }, 'The text')

/** Says why a text that an app has got from its user is no record. */
export const checkText = (text: unknown): unknown => {
  if (typeof text !== 'string' || !text.trim()) return refuse('empty-text')
  if (text.includes('\uFFFD') || text.includes('\0')) refuse('wrong-encoding')
  return text
}

/** Reads an export, or what `upgrade()` has given, which has one form for both hosts. */
const decodeText = ({ host, disk }: Guard, text: Raw): Found => {
  let value: unknown
  try {
    value = parseRecord(text)
  } catch {
    // The app's own deserializer may know it.
  }
  const isUpgraded = isPlain(get(value, 'carryover')) && !get(value, '_persist')
  const found = decode(
    isUpgraded && host.format !== 'zustand' ? { ...disk, decode: () => fromZustand(value) } : disk,
    text,
  )
  if (found.error?.code === 'corrupt') refuse(value === undefined ? 'not-json' : 'other-format')
  return found
}

/** Whether the store knows none of a record's fields, and the steps have made none of its own from them. */
const isForeign = (defaults: unknown, keys: string[], { state }: Opened): boolean =>
  isPlain(defaults) &&
  // With no field of its own, the store is a dictionary.
  Object.values(defaults).some((value) => typeof value !== 'function') &&
  Object.keys(defaults).every(
    (name) => !keys.includes(name) && same(get(state, name) ?? defaults[name], defaults[name]),
  )

/** Opens a backup or an export, and fails unless it is fit to take the record's place. */
function* prepare(guard: Guard, raw: Raw, id?: string): Task<Opened> {
  const { host, disk } = guard
  const found = id === undefined ? decodeText(guard, raw) : decode(disk, raw)
  const keys = Object.keys(found.record?.state ?? {})
  const opened = yield* open(host, disk, found)
  const { error, status } = opened.report
  if (error) fail(error.code, error)
  // An empty state is a record only with a version to show for it.
  const isEmpty = !keys.length && (found.record?.version ?? -1) !== -1
  if (id === undefined && !isEmpty && isForeign(host.defaults(), keys, opened))
    refuse('other-store')
  // Defaults in place of the user's state are not what they asked for.
  if (opened.state === undefined || (status === 'invalidated' && !host.options.invalidate?.paths)) {
    fail('too-old', { topic: 'discarded' })
  }
  return opened
}

/** Backs up the record and the interim records, and gives the record's text. */
function* backUp({ disk }: Guard, before?: Live, id?: string): Task<Raw> {
  const raw = yield* readRecord(disk)
  const isLoaded = before?.target.saving === 'record'
  // With no backups, only a record that the user can see is theirs to replace.
  if (!disk.sideStorage && (isLoaded || !raw)) return raw
  const copies = yield* listCopies(disk, raw)
  const givingWay = id ? 'none' : 'expendable'
  yield* makeBackup(disk, { reason: 'set-aside', copy: () => raw }, givingWay)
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
  const { raw, lineage } = encodeState(host, disk, { ...opened, base: state }, state)
  const replaced: Raw = yield inTurn(disk, backUp(guard, heldOf(guard).before, id))
  yield run(writeWithRoom(disk, raw, 'expendable'))
  announce(disk)
  const afterSave = disk.sideStorage ? [onceSaved(guard, replaced, () => endInterims(disk))] : []
  const target = disk.storage ? recordTarget({ seen: raw }) : nowhere()
  const outset = { target, report, lineage, afterSave }
  // What was changed meanwhile gives way too.
  guard.life = { phase: 'loading' }
  yield* applyState(guard, outset, state, 'replace')
  yield* resume(guard, outset, state)
  return guard.reporter.report
}

/** Goes on as before a restore that has failed. */
function* undo(guard: Guard, report: Report): Task {
  const { before, isChanged } = heldOf(guard)
  guard.reporter.report = report
  if (before)
    return yield* resume(guard, { ...before, cause: before.writer.unsaved?.cause }, before.base)
  guard.life = { phase: 'idle', isChanged }
}

/** Loads the backup `id`, or else an export, in place of the record. */
export function* restore(guard: Guard, read: Task<Raw>, id?: string): Task<Report> {
  const { reporter } = guard
  const refusal = (error: Problem): Report => ({
    ...failedReport(newReport(guard, 'failed'), error),
    saving: reporter.report.saving,
  })
  const calledOff = () => refusal(problem('write-failed', { topic: 'called-off' }))
  function* getReady(): Task<Opened> {
    const opened = yield* prepare(guard, yield* read, id)
    yield flushChange(guard)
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
  hold(guard, 'loading')
  try {
    return (yield* whileWanted(guard, replaceRecord(guard, opened, id))) ?? calledOff()
  } catch (thrown) {
    yield* whileWanted(guard, undo(guard, report))
    return refusal(problemOf(thrown, 'write-failed'))
  }
}
