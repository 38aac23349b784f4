import { fail } from '../common/errors'
import { quietly, run, type Task } from '../common/task'
import { textOf } from '../common/text'
import type { Backup, Handle, KeyValueStorage, Report } from './api'
import { clear } from './clear'
import { type Copy, idOf, isBackup, listCopies, readSlot } from './copies'
import { hold } from './enter'
import { patiently } from './find'
import { engineOf, newReport, publish, readRecord, sessionOf, syncerOf } from './guard'
import { load } from './load'
import { restore } from './restore'
import { change, flush } from './save'
import type { Guard, Host, Place, Raw } from './types'

/** The storage for backups and the interim record. */
export const sideOf = (
  { backups }: Host['options'],
  storage?: KeyValueStorage,
): KeyValueStorage | undefined =>
  backups === false
    ? undefined
    : storage && ((backups as { storage?: KeyValueStorage })?.storage ?? storage)

const loadingReport = (host: Host): Report => newReport(host, 'loading')

export const createGuard = (host: Host, place: Place): Guard => {
  const guard: Guard = {
    host,
    place,
    life: { phase: 'idle' },
    turn: 0,
    report: loadingReport(host),
    listeners: new Set(),
    waiting: [],
    reload: () => run(load(guard, { replace: true, again: true })),
  }
  if (place.storage) syncerOf(host)?.watch(guard)
  return guard
}

/** Goes over to another key or storage. Saves are held until that has been loaded. */
export const move = (guard: Guard, place: Place): void => {
  flush(guard)
  hold(guard, 'idle')
  guard.place = { ...place, moved: true }
  publish(guard, loadingReport(guard.host))
}

export const whenLoaded = (guard: Guard): Promise<Report> =>
  new Promise((resolve) => (guard.waiting ? guard.waiting.push(resolve) : resolve(guard.report)))

export const handleOf = (guard: Guard): Handle => {
  const { host, listeners } = guard
  /** Whether the record lacks a change, even now that saving it has been tried again. */
  function* isUnsaved(): Task<boolean> {
    const session = sessionOf(guard)
    const flushed = flush(guard)
    yield session?.phase === 'record' ? flushed : patiently(host, flushed)
    return session?.phase === 'record' && !!session.pending
  }
  function* backups(): Task<[Copy, Raw][]> {
    const { place } = guard
    const found: [Copy, Raw][] = []
    yield guard.tail
    for (const copy of (yield* quietly(listCopies(place)))?.filter(isBackup) ?? []) {
      const raw: Raw = yield readSlot(place, copy.slot)
      if (raw) found.push([copy, raw])
    }
    return found
  }
  function* readBackup(id: string): Task<Raw> {
    const message = 'There is no such backup. Take an id from listBackups().'
    return (
      (yield* backups()).find(([copy]) => idOf(copy) === id)?.[1] ?? fail('unreadable', { message })
    )
  }
  function* retry(): Task {
    const session = sessionOf(guard)
    // A record that has been set aside would only fail again, so the state takes its place.
    if (session?.phase === 'record' && session.report.status === 'failed')
      change(guard, host.current())
    // Loading would put the stored state over the change.
    if (!(yield* isUnsaved())) yield* load(guard, { replace: !!sessionOf(guard) })
  }
  function* exportText(): Task<string> {
    const raw = !(yield* isUnsaved()) && (yield* readRecord(guard.place))
    const { stamp, ahead } = sessionOf(guard) ?? {}
    const { version } = ahead ?? engineOf(host)
    return textOf(raw || guard.place.encode({ state: host.current(), version, stamp }))
  }
  return {
    getReport: () => guard.report,
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    whenLoaded: () => whenLoaded(guard),
    async flush() {
      // A save may meet a record that has to be loaded first, and a load may end with more to save.
      for (let life: unknown; life !== guard.life; ) {
        const before = sessionOf(guard)
        life = guard.life
        await flush(guard)
        if (before && guard.life.phase === 'loading') await whenLoaded(guard)
      }
      return guard.report
    },
    async retry() {
      await run(retry())
      return host.detached ? guard.report : whenLoaded(guard)
    },
    reset: async () => run(clear(guard, true)),
    listBackups: async () =>
      (await run(backups()))
        .map(
          ([copy, raw]) =>
            ({ id: idOf(copy), reason: copy.reason, time: copy.time, text: textOf(raw) }) as Backup,
        )
        .sort((a, b) => b.time - a.time),
    restore: async (id) => run(restore(guard, () => run(readBackup(id)), id)),
    exportText: async () => run(exportText()),
    importText: async (text) => run(restore(guard, () => text)),
  }
}
