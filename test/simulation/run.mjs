// Plays histories with carryover and on the plain hosts: node run.mjs [count] [first seed]
import { cpus } from 'node:os'
import { createJiti } from 'jiti'

/** Histories for each seed. */
const BATCH = 250

const [total = 10_000, firstSeed = 1] = process.argv.slice(2).map(Number)
if (!(Number.isInteger(total) && total > 0 && Number.isInteger(firstSeed))) {
  console.error('Usage: npm run simulate -- [number of histories] [first seed]')
  process.exit(2)
}

process.env.NODE_ENV = 'production'
const { playBatch, shrinkFailure } = await createJiti(import.meta.url).import('./batch.ts')
// Most histories throw many errors, and their stacks would take much of the time.
Error.stackTraceLimit = 0

const results = []
for (let done = 0; done < total; done += BATCH) {
  const batch = { seed: firstSeed + done / BATCH, numRuns: Math.min(BATCH, total - done) }
  const result = await playBatch(batch)
  const isFirstFailure = result.failed && results.every(({ failed }) => !failed)
  results.push(result)
  if (result.failed) console.error(`${result.failed} failed with the seed ${batch.seed}.`)
  if (isFirstFailure) {
    await shrinkFailure(batch).catch(({ message, cause }) => console.error(`${message}\n${cause}`))
  }
  if (process.stderr.isTTY) process.stderr.write(`${done + batch.numRuns} of ${total}\r`)
}

const sum = (pick) => results.reduce((count, result) => count + pick(result), 0)
const row = (pick) => ({
  carryover: sum(({ guarded }) => pick(guarded)),
  'beside the host': sum(({ besideHost }) => pick(besideHost)),
  'plain hosts': sum(({ plain }) => pick(plain)),
})
const rows = (part) =>
  Object.fromEntries(
    Object.keys(results[0].guarded[part]).map((name) => [name, row((tally) => tally[part][name])]),
  )

const [events, failed] = ['events', 'failed'].map((name) => sum((result) => result[name]))
console.log(`${total} histories, ${events} events, ${failed} failed. By check:`)
console.table({ ...rows('checks'), any: row((tally) => tally.failed) })
console.log('Histories that needed each exception:')
console.table(rows('exceptions'))
const { user, system } = process.cpuUsage()
const seconds = Math.round((user + system) / 1e6)
console.log(`${seconds} s of processor time on ${cpus()[0]?.model}, Node ${process.version}`)
if (failed) process.exitCode = 1
