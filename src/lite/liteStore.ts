import { same } from '../common/data'
import { problem } from '../common/errors'
import { inTurn, quietly, run, type Task } from '../common/task'
import type { Applying, Host, Lifecycle } from '../opening/host'
import { logLoad, tell } from '../opening/log'
import { failedReport, type LiteHandle, type Report } from '../opening/report'
import { type Disk, wipe } from './disk'
import { choose, keepRest, readSides, type Sides } from './load'
import { fresh, type Opened } from './open'
import { createSaver, type Saver } from './save'

/** The life of a lite store: load, save, reset. */
export const liteStore = (host: Host, firstDisk: Disk): Lifecycle => {
  const listeners = new Set<(report: Report) => void>()
  let disk = firstDisk
  let report: Report
  /** Counts loads and resets. Each calls off those before it. */
  let turn = 0
  /** There is none until a load has ended, so nothing can be saved. */
  let saver: Saver | undefined
  let isUnsaved: unknown
  let saving: unknown
  let timer: ReturnType<typeof setTimeout> | undefined
  /** What the store started on in place of its record. To save only that would begin an interim record. */
  let standIn: unknown
  let loaded: Promise<Report>
  let endLoad: ((report: Report) => void) | undefined

  const publish = (next: Report) => {
    report = next
    tell(disk.key, report, listeners, host.options.onReport)
  }

  function* save(saveState: Saver): Task {
    isUnsaved = standIn = undefined
    const next = yield* saveState(host.current())
    if (!next) return
    isUnsaved ||= next.error?.code === 'write-failed'
    if (next.error?.message !== report.error?.message) publish(next)
  }

  const flush = () => {
    clearTimeout(timer)
    timer = undefined
    if (saver && isUnsaved && disk.storage) saving = run(save(saver))
    return saving
  }

  /** Holds saves, and gives the turn of the load or reset that begins. */
  const hold = () => {
    saver = undefined
    if (!endLoad) loaded = new Promise((resolve) => (endLoad = resolve))
    return ++turn
  }

  function* apply(start: Opened, how?: Applying): Task {
    // The host's callbacks may ask for the report.
    report = start.report
    yield host.apply(start.state, report.error && Object.assign(new Error(), report.error), how)
  }

  function* resume(start: Opened): Task {
    saver = createSaver(host, disk, start)
    if (!host.options.onReport) logLoad(disk.key, start.report)
    publish(start.report)
    yield flush()
    // A listener may have started another load.
    if (!saver) return
    endLoad?.(report)
    endLoad = undefined
  }

  function* enter(sides: Sides, ownTurn: number, how?: Applying): Task {
    const start = choose(sides)
    if (ownTurn !== turn) return
    try {
      yield* apply(start, start.isScrubbed ? 'replace' : how)
    } catch (cause) {
      if (report.error && !start.entry) throw cause
      // The app's merge has thrown, so the store does not hold that side, and must not save over it.
      const error = problem('step-failed', { step: 'merge', cause }, 'The merge')
      const record = { ...fresh(host, disk), report: failedReport(report, error) }
      return yield* enter(
        { ...sides, record, interim: start.entry ? undefined : sides.interim },
        ownTurn,
      )
    }
    const next: Report = ownTurn === turn && (yield inTurn(disk, keepRest(disk, sides, start)))
    if (ownTurn !== turn) return
    standIn = next.saving !== 'record' && host.current()
    if (!standIn)
      isUnsaved ||= start.isChanged || start.hasLost || (host.savesAfterLoad && !host.isPaused)
    yield* resume({ ...start, report: next })
  }

  function* load(how?: Applying): Task {
    if (host.isDetached) return
    host.onLoadStart?.()
    flush()
    const ownTurn = hold()
    yield saving
    yield disk.queue
    yield* enter(yield* readSides(host, disk), ownTurn, how)
  }

  function* clear(how?: 'reset'): Task {
    isUnsaved = disk.latest = undefined
    const ownTurn = hold()
    const start = { ...fresh(host, disk), state: how && host.defaults() }
    // A load that is called off still has to end for the host.
    const applying = (how || host.isLoading()) && run(quietly(apply(start, how)))
    try {
      yield inTurn(disk, wipe(disk))
    } finally {
      yield applying
      if (ownTurn === turn) yield* resume(start)
    }
  }

  const move = (next: Disk) => {
    flush()
    disk = next
    hold()
    publish({ ...fresh(host, disk).report, status: 'loading', saving: 'off' })
  }
  move(firstDisk)

  const handle: LiteHandle = {
    getReport: () => report,
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    whenLoaded: () => loaded,
    async flush() {
      await flush()
      return report
    },
    async retry() {
      await flush()
      // A load would undo the change that could not be saved.
      if (!(isUnsaved && report.saving === 'record')) await run(load('replace'))
      return report
    },
    async reset() {
      try {
        await run(clear('reset'))
      } catch (cause) {
        publish({ ...report, error: problem('write-failed', { cause, topic: 'not-removed' }) })
      }
      return report
    },
  }

  return {
    handle,
    load: () => run(load()),
    change(state) {
      isUnsaved ||= !same(state, standIn)
      if (host.saveDelay === undefined) return flush()
      timer ??= setTimeout(flush, host.saveDelay)
    },
    flush,
    clear: () => run(clear()),
    move,
  }
}
