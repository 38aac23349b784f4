// What it costs a tab to follow another tab's save, beside a load of the same record.
// It exits 1 for a wrong result. Usage: node test/bench/follow.mjs
import { deepStrictEqual } from 'node:assert'
import { fileURLToPath } from 'node:url'
import { acrossTabs, defineMigrations } from 'carryover'
import { hosts, recordOf } from './speed/hosts.mjs'
import { median } from './speed/median.mjs'
import { HOSTS } from './speed/rows.mjs'
import { storageOf } from './speed/storage.mjs'
import { stateOf } from './speed/workload.mjs'
import { printHead, printRow } from './table.mjs'

const ROUNDS = 41

const settled = () => new Promise((resolve) => setImmediate(resolve))

/** In milliseconds of processor time, which other programs disturb less than the clock's. */
const timeOf = async (work) => {
  const start = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(start)
  return (user + system) / 1000
}

const measure = async (host, isAsync) => {
  const data = new Map([[host.key, recordOf(host, stateOf(1e6))]])
  const storage = storageOf(data, { async: isAsync, copies: true })
  const options = { migrations: defineMigrations(), onReport() {} }
  const page = new EventTarget()
  Object.assign(globalThis, { window: page, document: page })
  const writer = await host.start(storage, options)
  const follower = await host.start(storage, { ...options, sync: acrossTabs() })
  await follower.flush()
  const times = { follow: [], load: [] }
  for (let round = 0; round < ROUNDS; round++) {
    // This store announces no ordinary save, so the other one follows only at the event.
    writer.change(round)
    await writer.flush()
    const follow = () => {
      page.dispatchEvent(Object.assign(new Event('storage'), { key: host.key }))
      return settled()
    }
    times.follow.push(await timeOf(follow))
    deepStrictEqual(follower.state().tasks[round], writer.state().tasks[round])
    let loaded
    times.load.push(
      await timeOf(async () => {
        loaded = await host.start(storageOf(new Map(data), { async: isAsync }), options)
      }),
    )
    await loaded.flush()
  }
  return [median(times.follow), median(times.load)]
}

export const printFollow = async () => {
  printHead('Following another tab: 1 MB', ['Store', 'Following', 'A load', 'Ratio'])
  for (const [name, title] of Object.entries(HOSTS)) {
    const [follow, load] = await measure(hosts[name], name === 'redux')
    printRow([
      title,
      `${follow.toFixed(1)} ms`,
      `${load.toFixed(1)} ms`,
      `${(follow / load).toFixed(2)}x`,
    ])
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await printFollow()
