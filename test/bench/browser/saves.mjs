// Runs in the page: times runs of saves to IndexedDB, where carryover and the plain host take turns.
import { del, get, set } from 'idb-keyval'
import { hosts, recordOf } from '../speed/hosts.mjs'
import { median } from '../speed/median.mjs'
import { styles } from '../speed/styles.mjs'
import { stateOf, stepsOf } from '../speed/workload.mjs'

const WARM_UP_ROUNDS = 2

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))

/** One store on an upgraded record. Each has its own keys in the one database. */
async function startContender(host, style, { bytes, steps }, number) {
  const prefix = `${number}:`
  let onStored
  const storage = {
    getItem: async (key) => (await get(prefix + key)) ?? null,
    async setItem(key, text) {
      await set(prefix + key, text)
      if (key === host.key) onStored?.()
    },
    removeItem: (key) => del(prefix + key),
  }
  await storage.setItem(host.key, recordOf(host, stateOf(bytes)))
  const store = await host.start(storage, styles[style](stepsOf(steps)))
  await store.flush()
  let changes = 0
  return {
    times: [],
    /** Changes the state, and waits for the save that follows by itself. */
    save: () =>
      new Promise((resolve) => {
        onStored = resolve
        store.change(changes++)
      }),
    stored: async () => JSON.stringify(host.read(await storage.getItem(host.key))),
  }
}

/** The mean time of a save. Pauses are not counted. */
async function timeRun({ save }, { saves, pause }) {
  let total = 0
  for (let i = 0; i < saves; i++) {
    if (pause) await sleep(pause)
    const started = performance.now()
    await save()
    total += performance.now() - started
  }
  return total / saves
}

let contenderCount = 0

/** Gives the milliseconds of a save: carryover's, then the plain host's. */
globalThis.timeSaves = async ({ host, load, rounds, ...run }) => {
  const contenders = []
  for (const style of ['changes', 'spreads']) {
    contenders.push(await startContender(hosts[host], style, load, contenderCount++))
  }
  for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
    for (const contender of round % 2 ? contenders : contenders.toReversed()) {
      contender.times.push(await timeRun(contender, run))
    }
  }
  const [ours, theirs] = await Promise.all(contenders.map(({ stored }) => stored()))
  if (ours !== theirs) throw new Error('carryover and the plain host have stored different states.')
  return contenders.map(({ times }) => median(times.slice(WARM_UP_ROUNDS)))
}
