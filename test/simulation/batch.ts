import fc from 'fast-check'
import { history } from './histories'
import { LIMITS } from './limits'
import { CHECKS } from './model'
import { play } from './play'

const zeros = (names) => Object.fromEntries(names.map((name) => [name, 0]))

/** Plays the first `count` histories of a seed. Counts those that fail each check or need a limit. */
export const playBatch = async ({ seed, count, plain }) => {
  const tally = { played: 0, events: 0, failed: 0, checks: zeros(CHECKS), limits: zeros(LIMITS) }
  for (const sample of fc.sample(history, { seed, numRuns: count, unbiased: true })) {
    const { failures, limits } = await play(sample, { plain })
    tally.played++
    tally.events += sample.events.length
    if (failures.length) tally.failed++
    for (const check of new Set(failures.map(({ check }) => check))) tally.checks[check]++
    for (const limit of limits) tally.limits[limit]++
  }
  return tally
}

/** Throws the shortest form of the first of those histories that fails with carryover. */
export const shrinkFailure = ({ seed, count }) =>
  fc.assert(
    fc.asyncProperty(history, async (sample) => {
      const [failure] = (await play(sample)).failures
      if (failure) throw new Error(`${failure.check}: ${failure.detail}`)
    }),
    { seed, numRuns: count, unbiased: true },
  )
