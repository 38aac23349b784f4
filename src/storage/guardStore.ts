import { inTurn, run, waitFor } from '../common/task'
import { claim } from '../leftovers/carry'
import type { FullLifecycle } from '../opening/host'
import { keysInPage } from './disk/disk'
import { createHandle } from './handle'
import { type Host, newReport, type Place } from './host'
import { clear } from './lifecycle/clear'
import type { Failure } from './lifecycle/commit'
import { hold } from './lifecycle/enter'
import type { Importer, Syncer } from './lifecycle/hooks'
import { type Guard, isLive } from './lifecycle/life'
import { load } from './lifecycle/load'
import { expectLoad, publish, type Reporter } from './lifecycle/reporter'
import { change, flush, flushChange } from './lifecycle/save'

const createGuard = (host: Host, place: Place, reporter: Reporter, hasMoved?: boolean): Guard => {
  const guard: Guard = {
    host,
    reporter,
    disk: { ...place, reads: new Set() },
    life: { phase: 'idle' },
    turn: 0,
    hasMoved,
    // An app may set these options after it has made the store.
    get importer() {
      return host.options.importFrom?.[0]?.['~source'] as Importer | undefined
    },
    get syncer() {
      return host.options.sync?.['~sync'] as Syncer | undefined
    },
    *reload(request) {
      // Run apart, since it calls off the work that has asked for it.
      yield run(load(guard, request))
    },
  }
  if (place.storage) {
    keysInPage.add(place.key)
    guard.syncer?.watch(guard)
  }
  return guard
}

/** Cuts a guard off from the store. It finishes its save on a copy of the state, and tells nobody else. */
const retire = (guard: Guard): unknown => {
  const { host, reporter } = guard
  let state = host.current()
  guard.syncer?.unwatch(guard)
  guard.reporter = { report: reporter.report, listeners: new Set() }
  guard.host = {
    ...host,
    current: () => state,
    apply(next) {
      state = next ?? state
    },
  }
  return isLive(guard.life) ? flushChange(guard) : hold(guard, 'idle')
}

/** Throws where a sync storage refuses, as the host does. */
const clearOrThrow = (guard: Guard): unknown => {
  const refusals: Failure[] = []
  const outcome = run(clear(guard, 'clear', (failure) => refusals.push(failure)))
  for (const { cause } of refusals) throw cause
  return outcome
}

/** The full lifecycle of one store. */
export const guardStore = (host: Host, place: Place): FullLifecycle => {
  const reporter: Reporter = {
    report: newReport({ host, disk: place }, 'loading'),
    listeners: new Set(),
    waiting: [],
  }
  let guard = createGuard(host, place, reporter)
  const handle = createHandle(() => guard)
  return {
    handle,
    handOver(other) {
      Object.assign(handle, other.handle)
      handle.whenLoaded().then(() => {
        for (const listener of [...(reporter.waiting ?? []), ...reporter.listeners])
          listener(handle.getReport())
      })
    },
    phase: () => guard.life.phase,
    load: () => run(load(guard, { cause: 'start' })),
    change: (state) => change(guard, state),
    flush: () => flush(guard),
    clear: () => clearOrThrow(guard),
    move(next) {
      const { disk } = guard
      const lastSave = retire(guard)
      guard = createGuard(host, next, reporter, true)
      // The storage may keep all keys in one file, or this may be the same key again.
      if (disk.isAsync) inTurn(guard.disk, waitFor(lastSave, disk.queue))
      guard.saving = lastSave
      expectLoad(guard)
      publish(guard, newReport(guard, 'loading'))
    },
    claim(name) {
      const carried = isLive(guard.life) && guard.life.lineage.carried
      return carried ? claim(carried, name, host.defaults) : undefined
    },
  }
}
