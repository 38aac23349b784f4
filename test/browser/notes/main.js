// An app with no interface, which a test drives through `window.notes`.
import { acrossTabs, add, defineMigrations } from 'carryover'
import { hosts } from './hosts.js'
import { storages } from './storages.js'

const first = defineMigrations().step('add-notes', add('notes', []))

const releases = {
  1: { defaults: { notes: [] }, migrations: first },
  2: { defaults: { notes: [], tags: [] }, migrations: first.step('add-tags', add('tags', [])) },
}

let app
let onCall

/** Tells `onCall` of each read and write, and changes nothing about them. */
const watched = (storage) => ({
  getItem(key) {
    onCall?.('getItem')
    return storage.getItem(key)
  },
  setItem(key, text) {
    const answer = storage.setItem(key, text)
    onCall?.('setItem', text, answer)
    return answer
  },
  removeItem: (key) => storage.removeItem(key),
})

window.notes = {
  async start({ host, storage, key, release = 1, isPlain, hasSync, isEager }) {
    const { defaults, migrations } = releases[release]
    const options = isPlain
      ? { version: release, migrate: async (state) => state }
      : { migrations, ...(hasSync && { sync: acrossTabs() }) }
    const place = { key, storage: watched(storages[storage][host]) }
    app = await hosts[host]({ ...place, isPlain, isEager, defaults, options })
  },
  read: ({ storage, key }) => storages[storage].Zustand.getItem(key),
  list: () => app.state().notes,
  report: () => app.handle.getReport(),
  flush: () => app.handle.flush(),
  add: (note) => app.add(note),
  /** Every tab shares the clock, and a timer is not exact enough. */
  addAt(note, time) {
    while (Date.now() < time);
    app.add(note)
  },
  addAndWait: (note) =>
    new Promise((resolve) => {
      const calls = []
      onCall = async (method, text, answer) => {
        calls.push(method)
        if (!text?.includes(note)) return
        onCall = undefined
        await answer
        resolve(calls)
      }
      app.add(note)
    }),
  addAndLeave(note, exit) {
    setTimeout(() => {
      app.add(note)
      if (exit === 'close') window.close()
      else location.reload()
    })
  },
}
