import { countKept, EXITS, SITUATIONS } from '../../browser/lastChange.mjs'
import { PLACES } from '../../browser/notes.mjs'
import { HOSTS } from '../speed/rows.mjs'
import { printHead, printRow } from '../table.mjs'
import { inChromium } from './inChromium.mjs'

const LOAD = { bytes: 1e6, steps: 24 }
const TRIALS = 25

const RUNS = {
  'a run of 20 saves': { saves: 20, rounds: 20 },
  'a save after a pause': { saves: 1, pause: 1100, rounds: 10 },
}

export const printBrowserSaves = () =>
  inChromium('test/bench/browser/saves.mjs', async (context) => {
    const page = await context.newPage()
    await page.goto('/')
    const title = `Each save to IndexedDB, in Chromium ${context.browser().version()}: 1 MB`
    printHead(title, ['Work', 'carryover', 'Plain host', 'Ratio'])
    for (const [work, run] of Object.entries(RUNS)) {
      for (const [host, name] of Object.entries(HOSTS)) {
        const job = { host, load: LOAD, ...run }
        const [ours, theirs] = await page.evaluate((given) => globalThis.timeSaves(given), job)
        const times = [ours, theirs].map((time) => `${time.toFixed(1)} ms`)
        printRow([`${name}, ${work}`, ...times, `${(ours / theirs).toFixed(2)}x`])
      }
    }
  })

export const printLastChanges = () =>
  inChromium('test/browser/notes/main.js', async (context) => {
    const title = `Last changes kept, of ${TRIALS}: carryover / plain host`
    printHead(title, ['Store', 'Just before a', ...Object.keys(SITUATIONS)])
    for (const place of PLACES) {
      for (const exit of EXITS) {
        const cells = []
        for (const situation of Object.values(SITUATIONS)) {
          const kept = await countKept(context, { place, situation, exit, trials: TRIALS })
          cells.push(kept.join(' / '))
        }
        printRow([`${place.host}, ${place.storage}`, exit, ...cells])
      }
    }
  })
