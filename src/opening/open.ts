import { fail, type Problem, problemOf } from '../common/errors'
import type { Place, Raw } from '../common/place'
import type { Stamp, StoredRecord } from '../common/record'
import type { Task } from '../common/task'
import { checkLength } from '../common/text'
import type { Engine } from '../migrations/engine'
import type { Report } from './report'
import { isLike, type Opening, type Stage, stateOf } from './stages'
import { renewAges, stampOf } from './stamp'

// One record's way from its stored text to a state. None of it touches the storage or the store.

/** What a read found. */
export interface Found {
  /** What the key holds. */
  raw?: Raw
  record?: StoredRecord
  error?: Problem
}

export const decode = (place: Place, raw: Raw): Found => {
  try {
    checkLength(raw)
    return { raw, record: raw ? place.decode(raw) : undefined }
  } catch (thrown) {
    return { raw, error: problemOf(thrown, 'unreadable') }
  }
}

/** Whether no later release or retry can make this record load. */
export const isHopeless = (error?: Problem): boolean =>
  error?.code === 'corrupt' || error?.code === 'too-old'

/** The stored version, where that is a number. With a chain, a record with none is at 0. */
export const storedVersion = (
  { chain }: Engine,
  { version, rawVersion = version }: StoredRecord,
): number | undefined => {
  if (!chain) return typeof rawVersion === 'number' ? rawVersion : undefined
  return !chain.adopted && (version ?? -1) === -1 ? 0 : version
}

/** Takes a record through the stages that its store has, until one of them discards it. */
export function* runStages(start: Opening, stages: Stage[]): Task<Opening> {
  const { engine, defaults, record, standing } = start
  const isCurrent = storedVersion(engine, record) === standing.version
  if (isCurrent && !isLike(defaults, record.state)) fail('corrupt')
  let opening = start
  for (const stage of stages) {
    opening = { ...opening, ...(yield* stage(opening)) }
    if (opening.upgraded === undefined) break
  }
  return opening
}

/** What the stages have made of a record. */
export interface Outcome {
  readonly report: Report
  readonly state: unknown
  readonly stamp: Stamp
  /** Whether it has had a step, or has a higher version now. */
  readonly hasRisen: boolean
  /** Whether it has to be saved again. */
  readonly isChanged: boolean
  /** Whether something has been taken out of it on purpose, which must stay in no copy. */
  readonly isScrubbed?: boolean
}

export const conclude = (opening: Opening, report: Report): Outcome => {
  const { options, record, standing, steps, settled, stale } = opening
  const { version, history, ahead, isOutdated, forbidsBackup } = standing
  const { from = version } = report
  const old = record.stamp
  const stamp = renewAges(options, stampOf(options, history, old), (path) => stale?.includes(path))
  const isUnstamped = !ahead && (stamp.tag !== old?.tag || (stamp.time && !old?.time))
  const hasRisen = steps.length > 0 || from < version
  return {
    report: {
      ...report,
      status: stale ? 'invalidated' : hasRisen ? 'upgraded' : 'current',
      repaired: settled?.repaired ?? [],
      // A newer release's fields are no news.
      dropped: [...(record.dropped ?? []), ...((!ahead && settled?.dropped) || [])],
    },
    state: stateOf(opening),
    stamp,
    hasRisen,
    isChanged: !!(
      stale ||
      hasRisen ||
      from !== version ||
      isOutdated ||
      settled?.ensured ||
      isUnstamped
    ),
    isScrubbed: !!stale || forbidsBackup,
  }
}
