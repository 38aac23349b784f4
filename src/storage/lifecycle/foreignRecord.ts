import { isObject } from '../../common/data'
import { type Problem, problem, problemOf } from '../../common/errors'
import type { Task } from '../../common/task'
import { isSameRaw } from '../../common/text'
import { syncerOf } from '../features/hooks'
import { engineOf, failedReport, type Raw } from '../host'
import { decode, type Found, isHopeless } from '../opening/open'
import { endInterims, makeBackup, trySideWork } from './commit'
import { isEcho } from './echoes'
import { follow } from './follow'
import { type Guard, type Live, learn, liveOf } from './life'

/**
 * What a save does about what it has found under the key. `'gone'`: the app has removed the key.
 * `'damaged'`: it is set aside. `'reload'` and `'follow'`: it is merged, by a load or into memory.
 * `'lagging'`: it is an earlier write of this store. `'older'`: an older release has written it.
 * A problem is why it must stay as it is.
 */
export type Verdict = 'gone' | 'damaged' | 'lagging' | 'older' | 'reload' | 'follow' | Problem

/** Whether the record may be saved over as it is. */
export const isReplaceable = (verdict: Verdict): boolean =>
  ['gone', 'damaged', 'lagging', 'older'].includes(verdict as string)

/** Judges a record by its version alone. */
const judgeVersion = ({ host, disk }: Guard, raw: Raw): Verdict | undefined => {
  const { record, error } = decode(disk, raw)
  const engine = engineOf(host)
  let trouble = error
  try {
    if (record && (engine.compare(record).ahead || syncerOf(host))) return 'follow'
    if (record) return (record.version ?? 0) < engine.version ? 'older' : undefined
  } catch (thrown) {
    trouble = problemOf(thrown, 'unreadable')
  }
  return isHopeless(trouble) ? 'damaged' : trouble
}

/** Gives nothing where the save can go ahead, as it would on the host. */
export const judge = (guard: Guard, live: Live, { raw, isUnread }: Found): Verdict | undefined => {
  const { host } = guard
  const { origin, lineage, unsaved, seen } = live
  const isRedoable = unsaved?.cause === 'upgrade'
  // Objects are costly to compare, and where nothing would be merged their version says enough.
  const isCompared =
    !isObject(raw) || origin || isRedoable || lineage.aheadVersion || syncerOf(host)
  if (isUnread || (isCompared && isSameRaw(raw, seen))) return
  if (isCompared && isEcho(live, raw, seen)) return 'lagging'
  if (!raw) return 'gone'
  const hasAppeared = origin && !syncerOf(host) && !host.isMirrored
  return hasAppeared || isRedoable ? 'reload' : judgeVersion(guard, raw)
}

/** Stops saving to the record, which stays as it is. */
const divert = (guard: Guard, error: Problem): void => {
  const phase = guard.disk.sideStorage ? 'interim' : 'off'
  const report = { ...failedReport(liveOf(guard).report, error), saving: phase } as const
  learn(guard, { phase, report, chores: [], echoes: [] })
}

/** Copies a damaged record. If that fails, a save that has not begun spares it. */
function* setAside(guard: Guard, raw: Raw): Task {
  const { disk } = guard
  // A read beside a write may catch a file half written.
  if (`${disk.latestWrite?.raw}`.startsWith(`${raw}`)) return
  const backup = makeBackup(disk, { reason: 'set-aside', copy: () => raw })
  const failure = yield* trySideWork(guard, backup)
  if (failure && disk.sideStorage && !disk.isAsync) yield* obey(guard, problem('corrupt'), raw)
}

/** Acts on a verdict. After `'reload'`, the save that asked for it has been called off. */
export function* obey(guard: Guard, verdict: Verdict, raw: Raw): Task {
  const { disk } = guard
  const { seen, chores = [] } = liveOf(guard)
  if (verdict === 'reload') return yield* guard.reload({ cause: 'save', known: { raw } })
  if (verdict === 'lagging') return learn(guard, { isLagging: true })
  if (verdict === 'older') return learn(guard, { isUpgrade: true })
  if (verdict === 'damaged') return yield* setAside(guard, raw)
  if (verdict === 'gone') {
    learn(guard, {
      chores: disk.sideStorage ? [...chores, () => endInterims(disk, () => true)] : chores,
    })
  } else if (verdict === 'follow') {
    try {
      yield* follow(guard, raw, seen)
      learn(guard, { seen: raw, origin: undefined, echoes: [] })
      yield* syncerOf(guard.host)?.mendFork(guard) ?? []
    } catch (thrown) {
      yield* obey(guard, problemOf(thrown, 'unreadable'), raw)
    }
  } else {
    learn(guard, { seen: raw, baseRaw: typeof seen === 'string' ? seen : undefined })
    divert(guard, verdict)
  }
}
