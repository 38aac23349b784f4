// Runs on Hermes: the workload of ../speed, with carryover and the plain host taking turns.
import { HOSTS } from '../speed/rows.mjs'
import { works } from '../speed/works.mjs'

const WORKS = { load: 'Loading a current record', upgrade: 'An upgrade with a `*` change' }
const STYLES = ['changes', 'spreads']
const ROUNDS = 60

/** The clock has whole milliseconds, so a median would be coarse. This is the middle half's mean. */
const typical = (times) => {
  const middle = times.sort((a, b) => a - b).slice(times.length / 4, -times.length / 4)
  return middle.reduce((sum, time) => sum + time) / middle.length
}

const sample = async (prepare) => {
  const run = prepare()
  // Lets the last sample's timers end, and removes its garbage.
  await new Promise((resolve) => setTimeout(resolve, 1))
  globalThis.gc()
  const started = Date.now()
  const outcome = await run()
  return { milliseconds: Date.now() - started, outcome }
}

const sortKeys = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value

const compare = async (work, host) => {
  const sides = []
  for (const style of STYLES) {
    const prepare = await works[work]({ host, style, bytes: 1e6, steps: 1 })
    const result = JSON.stringify((await sample(prepare)).outcome(), sortKeys)
    sides.push({ prepare, result, times: [] })
  }
  const [ours, theirs] = sides
  if (ours.result !== theirs.result) throw new Error(`${work}, ${host}: another result`)

  for (let round = 0; round < ROUNDS; round++) {
    for (const { prepare, times } of sides.reverse()) {
      times.push((await sample(prepare)).milliseconds)
    }
  }
  return { ours: typical(ours.times), theirs: typical(theirs.times) }
}

const measure = async () => {
  const rows = []
  for (const [work, title] of Object.entries(WORKS)) {
    for (const [host, name] of Object.entries(HOSTS)) {
      rows.push({ title: `${title}, ${name}`, ...(await compare(work, host)) })
    }
  }
  return JSON.stringify(rows)
}

measure().then(print, (error) => print(error.stack))
