import { openPage } from './page'
import { startPlain } from './plainApp'
import { deploy } from './releases'
import { schemaOf } from './schemas'

/** Counts a promise as awaited, so that one which never settles shows. */
export const awaiting = async (tab, promise, then?) => {
  tab.awaited++
  const result = await promise
  tab.awaited--
  if (!tab.gone) then?.(result)
}

export const close = ({ ledger }, tab) => {
  if (tab && !tab.gone)
    Object.assign(tab, { gone: true, closedAt: Date.now(), goneAt: ledger.tick() })
}

/** Opens a tab in place of the one that this window has. */
export const start = async (run, window, { deploy: how, crashAt, pause }) => {
  const { world, clock, disk, model, tabs, windows } = run
  // A storage that has answered a write will make it, and the next start would not see that.
  if (world.kind.lateBy) await clock.settle()
  close(run, windows[window])
  run.release = deploy(run.release, how)
  const { release } = run
  if (release.strict) run.strictSince ??= Date.now()
  const isCalm = pause === 'settle' && crashAt === undefined && disk.isSound() && clock.isIdle()
  const isChecked = isCalm && tabs.every(({ gone }) => gone)
  const tab = { release, callsLeft: crashAt, awaited: 0, strictSince: run.strictSince }
  windows[window] = tab
  tabs.push(tab)
  model.started(tab)
  const options = {
    release,
    schema: world.setup.schema && schemaOf(release),
    storage: disk.storageOf(tab),
    onReport: (report) => model.reported(tab, report),
  }
  const startApp = world.isPlain ? startPlain : openPage(run.channelOf(tab)).startGuarded
  tab.app = startApp(world, options)
  if (!world.isPlain) awaiting(tab, tab.app.whenLoaded())
  if (!isChecked) return
  await clock.settle()
  if (!tab.faults.size) model.checkStart(release, tab.app.state())
}
