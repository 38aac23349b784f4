import { hosts } from '../contract/hosts'
import { withClock } from './clock'
import { createDisk } from './disk'
import { startGuarded } from './guardedApp'
import { createModel } from './model'
import { startPlain } from './plainApp'
import { DAY, defaultsOf, deploy, marksOf } from './releases'

let played = 0

const worldOf = (history, isPlain) => {
  const host = hosts.find(({ name }) => name === history.host)
  // Stores with `sync` hear of each other by key, also those of an earlier history.
  const name = `app${played++}`
  // The hosts alone have none of these. Their data starts under the key itself.
  const lacking = { chain: false, sync: false, reconcile: false, source: undefined }
  const setup = { ...history.setup, ...(isPlain && lacking) }
  return { host, name, setup, key: host.keyOf(name), sourceKey: 'former' }
}

const run = async (history, isPlain, clock) => {
  const world = worldOf(history, isPlain)
  const { host, setup, key, sourceKey } = world
  const observer = {}
  const disk = createDisk(history.storage === 'async', observer)
  const model = Object.assign(observer, createModel(world, disk.data))
  const tabs = []
  let release = { version: setup.firstVersion }

  const awaiting = async (tab, promise, then?) => {
    tab.awaited++
    const result = await promise
    tab.awaited--
    if (!tab.gone) then?.(result)
  }
  const flush = (tab) => {
    const acknowledge = model.flushing(tab)
    awaiting(tab, tab.app.flush(), acknowledge)
  }

  const inTab = {
    edit(tab, event) {
      const { version } = tab.release
      const field = event.field in defaultsOf(version) ? event.field : 'notes'
      const note = model.noted(field, tab)
      tab.app.set({ [field]: { ...tab.app.state()[field], [note]: marksOf(version) } })
      if (event.flush) flush(tab)
    },
    flush,
    retry: (tab) => awaiting(tab, tab.app.retry()),
    reset(tab) {
      const check = model.resetting(tab)
      awaiting(tab, tab.app.reset(), check)
    },
    crash(tab, { afterCalls }) {
      tab.callsLeft = afterCalls
    },
  }

  const onDisk = {
    fault: disk.arm,
    fill: ({ room }) => disk.fill(room),
    heal: disk.heal,
    days: ({ days }) => clock.pass(days * DAY),
    async cut({ percent }) {
      // Damage between a save's check and its write is a race that nothing could guard.
      await clock.settle()
      const text = disk.data.get(key)
      if (text) disk.data.set(key, text.slice(0, Math.max(1, (text.length * percent) / 100)))
      model.look()
    },
  }

  const start = async (slot, { deploy: how, crashAt, pause }) => {
    if (tabs[slot]) tabs[slot].gone = true
    release = deploy(release, how)
    const isCalm = pause === 'settle' && crashAt === undefined && disk.isSound() && clock.isIdle()
    const check = isCalm && tabs.every(({ gone }) => gone) && model.starting(release)
    const tab = { release, callsLeft: crashAt, awaited: 0 }
    tabs[slot] = tab
    model.started(tab)
    const onReport = (report) => model.reported(tab, report)
    tab.app = (isPlain ? startPlain : startGuarded)(world, release, disk.storageOf(tab), onReport)
    if (!isPlain) awaiting(tab, tab.app.whenLoaded())
    if (check) await clock.settle().then(() => check(tab.app.state()))
  }

  if (setup.seeded) {
    const [notes, cache] = ['notes', 'cache'].map((field) => ({ [model.noted(field)]: '' }))
    disk.data.set(setup.source ? sourceKey : key, host.record({ notes, cache }, 0))
    model.look()
  }
  for (const event of history.events) {
    const { type, pause } = event
    const slot = event.tab % setup.tabs
    if (type in onDisk) await onDisk[type](event)
    else if (type === 'start') await start(slot, event)
    else {
      if (!tabs[slot] || tabs[slot].gone) {
        await start(slot, { deploy: 'same', pause: 'settle' })
        await clock.settle()
      }
      inTab[type](tabs[slot], event)
    }
    if (pause !== 'none') await (pause === 'settle' ? clock.settle() : clock.pass(pause))
  }

  // In the end the storage works, and the user opens the latest release.
  await clock.settle()
  for (const tab of tabs.filter(Boolean)) {
    if (!tab.gone && tab.awaited) model.fail('stuck', 'a promise never settled')
    tab.gone = true
  }
  disk.heal()
  await start(0, { deploy: 'latest', pause: 'settle' })
  if (disk.isOverrun()) model.fail('stuck', 'the storage calls do not end')
  return { failures: model.failures, limits: [...model.limits] }
}

/** Plays a history with carryover, or on the `plain` host, and gives the oracle's verdict. */
export const play = (history, { plain = false } = {}) =>
  withClock((clock) => run(history, plain, clock), { locks: history.setup.tabs > 1 })
