import { chooseEdit, logoutPatch, patchFor, withTotal } from './edits'
import { DAY, namesOf, notesOf } from './releases'
import { awaiting, start } from './tabs'

const handOver = (run, { isHandedOver }) => {
  if (isHandedOver && run.world.setup.accounts > 1)
    run.person = run.person === 'Ada' ? 'Grace' : 'Ada'
}

const change = ({ world }, tab, patch) => {
  const before = tab.app.state()
  tab.base ??= before
  tab.app.set(world.setup.hasTotal ? withTotal(patch, before) : patch)
}

const inTab = {
  edit(run, tab, event, index) {
    const { version } = tab.release
    const before = tab.app.state()
    // The host gets the edit that was chosen with carryover, if it shows that note.
    run.edits[index] ??= chooseEdit(event, `#${index}#`, before, version)
    const edit = run.edits[index]
    if (edit.kind !== 'add' && !notesOf(before).some(({ id }) => id === edit.id)) return
    // Whoever finds the app logged out logs in.
    const user = before.user || run.person
    run.model.editing(tab)
    run.ledger.edited(tab, edit, before, user)
    const patch = patchFor(edit, before, version)
    tab.hasEmptied ||= !namesOf(patch).length
    change(run, tab, { user, ...patch })
    if (event.flush) inTab.flush(run, tab)
  },
  search: (run, tab, _, index) => change(run, tab, { query: `query ${index}` }),
  /** It lets go of a text and of every item, and is no logout. */
  checkout(run, tab) {
    run.ledger.cleared(tab, { notes: tab.app.state().notes })
    tab.hasEmptied = true
    change(run, tab, { query: '', notes: [] })
  },
  logout(run, tab, event) {
    run.model.loggingOut(tab)
    run.ledger.loggedOut(tab, tab.app.state())
    Object.assign(tab, { hasEmptied: true, isLoggingOut: true })
    tab.base ??= tab.app.state()
    tab.app.set(logoutPatch(tab.app.state()))
    handOver(run, event)
  },
  reset(run, tab, event) {
    const check = run.model.resetting(tab)
    awaiting(tab, tab.app.reset(), check)
    handOver(run, event)
  },
  flush(run, tab) {
    const check = run.model.flushing(tab)
    awaiting(tab, tab.app.flush(), check)
  },
  retry(_, tab) {
    tab.retries = (tab.retries ?? 0) + 1
    awaiting(
      tab,
      tab.app.retry().finally(() => tab.retries--),
    )
  },
  restore(_, tab, { nth }) {
    const restore = async () => {
      const backups = await tab.app.listBackups().catch(() => [])
      if (!backups.length) return
      tab.restores = true
      await tab.app.restore(backups[nth % backups.length].id)
    }
    awaiting(tab, restore())
  },
  async 'month of use'({ clock }, tab) {
    for (let day = 0; day < 30 && tab.app.getReport()?.saving === 'interim'; day++) {
      await clock.pass(DAY)
      tab.app.set({ cache: { ...tab.app.state().cache } })
    }
  },
  crash(_, tab, { afterCalls }) {
    tab.callsLeft = afterCalls
  },
}

const onDisk = {
  fault: ({ disk }, fault) => disk.arm(fault),
  fill: ({ disk }, { room }) => disk.fill(room),
  heal: ({ disk }) => disk.heal(),
  days: ({ clock }, { days }) => clock.pass(days * DAY),
  async cut({ world: { key }, clock, disk, model }, { percent }) {
    // Damage between a save's check and its write is a race that nothing could guard.
    await clock.settle()
    const text = disk.data.get(key)
    if (text) disk.data.set(key, text.slice(0, Math.max(1, (text.length * percent) / 100)))
    model.damaged()
  },
}

export const playEvent = async (run, event, index) => {
  const { world, clock, windows, model } = run
  const { type, pause } = event
  const window = event.tab % world.setup.tabs
  if (type in onDisk) await onDisk[type](run, event)
  else if (type === 'start') await start(run, window, event)
  else {
    if (!windows[window] || windows[window].gone) {
      await start(run, window, { deploy: 'same', pause: 'settle' })
      await clock.settle()
    }
    const waiting = inTab[type](run, windows[window], event, index)
    if (waiting) await waiting
  }
  if (pause !== 'none') await (pause === 'settle' ? clock.settle() : clock.pass(pause))
  if (clock.isIdle()) model.checkQuiet()
  for (const tab of windows) if (tab && !tab.gone) model.checkShown(tab)
}
