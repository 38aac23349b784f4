import type { Origin } from '../../common/sideKeys'
import type { Task } from '../../common/task'
import type { Report } from '../api'
import type { Disk } from '../disk/disk'
import type { Host, Raw } from '../host'
import type { Lineage } from '../opening/lineage'
import type { Found, Opened } from '../opening/open'
import type { Reporter } from './reporter'

/** What may be done only once the record has been saved. */
export type Chore = () => Task

/** A state that is still to be saved, and why. */
export interface Unsaved {
  readonly state: unknown
  /**
   * `'change'`: the app has changed it. `'upgrade'`: the load has, and could do so again. `'load'`:
   * the host saves after each load. `'first'`: so it does after one that found nothing, but a locked
   * keychain looks empty too, so that save waits for a change, `flush()` or a hidden page.
   */
  readonly cause: 'change' | 'upgrade' | 'load' | 'first'
}

/** A store that has loaded. */
export interface Live {
  /** Where saves go. */
  readonly phase: Report['saving']
  /** The report, as long as saving works. */
  readonly report: Report
  readonly lineage: Lineage
  /** The state at the last load or save. */
  readonly base?: unknown
  /** The same as it was stored, where that is known. An app may have changed `base` in place. */
  readonly baseRaw?: Raw
  /** The record as it was last read or written. */
  readonly seen?: Raw
  /** Whether the key could not be read, so that it may yet prove to be empty. */
  readonly isUnread?: boolean
  /** What the state began on, until it has been saved as the record. */
  readonly origin?: Origin
  /** The interim record that is saved to: its `time`, and its text once it has been written. */
  readonly interimTime?: number
  readonly interimRaw?: Raw
  /** What this store has lately written, and a slow storage may still show. */
  readonly echoes?: readonly Raw[]
  /** Whether the storage has ever shown one of those in place of the latest. */
  readonly isLagging?: boolean
  /** Whether the next write upgrades the record, so that other tabs must be told. */
  readonly isUpgrade?: boolean
  readonly unsaved?: Unsaved
  /** Whether a save is waiting for the storage, and will then take whatever is unsaved. */
  readonly isBusy?: boolean
  readonly chores?: readonly Chore[]
}

/** A store that may not save. It is `'clearing'` while a reset is on its way to the store. */
export interface Held {
  readonly phase: 'idle' | 'loading' | 'clearing'
  /** Whether a change is waiting for the load to end. */
  readonly isChanged?: boolean
  /** What left the state in memory, for a load after the first. */
  readonly before?: Live
}

/** `turn` counts loads, resets and restores. Work from an earlier turn is called off. */
export type Life = (Live | Held) & { readonly turn: number }

export type LifeEvent =
  | { type: 'change'; state: unknown }
  /** A load or a restore begins. */
  | { type: 'load' }
  /** All that was under way is called off, and what was unsaved is dropped. */
  | { type: 'clear'; phase: Held['phase'] }
  | { type: 'loaded'; live: Live | Held }
  /** A save has found something out. */
  | { type: 'learn'; facts: Partial<Live> }

export const isLive = (life: Live | Held): life is Live => 'lineage' in life

export const transition = (life: Life, event: LifeEvent): Life => {
  const { turn } = life
  switch (event.type) {
    case 'change':
      return isLive(life)
        ? { ...life, unsaved: { state: event.state, cause: 'change' } }
        : { ...life, isChanged: true }
    case 'load':
      return isLive(life)
        ? { turn: turn + 1, phase: 'loading', before: life }
        : { ...life, turn: turn + 1, phase: 'loading' }
    case 'clear':
      return { turn: turn + 1, phase: event.phase }
    case 'loaded':
      return { ...event.live, turn }
    case 'learn':
      return isLive(life) ? { ...life, ...event.facts } : life
  }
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
  /** Only `advance` changes it. */
  readonly life: Life
  /** Whether memory holds the state of another key, which may be another account's. */
  readonly hasMoved?: boolean
  /** The latest save, and the latest look at a read that a save did not wait for, until they end. */
  saving?: unknown
  reviewing?: PromiseLike<unknown>
  /** Calls off the save that has been put off. */
  cancelSave?(): void
  /** Saves again, for a write that has been taken back. */
  flush(): unknown
  /** Loads again, for a save that has found the record changed, or a read that has come late. */
  reload(request: LoadRequest): Task
}

export const advance = (guard: Guard, event: LifeEvent): void => {
  ;(guard as { life: Life }).life = transition(guard.life, event)
}

export const learn = (guard: Guard, facts: Partial<Live>): void =>
  advance(guard, { type: 'learn', facts })

/** For work that runs `whileWanted`, and began on a store that had loaded. */
export const liveOf = (guard: Guard): Live => guard.life as Live

/**
 * Runs a task for as long as no load, reset or restore has begun since `turn`. This is the one place
 * where work is called off: the task is just not resumed, and gives `undefined`.
 */
export function* whileWanted<T>(
  guard: Guard,
  task: Task<T>,
  turn = guard.life.turn,
): Task<T | undefined> {
  let resume = () => task.next()
  while (guard.life.turn === turn) {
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
