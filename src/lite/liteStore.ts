import { same } from '../common/data'
import { problem } from '../common/errors'
import { inTurn, quietly, run, type Task } from '../common/task'
import type { Applying, Host, Lifecycle } from '../opening/host'
import { tell } from '../opening/log'
import { failedReport, type LiteHandle, type Report } from '../opening/report'
import { adviseOfChange, adviseOfLoad } from './advice'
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
  /** What `whenLoaded` gives for this load, once it has been asked. */
  let loaded: Promise<Report> | undefined
  let endLoad: (() => void) | undefined

  const publish = (next: Report) => {
    report = next
    tell(disk.key, report, listeners, host.options.onReport)
  }

  function* save(saveState: Saver, state = host.current()): Task {
    isUnsaved = standIn = undefined
    const next = yield* saveState(state)
    if (!next) return
    isUnsaved ||= next.error?.code === 'write-failed'
    if (next.error?.message !== report.error?.message) publish(next)
  }

  const flush = (state?: unknown) => {
    clearTimeout(timer)
    timer = undefined
    if (saver && isUnsaved && disk.storage) saving = run(save(saver, state))
    return saving
  }

  /** Saves when the host would. */
  const schedule = (state?: unknown) => {
    if (host.saveDelay === undefined) return flush(state)
    timer ??= setTimeout(flush, host.saveDelay)
  }

  /** Holds saves, and gives the turn of the load or reset that begins. */
  const hold = () => {
    if (saver) saver = loaded = undefined
    return ++turn
  }

  function* apply(start: Opened, how?: Applying): Task {
    // The host's callbacks may ask for the report.
    report = start.report
    yield host.apply(start.state, report.error && Object.assign(new Error(), report.error), how)
  }

  const resume = (start: Opened) => {
    saver = createSaver(host, disk, start)
    endLoad?.()
    publish(start.report)
    adviseOfLoad(host, report)
    if (isUnsaved) schedule()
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
    if (!standIn && !host.isPaused)
      isUnsaved ||= start.isChanged || start.hasLost || host.savesAfterLoad
    resume({ ...start, report: next })
  }

  function* load(how?: Applying): Task {
    if (host.isDetached) return
    host.onLoadStart?.()
    flush()
    const ownTurn = hold()
    yield saving ?? host.outsideReducer
    yield disk.queue
    yield* enter(yield* readSides(host, disk), ownTurn, how)
  }

  function* clear(how?: 'reset'): Task {
    isUnsaved = disk.latest = undefined
    const ownTurn = hold()
    const start = { ...fresh(host, disk), state: how && host.defaults() }
    // A subscriber may change the store's key as the defaults arrive.
    const cleared = disk
    const applying = how && run(quietly(apply(start, how)))
    try {
      yield inTurn(cleared, wipe(cleared))
    } finally {
      yield host.outsideReducer
      // A load that has been called off still has to end for the host.
      yield ownTurn === turn && (applying || (host.isLoading() && run(quietly(apply(start)))))
      if (ownTurn === turn) resume(start)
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
    whenLoaded() {
      loaded ??= new Promise<void>((resolve) => {
        endLoad = resolve
        if (saver) resolve()
      }).then(handle.flush)
      return loaded
    },
    async flush() {
      await flush()
      return report
    },
    async retry() {
      await flush()
      // A load would undo the change that could not be saved.
      if (!(isUnsaved && report.saving === 'record')) await run(load('replace'))
      return handle.flush()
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
      adviseOfChange(host, report, isUnsaved)
      isUnsaved ||= !standIn || !same(state, standIn)
      return schedule(state)
    },
    flush,
    clear: () => run(clear()),
    move,
  }
}
