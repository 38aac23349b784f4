import { withClock } from './clock'
import { createDisk } from './disk'
import { playEvent } from './events'
import { compareWithHost } from './oracles/besideHost'
import { createLedger } from './oracles/ledger'
import { createModel } from './oracles/model'
import { createVerdict } from './oracles/verdict'
import { createChannels, openPage } from './page'
import { namesOf } from './releases'
import { STORAGES } from './storages'
import { close, start } from './tabs'

const { hosts } = openPage()

const worldOf = (given, isPlain) => {
  // The hosts alone have none of these. Their data starts under the key itself.
  const lacking = {
    chain: false,
    schema: false,
    sync: false,
    reconcile: undefined,
    source: undefined,
  }
  const setup = { ...given, ...(isPlain && lacking) }
  const host = hosts.find(({ name }) => name === setup.host)
  const kind = STORAGES[setup.storage]
  const hasSideKeys = setup.backups !== false && !kind.hasOneKey
  return { host, setup, kind, hasSideKeys, isPlain, key: host.key, sourceKey: 'former' }
}

/** Everything that one side of a history has. `edits` has what each event has turned into. */
const createRun = (world, clock, edits) => {
  const { setup, kind, key } = world
  const [ledger, verdict, observer] = [createLedger(), createVerdict(), {}]
  const disk = createDisk(setup.isAsync, { observer, kind, ownKey: key })
  const model = Object.assign(observer, createModel(world, disk.data, ledger, verdict))
  return {
    ...{ world, clock, edits, ledger, verdict, disk, model },
    channelOf: setup.tabs > 1 ? createChannels(setup.newsDelay) : () => undefined,
    /** Every tab so far, and the latest one in each of the user's windows. */
    tabs: [],
    windows: [],
    release: { version: setup.firstVersion },
    person: setup.accounts ? 'Ada' : '',
  }
}

const seed = ({ world: { setup, host, key, sourceKey }, disk, ledger, model, person }) => {
  const [listed, cached] = [
    ['#100#', 'notes'],
    ['#102#', 'cache'],
  ].map(([id, field]) => {
    ledger.seeded(id, field, person)
    return { id, text: '', marks: '' }
  })
  const state = {
    user: person,
    total: +!!setup.hasTotal,
    notes: [listed],
    cache: { [cached.id]: cached },
  }
  disk.data.set(setup.source ? sourceKey : key, host.record(state, 0))
  model.look()
}

const playSide = (world, events, edits) =>
  withClock(async (clock) => {
    const run = createRun(world, clock, edits)
    const { disk, model, verdict } = run
    if (world.setup.seeded) seed(run)
    for (const [index, event] of events.entries()) await playEvent(run, event, index)

    // In the end the storage works, and the user opens the latest release.
    await clock.settle()
    model.checkQuiet()
    for (const tab of run.tabs) {
      if (!tab.gone && tab.awaited) verdict.fail('stuck', 'a promise never settled')
      close(run, tab)
    }
    disk.heal()
    await start(run, 0, { deploy: 'latest', pause: 'settle' })
    if (disk.isOverrun()) verdict.fail('stuck', 'the storage calls do not end')
    const state = run.windows[0].app.state()
    model.checkShown(run.windows[0])
    return { ...run, shown: namesOf(state) }
  })

/** Plays a history with carryover and on the plain host, and gives the verdict on each. */
export const play = async ({ setup, events }) => {
  const edits = []
  const guarded = await playSide(worldOf(setup, false), events, edits)
  const plain = await playSide(worldOf(setup, true), events, edits)
  const besideHost = createVerdict()
  compareWithHost(guarded, plain, besideHost)
  return { guarded: guarded.verdict, plain: plain.verdict, besideHost }
}
