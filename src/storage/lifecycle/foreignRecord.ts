import { isObject } from '../../common/data'
import { type Problem, problem, problemOf } from '../../common/errors'
import type { Task } from '../../common/task'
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
 * A problem is why it must stay as it is.
 */
export type Verdict = 'gone' | 'damaged' | 'reload' | 'follow' | Problem

/** Judges a record by its version alone. */
const judgeVersion = ({ host, disk }: Guard, raw: Raw): Verdict | undefined => {
  const { record, error } = decode(disk, raw)
  let trouble = error
  try {
    if (record) return engineOf(host).compare(record).ahead || syncerOf(host) ? 'follow' : undefined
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
  if (isUnread || (isCompared && isEcho(live, raw, seen))) return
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

/** Acts on a verdict. After `'reload'`, the save that asked for it has been called off. */
export function* obey(guard: Guard, verdict: Verdict, raw: Raw): Task {
  const { disk } = guard
  const { seen, chores = [] } = liveOf(guard)
  if (verdict === 'reload') return yield* guard.reload({ cause: 'save', known: { raw } })
  if (verdict === 'gone') {
    learn(guard, {
      chores: disk.sideStorage ? [...chores, () => endInterims(disk, () => true)] : chores,
    })
  } else if (verdict === 'damaged') {
    // A read beside a write may catch a file half written.
    const isTorn = `${disk.latestWrite?.raw}`.startsWith(`${raw}`)
    const backup = makeBackup(disk, { reason: 'set-aside', copy: () => raw })
    const failure = !isTorn && (yield* trySideWork(guard, backup))
    if (failure && disk.sideStorage && !disk.isAsync) yield* obey(guard, problem('corrupt'), raw)
  } else if (verdict === 'follow') {
    try {
      yield* follow(guard, raw, seen)
      learn(guard, { seen: raw, origin: undefined, echoes: [] })
    } catch (thrown) {
      yield* obey(guard, problemOf(thrown, 'unreadable'), raw)
    }
  } else {
    learn(guard, { seen: raw, baseRaw: typeof seen === 'string' ? seen : undefined })
    divert(guard, verdict)
  }
}
