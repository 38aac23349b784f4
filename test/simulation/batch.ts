import fc from 'fast-check'
import { history } from './histories'
import { EXCEPTIONS } from './oracles/exceptions'
import { CHECKS } from './oracles/verdict'
import { play } from './play'

const zeros = (names) => Object.fromEntries(names.map((name) => [name, 0]))

const newTally = () => ({ failed: 0, checks: zeros(CHECKS), exceptions: zeros(EXCEPTIONS) })

const count = (tally, { failures, exceptions }) => {
  if (failures.length) tally.failed++
  for (const check of new Set(failures.map(({ check }) => check))) tally.checks[check]++
  for (const exception of exceptions) tally.exceptions[exception]++
}

/**
 * Plays the first histories of a seed. For each of `play`'s verdicts, it counts those that fail each
 * check or need each exception.
 */
export const playBatch = async ({ seed, numRuns }) => {
  const tallies = { guarded: newTally(), plain: newTally(), besideHost: newTally() }
  const result = { played: 0, events: 0, failed: 0, ...tallies }
  for (const sample of fc.sample(history, { seed, numRuns, unbiased: true })) {
    const verdicts = await play(sample)
    for (const name in tallies) count(tallies[name], verdicts[name])
    result.played++
    result.events += sample.events.length
    if (failuresOf(verdicts).length) result.failed++
  }
  return result
}

const failuresOf = ({ guarded, besideHost }) => [...guarded.failures, ...besideHost.failures]

/** Throws a shorter form of the first of those histories that fails with carryover. */
export const shrinkFailure = (batch) =>
  fc.assert(
    fc.asyncProperty(history, async (sample) => {
      const [failure] = failuresOf(await play(sample))
      if (failure) throw new Error(`${failure.check}: ${failure.detail}`)
    }),
    { ...batch, unbiased: true },
  )
