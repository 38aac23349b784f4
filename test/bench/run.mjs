// Measures the built package beside its peers, and prints Markdown tables. It exits 1 for a wrong
// result, and never for a slow one.
// Usage: node test/bench/run.mjs [--targets] [--scaling] [--styles] [--saves] [--growth] [--limits]
//   [--lite] [--upgrades] [--hermes] [--merge] [--browser]
import { availableParallelism, cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { findChromium } from '../browser/chromium.mjs'
import { printBrowserSaves } from './browser/printBrowser.mjs'
import { printHermes } from './hermes/printHermes.mjs'
import { printMerge } from './merge.mjs'
import { compareStarts, compareTimes } from './speed/compare.mjs'
import { runJob } from './speed/jobs.mjs'
import { CAPS, limits, tryLimit } from './speed/limits.mjs'
import {
  copyingSaves,
  HOSTS,
  liteRows,
  memoryTargets,
  STYLES,
  timeTargets,
  upgrades,
} from './speed/rows.mjs'
import { printHead, printRow } from './table.mjs'

const USUAL = { bytes: 1e6, steps: 24 }
const OTHERS = [
  { bytes: 1e3, steps: 24 },
  { bytes: 1e5, steps: 24 },
  { bytes: 1e7, steps: 24 },
  { bytes: 1e6, steps: 1 },
  { bytes: 1e6, steps: 250 },
]

const digits = (value, count) => value.toLocaleString('en', { maximumSignificantDigits: count })
const ms = (value) => `${digits(value, 3)} ms`
const size = (bytes) =>
  bytes < 1e6 ? `${digits(bytes / 1e3, 3)} kB` : `${digits(bytes / 1e6, 3)} MB`
const ratio = (ours, theirs) => `${(ours / theirs).toFixed(ours < theirs / 10 ? 3 : 2)}x`
const nameOf = ({ bytes, steps }) => `${size(bytes)}, ${steps} ${steps > 1 ? 'steps' : 'step'}`

const sections = {
  targets() {
    const columns = ['Work', 'Beside', 'carryover', 'Peer', 'Ratio']
    printHead(`Beside the peers: ${nameOf(USUAL)}`, columns)
    const print = ({ title, beside }, [ours, theirs], unit) =>
      printRow([title, beside, unit(ours), unit(theirs), ratio(ours, theirs)])
    for (const row of timeTargets) print(row, compareTimes(row, USUAL, 4), ms)
    for (const row of memoryTargets) {
      const peaks = compareStarts(row, USUAL, 5).map(({ bytes }) => bytes)
      print(row, peaks, size)
    }
  },
  lite() {
    printHead(`The lite entries: ${nameOf(USUAL)}`, ['Work', 'Lite', 'Plain host', 'Ratio'])
    for (const row of liteRows) {
      const [ours, theirs] = compareTimes(row, USUAL, 6)
      printRow([row.title, ms(ours), ms(theirs), ratio(ours, theirs)])
    }
  },
  upgrades() {
    const columns = ['Upgrade', 'Steps', 'Beside', 'carryover', 'Peer', 'Ratio']
    printHead(`Upgrades: ${size(USUAL.bytes)}`, columns)
    for (const row of upgrades) {
      const [ours, theirs] = compareTimes(row, { ...USUAL, steps: row.steps }, 4)
      printRow([row.title, row.steps, row.beside, ms(ours), ms(theirs), ratio(ours, theirs)])
    }
  },
  hermes: printHermes,
  merge: printMerge,
  browser: () => (findChromium() ? printBrowserSaves() : console.log('\nChromium was not found.')),
  scaling() {
    printHead('Other sizes and chains', ['Work', ...OTHERS.map(nameOf)])
    for (const row of timeTargets) {
      const cells = OTHERS.map((load) => {
        if (load.bytes > row.maxBytes) return 'not run'
        const [ours, theirs] = compareTimes(row, load, load.bytes > USUAL.bytes ? 4 : 1)
        return `${ratio(ours, theirs)} (${ms(ours)})`
      })
      printRow([row.title, ...cells])
    }
  },
  styles() {
    printHead(`Each way to upgrade: ${nameOf(USUAL)}`, [
      'Steps',
      'In a Zustand store',
      'With no store',
    ])
    const contenders = Object.keys(STYLES).map((style) => ({ ...USUAL, host: 'zustand', style }))
    const columns = ['upgrade', 'storeless'].map((work) =>
      runJob('time', { work, contenders, seconds: 8 }),
    )
    for (const [i, title] of Object.values(STYLES).entries()) {
      printRow([title, ...columns.map((times) => `${ratio(times[i], times[0])} (${ms(times[i])})`)])
    }
  },
  saves() {
    const columns = ['Storage', 'carryover', 'Plain host', 'Ratio']
    printHead(`A save where each read copies the text: ${size(USUAL.bytes)}`, columns)
    for (const row of copyingSaves) {
      const [ours, theirs] = compareTimes(row, USUAL, 2)
      printRow([row.title, ms(ours), ms(theirs), ratio(ours, theirs)])
    }
  },
  growth() {
    printHead('Growth', ['Host', 'State', 'Time', 'Peak memory', 'Plain time', 'Plain memory'])
    for (const [host, title] of Object.entries(HOSTS)) {
      for (const bytes of [1e6, 1e7, 1e8]) {
        const row = { title, host, ours: 'changes', theirs: 'spreads' }
        const pair = compareStarts(row, { ...USUAL, bytes }, bytes < 1e8 ? 3 : 1)
        printRow([
          title,
          size(bytes),
          ...pair.flatMap((one) => [ms(one.milliseconds), size(one.bytes)]),
        ])
      }
    }
  },
  limits() {
    const caps = `${CAPS.heapMegabytes} MB of heap and ${CAPS.seconds} s`
    printHead(`Limits, within ${caps}`, ['Record', ...Object.values(HOSTS)])
    for (const limit of limits) {
      const cells = Object.keys(HOSTS).map((host) => {
        const { holds, report, milliseconds } = tryLimit(limit, host, USUAL.steps)
        if (holds) return `\`${report}\`, ${ms(milliseconds)}`
        process.exitCode = 1
        return `**failed**: ${report}`
      })
      printRow([limit.title, ...cells])
    }
  },
}

const names = Object.keys(sections)
const options = Object.fromEntries(names.map((name) => [name, { type: 'boolean' }]))
const chosen = Object.keys(parseArgs({ options }).values)

const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`
console.log(`${machine}, ${process.platform}, Node ${process.versions.node}`)
for (const name of chosen.length ? chosen : names) await sections[name]()
