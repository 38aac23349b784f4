import { type Copy, DAY, idOf, isAged, isInterim } from '../common/sideKeys'
import { quietly, run, type Task, within } from '../common/task'
import type { Host } from '../opening/host'
import { type Found, isHopeless } from '../opening/open'
import type { Report } from '../opening/report'
import { isBackup, parseIndex, replaceCopies } from './copies'
import { type Disk, read, readSurely } from './disk'
import { type Opened, open } from './open'

/** In milliseconds. A record that has loaded waits no longer for an index that may never arrive. */
const PATIENCE = 1000

/** What a load has read. */
export interface Sides {
  readonly record: Opened
  /** The newest interim record that loads. */
  readonly interim?: Opened
  readonly copies: Copy[]
}

const hasLoaded = ({ report }: Opened): boolean => !report.error && report.status !== 'fresh'

/** Whether the app has logged out by removing the key that this interim record stood beside. */
const isOrphan = (copy: Copy, { report }: Opened): boolean =>
  isInterim(copy) && copy.over !== undefined && report.status === 'fresh'

/** Reads the record and the index side by side, and then any interim record. */
export function* readSides(host: Host, disk: Disk): Task<Sides> {
  const finding = disk.readOwn ? read(disk, undefined, disk.readOwn) : run(readSurely(disk))
  const listing = disk.sideStorage ? read(disk, 'index') : {}
  const record = yield* open(host, disk, yield finding)
  const index: Found = yield within(hasLoaded(record) ? PATIENCE : 0, listing, {})
  // A keychain that allows one prompt at a time refuses the second of two reads.
  const copies =
    parseIndex(index.error?.code === 'unreadable' ? yield read(disk, 'index') : index) ?? []
  for (const entry of copies.filter((copy) => isInterim(copy) && !isOrphan(copy, record))) {
    const interim = yield* open(host, disk, yield read(disk, entry.slot))
    if (interim.raw && !interim.report.error)
      return { record, interim: { ...interim, entry, isChanged: true }, copies }
  }
  return { record, copies }
}

/** The side that the app starts on. Nothing is merged. */
export const choose = ({ record, interim }: Sides): Opened => {
  if (!interim?.entry) return record
  // One that began on what was read from a newer record has now had some steps twice.
  if (hasLoaded(record) && (!isAged(interim.entry) || interim.entry.origin === 'newer'))
    return record
  return record.report.status === 'fresh' ? interim : { ...interim, report: record.report }
}

/** Keeps a side as the one backup that a lite store has for this reason. An interim record then ends. */
function* backUp(disk: Disk, side: Opened, reason: Copy['reason']): Task<Copy | undefined> {
  const { entry } = side
  // The app's own reader has given no text.
  const { raw }: Found = side.raw ? side : yield read(disk)
  const isReplaced = (copy: Copy) =>
    (copy.lite && copy.reason === reason) || (entry && idOf(copy) === idOf(entry))
  const describe = () => ({ reason, time: Date.now(), lite: !entry || entry.lite })
  if (raw) return yield* quietly(replaceCopies(disk, isReplaced, raw, describe))
}

/** Backs up what `start` gives up, and gives the load's report. */
export function* keepRest(
  disk: Disk,
  { record, interim, copies }: Sides,
  start: Opened,
): Task<Report> {
  const { report } = start
  const { error } = report
  const goes = (copy: Copy) =>
    isBackup(copy) ? start.isScrubbed || Date.now() - copy.time > 90 * DAY : isOrphan(copy, record)
  if (copies.some(goes)) yield* quietly(replaceCopies(disk, goes))

  const beside: Report = { ...report, saving: disk.sideStorage ? 'interim' : 'off' }
  const isSetAside = isHopeless(error) && (yield* backUp(disk, record, 'set-aside'))
  // To raise `from` is to discard on purpose, so that needs no copy.
  if (error && !isSetAside && (disk.sideStorage || error.code !== 'too-old')) return beside
  if (start.hasLost) yield* backUp(disk, start, 'spare')

  const kept = start.entry ? 'interim' : 'record'
  if (!hasLoaded(record)) return interim ? { ...report, recovery: { kept } } : report
  if (!interim)
    return copies.some(isInterim) ? { ...report, recovery: { kept, reason: 'waiting' } } : report
  const backup = yield* backUp(disk, start.entry ? record : interim, 'recovery')
  return !backup && start.entry
    ? beside
    : { ...report, recovery: { kept, reason: 'no-base', backupId: backup && idOf(backup) } }
}
