// What is timed. A work gives `prepare`, which is not timed and gives `run`, which is. `run` gives
// a function for its outcome, by which contenders are compared.
import { acrossTabs, upgradeSync } from 'carryover'
import { hosts, recordOf } from './hosts.mjs'
import { storageOf } from './storage.mjs'
import { migrateOf, styles } from './styles.mjs'
import { stateOf, stepsOf } from './workload.mjs'

const BURST = 1000

/** The app of one contender. redux-persist takes only storage that gives promises. */
export const appOf = ({ host: name, style, steps, storage: kind, saveEvery, hasSync }) => {
  const host = hosts[name]
  const options = {
    ...styles[style](stepsOf(steps)),
    saveEvery,
    ...(hasSync && { sync: acrossTabs() }),
  }
  return {
    host,
    async start(data) {
      const store = await host.start(storageOf(data, { async: name === 'redux', ...kind }), options)
      const outcome = () => ({ state: store.state(), stored: host.read(`${data.get(host.key)}`) })
      return { ...store, outcome }
    },
  }
}

export const upgraded = async (app, data) => {
  const store = await app.start(data)
  await store.flush()
  return store
}

const oldData = ({ host }, bytes) => new Map([[host.key, recordOf(host, stateOf(bytes))]])

const changing = (count) => async (contender) => {
  const app = appOf(contender)
  const store = await upgraded(app, oldData(app, contender.bytes))
  let number = 0
  return () => async () => {
    for (let i = 0; i < count; i++) store.change(number++)
    await store.flush()
    return store.outcome
  }
}

export const works = {
  async load(contender) {
    const app = appOf(contender)
    const current = oldData(app, contender.bytes)
    await upgraded(app, current)
    return () => {
      const data = new Map(current)
      return async () => (await app.start(data)).outcome
    }
  },
  upgrade(contender) {
    const app = appOf(contender)
    const old = oldData(app, contender.bytes)
    return () => {
      const data = new Map(old)
      return async () => (await upgraded(app, data)).outcome
    }
  },
  save: changing(1),
  burst: changing(BURST),
  storeless({ style, steps, bytes }) {
    const { migrations, manifest } = styles[style](stepsOf(steps))
    const text = recordOf(hosts.zustand, stateOf(bytes))
    return () => () => {
      const record = JSON.parse(text)
      const state = manifest
        ? migrateOf(manifest)(record.state, record.version)
        : upgradeSync(migrations, record).state
      return () => state
    }
  },
}
