// Counts how often a change is kept that is made just before the page goes, with no `flush()`.
import { setTimeout as sleep } from 'node:timers/promises'
import { openNotes } from './notes.mjs'

export const EXITS = ['reload', 'close']

export const SITUATIONS = {
  'with a record': { hasRecord: true },
  'on a first visit': {},
  'after a pause': { hasRecord: true, pause: 250 },
  'with sync': { hasRecord: true, hasSync: true },
}

let count = 0

/** Starts a store on a key of its own in `tab`, and brings it into the situation. */
export async function prepare(tab, home, place, { hasRecord, hasSync, pause }) {
  const store = { ...place, key: `notes-${count++}` }
  if (hasRecord) {
    await home.start(store)
    await home.addAndWait('Earlier')
  }
  await tab.start({ ...store, hasSync })
  if (pause) {
    await tab.addAndWait('Before the pause')
    await sleep(pause)
  }
  return store
}

/** Gives `[carryover's count, the plain host's]`. The two take turns, so they meet the same load. */
export async function countKept(context, { place, situation, exit, trials }) {
  const home = await openNotes(context)
  const reloading = exit === 'reload' && (await home.openWindow())
  const kept = [0, 0]
  for (let trial = 0; trial < trials * 2; trial++) {
    const tab = reloading || (await home.openWindow())
    const store = await prepare(tab, home, { ...place, isPlain: trial % 2 === 1 }, situation)
    await tab.addAndLeave('Last', exit)
    if ((await home.text(store))?.includes('Last')) kept[trial % 2]++
  }
  await Promise.all(context.pages().map((page) => page.close()))
  return kept
}
