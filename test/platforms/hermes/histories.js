// Runs on Hermes: takes a user through several releases, and prints what each start gave.
import { start } from '../releases.js'
import { OLD } from '../states.js'

const later = (work) => new Promise((resolve) => setTimeout(() => resolve(work()), 5))

/** Sync as MMKV is, and async as AsyncStorage is. */
const ANSWERS = { sync: (work) => work(), async: later }

const withOldRecord = async (host, answer) => {
  const data = new Map()
  const storage = {
    getItem: (key) => answer(() => data.get(key) ?? null),
    setItem: (key, text) => answer(() => void data.set(key, text)),
    removeItem: (key) => answer(() => void data.delete(key)),
  }
  const launch = (release) => start({ host, release, key: 'app', storage })
  await (await launch('first')).change(OLD)
  return { launch, record: () => data.get(host === 'redux' ? 'persist:app' : 'app') }
}

const upgrade = async ({ launch }) => {
  const upgraded = (await launch('second')).see()
  return { upgraded, restarted: (await launch('second')).see() }
}

const failure = async ({ launch, record }) => {
  const before = record()
  const broken = await launch('broken')
  const failed = broken.see()
  await broken.change({ look: { dark: false, size: 20 } })
  const failedAgain = (await launch('broken')).see()
  const records = { before, after: record() }
  return { failed, failedAgain, records, recovered: (await launch('second')).see() }
}

const runAll = async () => {
  const seen = {}
  for (const host of ['zustand', 'redux']) {
    for (const [kind, answer] of Object.entries(ANSWERS)) {
      seen[`${host}, ${kind}`] = {
        ...(await upgrade(await withOldRecord(host, answer))),
        ...(await failure(await withOldRecord(host, answer))),
      }
    }
  }
  return JSON.stringify(seen)
}

runAll().then(print, (error) => print(error.stack))
