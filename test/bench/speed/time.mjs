import { ok } from 'node:assert'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { median } from './median.mjs'
import { works } from './works.mjs'

const MIN_ROUNDS = 3
/** The share of the rounds that only warm the code up. */
const WARM_UP = 0.25

/** A contender pays for some of the garbage of the one before it, so the order must not be fixed. */
const shuffled = (items) =>
  items
    .map((item) => [Math.random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item)

const sample = async (prepare) => {
  const run = prepare()
  // Lets the last sample's timers end, and removes its young garbage.
  await sleep(1)
  globalThis.gc({ type: 'minor' })
  const started = performance.now()
  const outcome = await run()
  return { milliseconds: performance.now() - started, outcome }
}

/** Checks that the contenders agree, lets them take turns, and gives each one's median time. */
export const time = async ({ work, contenders, seconds }) => {
  const entries = []
  for (const contender of contenders)
    entries.push({ prepare: await works[work](contender), times: [] })

  let expected
  for (const [i, { prepare }] of entries.entries()) {
    const outcome = (await sample(prepare)).outcome()
    expected ??= outcome
    ok(outcome && isDeepStrictEqual(outcome, expected), `${contenders[i].style}: another result`)
  }
  expected = undefined

  const end = performance.now() + seconds * 1000
  for (let round = 0; round < MIN_ROUNDS || performance.now() < end; round++) {
    for (const { prepare, times } of shuffled(entries)) {
      times.push((await sample(prepare)).milliseconds)
    }
  }
  return entries.map(({ times }) => median(times.slice(times.length * WARM_UP)))
}
