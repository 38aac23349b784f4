import type { Copy } from '../../common/sideKeys'
import { run, type Task, within } from '../../common/task'
import { endInterims } from '../disk/interims'
import { listenForNews } from '../disk/news'
import { type Found, type Opened, open } from '../opening/open'
import type { Facts } from '../recovery/plan'
import { tidy, trySideWork } from './commit'
import { type Guard, heldOf, type LoadRequest, whileWanted } from './life'
import { PATIENCE } from './postpone'
import { findRecord, patiently, readIndex, readInterims, timedOut } from './read'

// The first part of a load: all that is read, and what becomes of the record.

export interface Prepared extends Facts {
  readonly copies: Copy[]
}

const hasStoodIn = (entry: Omit<Copy, 'slot'>): boolean =>
  entry.reason === 'interim' && entry.over !== undefined

/** Reads the record and its index side by side, and then the interim records, if there are any. */
export function* prepare(guard: Guard, { cause, known, opened }: LoadRequest): Task<Prepared> {
  const { disk } = guard
  const finding = cause === 'late' ? known : run(findRecord(guard, known))
  // The app's own reader may use the storage in any way, so nothing is read beside it.
  const early = !guard.host.readOwn && readIndex(guard)
  // On sync storage each save reads first, and needs no news.
  if (disk.isAsync || guard.host.readOwn) listenForNews()
  const late = timedOut()
  const found: Found = yield patiently(guard, finding, late)
  if (found === late) run(whileWanted(guard, awaitLateRead(guard, finding)))
  const listing = early === false ? readIndex(guard) : early
  // A record that has arrived does not wait long for an index that may never.
  const listed = yield found.record ? within(PATIENCE, listing) : listing
  const copies = yield* tidy(guard, listed ?? [])
  let interims = yield* readInterims(guard, copies, heldOf(guard).before)
  if (!found.raw && !found.isUnread) {
    // The record has gone: the app has logged out by removing the key.
    if (copies.some(hasStoodIn)) yield* trySideWork(guard, endInterims(disk, hasStoodIn))
    interims = interims.filter(({ entry }) => !hasStoodIn(entry))
  }
  return { found, copies, interims, record: opened ?? (yield* openInTime(guard, found)) }
}

/** redux-persist's `timeout` covers its `migrate`. A chain's steps may take as long as they need. */
function* openInTime(guard: Guard, found: Found): Task<Opened> {
  const { host, disk } = guard
  const opening = run(open(host, disk, found))
  const isTimed = host.defaultTimeout && !host.options.migrations
  const opened: Opened | undefined = yield isTimed ? patiently(guard, opening) : opening
  if (opened) return opened
  function* awaitOpening(): Task {
    yield* guard.reload({ cause: 'late', known: found, opened: yield opening })
  }
  run(whileWanted(guard, awaitOpening()))
  return yield* open(host, disk, { ...found, ...timedOut() })
}

function* awaitLateRead(guard: Guard, finding: unknown): Task {
  const known: Found = yield finding
  yield* guard.reload({ cause: 'late', known })
}
