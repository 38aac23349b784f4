import { same } from '../../common/data'
import type { Task } from '../../common/task'
import { fingerprint, textOf } from '../../common/text'
import type { Succession } from '../disk/news'
import type { Raw } from '../host'
import { type Guard, type Live, tellWriter } from '../lifecycle/life'
import { PATIENCE } from '../lifecycle/postpone'
import { joinTabs, withChangesSince } from './follow'

// Two tabs that save at the same moment both write over one text, and the storage keeps only the
// later. A lock would cost the last change of a closing page. So each tab announces what it has
// written over, and the one whose write is not behind the stored text makes its change again.

const MAX_WRITES = 50

/** What a write of this tab's has changed, and in which turn of the store's life. */
interface Change {
  readonly before: unknown
  after: unknown
  readonly turn: number
  /** Whether the storage has taken it, and it has not been made again since. */
  isOpen?: boolean
}

interface Write extends Succession {
  /** Only this tab's own have one. */
  readonly change?: Change
}

/** The writes of all tabs, in the order in which this one has learnt of them. */
const logs = /* @__PURE__ */ new WeakMap<Guard, Write[]>()

const latestOwn = /* @__PURE__ */ new WeakMap<Guard, { raw: Raw; print: number; change: Change }>()

/** `fingerprint` is too slow for every save, and stored ones fix its values. This takes four bytes at a time. */
const hashOf = (raw: Raw): number => {
  // An old Hermes has none.
  if (typeof TextEncoder === 'undefined') return fingerprint(raw)
  const bytes = new TextEncoder().encode(`${textOf(raw)}   `)
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2)
  let hash = bytes.length
  for (let i = 0; i < words.length; i++) {
    hash = Math.imul(hash ^ (words[i] as number), 0x9e3779b1)
    hash ^= hash >>> 15
  }
  return hash
}

let lastHashed: { raw: string; print: number } | undefined

/** A save asks twice for the fingerprint of its text. */
export const printOf = (raw: Raw): number => {
  if (typeof raw !== 'string') return hashOf(raw)
  if (lastHashed?.raw !== raw) lastHashed = { raw, print: hashOf(raw) }
  return lastHashed.print
}

const recentWrites = (guard: Guard): Write[] =>
  (logs.get(guard) ?? []).filter(({ time }) => Date.now() - time < PATIENCE)

export const noteWrite = (guard: Guard, succession: Succession, change?: Change): void => {
  logs.set(guard, [...recentWrites(guard), { ...succession, change }].slice(-MAX_WRITES))
}

/** After a write of unknown descent, such as a restore, none before it can be told to be lost. */
export const forgetWrites = (guard: Guard): void => void logs.delete(guard)

/** Takes note of a write that is about to begin. Gives what to call when it has ended, for what to announce. */
export const noteOwnWrite = (
  guard: Guard,
  { target: { seen }, base }: Live,
  raw: Raw,
  state: unknown,
): (() => Succession) | undefined => {
  const { latestWrite } = guard.disk
  const own = latestOwn.get(guard)
  // A write that is under way has not been seen yet.
  const previous = own?.raw === (latestWrite?.ending ? latestWrite.raw : seen) ? own : undefined
  try {
    const print = printOf(raw)
    const succession = { print, over: previous?.print ?? hashOf(seen ?? ''), time: Date.now() }
    const before = previous && previous.raw !== seen ? previous.change.after : base
    const change: Change = { before, after: state, turn: guard.turn }
    noteWrite(guard, succession, change)
    latestOwn.set(guard, { raw, print: succession.print, change })
    return () => {
      // A write that the storage refuses is still unsaved, and cannot be lost.
      change.isOpen = true
      return succession
    }
  } catch {
    // Not all that a storage of objects can hold has a text.
  }
}

/** Another tab's text has been merged into `own`. What has changed since the last write may undo a part of it, and a merge would hide that. */
export const noteFollow = (guard: Guard, own: unknown): void => {
  const latest = latestOwn.get(guard)
  if (latest) latest.change.after = own
  latestOwn.delete(guard)
}

/** The last of these writes that made a text, and those that have led to it, the latest first. */
const lineOf = (print: number, writes: Write[]): Write[] => {
  const line: Write[] = []
  let wanted = print
  // A text may be read, and written over, before the news of it.
  for (const write of [...writes].sort((a, b) => a.time - b.time).reverse()) {
    if (write.print !== wanted) continue
    line.push(write)
    wanted = write.over
  }
  return line
}

/** A write and those that have led to it. */
const branchOf = (write: Write, writes: Write[]): Write[] => {
  const earlier = writes.filter((other) => other !== write && other.time <= write.time)
  return [write, ...lineOf(write.over, earlier)]
}

/** Whether a write is on a branch that has parted from `line`. */
const isLost = (write: Write, line: Write[], writes: Write[]): boolean => {
  if (line.includes(write)) return false
  const apart = branchOf(write, writes).filter((each) => !line.includes(each))
  if (!apart.some(({ over }) => line.some((rival) => rival.over === over))) return false
  // What is stored may be an earlier text over again, of which there is no news yet. So the latest
  // news must be of the line, and not of a write that is built on this one.
  const news = writes.slice(writes.indexOf(write)).filter(({ change }) => !change)
  const latest = news
    .reverse()
    .find((each) => line.includes(each) || branchOf(each, writes).includes(write))
  return !!latest && line.includes(latest)
}

/** Gives this tab's changes from the first that has been lost, since a later one may undo a part of it. */
const takeLostChanges = (guard: Guard, seen: Raw): Change[] => {
  const writes = recentWrites(guard)
  const open = writes.filter(
    (write): write is Required<Write> => write.change?.turn === guard.turn && !!write.change.isOpen,
  )
  if (!open.length) return []
  const own = latestOwn.get(guard)
  const line = lineOf(own && own.raw === seen ? own.print : printOf(seen), writes)
  const first = open.findIndex((write) => isLost(write, line, writes))
  if (first < 0) return []
  // Another tab may have undone a change that it has seen.
  const builtOn = line.slice(line.findIndex(({ change }) => !change))
  const taken = open.slice(first).filter((write) => !builtOn.includes(write))
  for (const write of taken) write.change.isOpen = line.includes(write)
  return taken.map(({ change }) => change)
}

/** Makes those changes of this tab's again that another tab has written over. */
export function* redoLostChanges(guard: Guard, live: Live): Task {
  const { host } = guard
  const { target, base } = live
  const changes = target.seen ? takeLostChanges(guard, target.seen) : []
  if (!changes.length) return
  const own = host.current()
  let joined = own
  for (const { before, after } of [...changes, { before: base, after: own }])
    joined = yield* joinTabs(host, live, [joined, after, before], joined)
  const latest = withChangesSince(host, own, joined)
  if (same(latest, host.current())) return
  yield host.apply(latest, undefined, 'follow')
  tellWriter(live, { type: 'changed', unsaved: { state: host.current(), cause: 'change' } })
}
