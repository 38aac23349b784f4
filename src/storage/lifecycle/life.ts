import type { Task } from '../../common/task'
import type { Report } from '../api'
import type { Disk } from '../disk/disk'
import type { Host } from '../host'
import type { Lineage } from '../opening/lineage'
import type { Found, Opened } from '../opening/open'
import type { Importer, Syncer } from './hooks'
import type { Reporter } from './reporter'
import type { Target } from './targets/target'
import { nextWriter, type Writer, type WriterEvent } from './writer'

/** Work on the side keys that may be done only once the record has been saved. */
export type AfterSave = () => Task

/** A store that has loaded. It lasts until the next load, reset or restore. */
export interface Live {
  readonly phase: 'live'
  /** Where saves go. */
  target: Target
  /** Only `tellWriter` changes it. */
  writer: Writer
  /** The report, as long as saving works. */
  report: Report
  lineage: Lineage
  /** The state at the last load or save. */
  base: unknown
  afterSave: AfterSave[]
}

/** A store that may not save. It is `'clearing'` while a reset is on its way to the store. */
export interface Held {
  readonly phase: 'idle' | 'loading' | 'clearing'
  /** Whether a change is waiting for the load to end. */
  readonly isChanged?: boolean
  /** What left the state in memory, for a load after the first. */
  readonly before?: Live
}

export interface LoadRequest {
  /**
   * `'start'`: the host's own load, which merges into memory. `'retry'`: one that replaces memory.
   * `'save'`: a save has met another record. `'late'`: a read has ended after its timeout. The app
   * knows nothing of the last two, so what it changes meanwhile is kept.
   */
  cause: 'start' | 'retry' | 'save' | 'late'
  /** What the key is known to hold. */
  known?: Found
  /** What has become of it, if that is known too. */
  opened?: Opened
}

/** Guards one store's record under one key. */
export interface Guard {
  host: Host
  reporter: Reporter
  readonly disk: Disk
  readonly importer?: Importer
  readonly syncer?: Syncer
  life: Live | Held
  /** Counts loads, resets and restores. Work from an earlier turn is called off. */
  turn: number
  /** Whether memory holds the state of another key, which may be another account's. */
  readonly hasMoved?: boolean
  /** The latest save, until it ends. */
  saving?: unknown
  /** Loads again, for a save that has found the record changed, or a read that has come late. */
  reload(request: LoadRequest): Task
}

export const isLive = (life: Live | Held): life is Live => life.phase === 'live'

/** The life as a load finds it. A store that has loaded is what comes `before` that load. */
export const heldOf = ({ life }: Guard): Held =>
  isLive(life) ? { phase: 'loading', before: life } : life

export const tellWriter = (live: Live, event: WriterEvent): void => {
  live.writer = nextWriter(live.writer, event)
}

/**
 * Runs a task for as long as no load, reset or restore has begun since `turn`. This is the one place
 * where work is called off: the task is just not resumed, and gives `undefined`.
 */
export function* whileWanted<T>(
  guard: Guard,
  task: Task<T>,
  turn = guard.turn,
): Task<T | undefined> {
  let resume = () => task.next()
  while (guard.turn === turn) {
    const step = resume()
    if (step.done) return step.value
    try {
      const value: unknown = yield step.value
      resume = () => task.next(value)
    } catch (error) {
      resume = () => task.throw(error)
    }
  }
}
