import { run, type Task } from '../common/task'
import { claim } from '../leftovers/carry'
import type { Lifecycle } from '../opening/host'
import { inTurn, keysInPage } from './disk/disk'
import { isInBrowser, listenForNews } from './disk/news'
import { syncerOf } from './features/hooks'
import { createHandle } from './handle'
import { type Host, newReport, type Place } from './host'
import { clear } from './lifecycle/clear'
import { advance, type Guard, isLive, liveOf } from './lifecycle/life'
import { load } from './lifecycle/load'
import { expectLoad, publish, type Reporter } from './lifecycle/reporter'
import { change, flush, flushChange } from './lifecycle/save'

const createGuard = (host: Host, place: Place, reporter: Reporter, hasMoved?: boolean): Guard => {
  const guard: Guard = {
    host,
    reporter,
    disk: { ...place },
    life: { phase: 'idle', turn: 0 },
    hasMoved,
    flush: () => flush(guard),
    *reload(request) {
      // Run apart, since it calls off the work that has asked for it.
      yield run(load(guard, request))
    },
  }
  if (place.storage) {
    keysInPage.add(place.key)
    if (isInBrowser()) listenForNews()
    syncerOf(host)?.watch(guard)
  }
  return guard
}

/** Cuts a guard off from the store. It finishes its save on a copy of the state, and tells nobody else. */
const retire = (guard: Guard): unknown => {
  const { host, reporter } = guard
  let state = host.current()
  syncerOf(host)?.unwatch(guard)
  guard.reporter = { report: reporter.report, listeners: new Set() }
  guard.host = {
    ...host,
    current: () => state,
    apply(next) {
      state = next ?? state
    },
  }
  if (isLive(guard.life)) return flushChange(guard)
  advance(guard, { type: 'clear', phase: 'idle' })
}

export const guardStore = (host: Host, place: Place): Lifecycle => {
  const reporter: Reporter = {
    report: newReport(host, 'loading'),
    listeners: new Set(),
    waiting: [],
  }
  let guard = createGuard(host, place, reporter)
  const handle = createHandle(() => guard)
  return {
    handle,
    handOver(other) {
      Object.assign(handle, other.handle)
      handle.whenLoaded().then((report) => {
        for (const listener of [...(reporter.waiting ?? []), ...reporter.listeners])
          listener(report)
      })
    },
    phase: () => guard.life.phase,
    load: () => run(load(guard, { cause: 'start' })),
    change: (state) => change(guard, state),
    flush: () => flush(guard),
    clear: () => run(clear(guard, 'clear')),
    move(next) {
      const { disk } = guard
      const lastSave = retire(guard)
      guard = createGuard(host, next, reporter, true)
      // The storage may keep all keys in one file, or this may be the same key again.
      if (disk.isAsync) inTurn(guard.disk, waitFor(lastSave, disk.queue))
      guard.saving = lastSave
      expectLoad(guard)
      publish(guard, newReport(host, 'loading'))
    },
    claim(name) {
      const carried = liveOf(guard).lineage?.carried
      return carried && claim(carried, name, host.defaults)
    },
  }
}

function* waitFor(...works: unknown[]): Task {
  for (const work of works) yield work
}
