// Plays histories with carryover and on the plain hosts: node run.mjs [count] [first seed]
import { once } from 'node:events'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { Worker } from 'node:worker_threads'
import { build } from 'esbuild'

/** Histories for each seed. */
const BATCH = 250

const [total = 100_000, firstSeed = 1] = process.argv.slice(2).map(Number)
if (!(Number.isInteger(total) && total > 0 && Number.isInteger(firstSeed))) {
  console.error('Usage: npm run simulate -- [number of histories] [first seed]')
  process.exit(2)
}

const at = (path) => fileURLToPath(new URL(path, import.meta.url))
const { outputFiles } = await build({
  entryPoints: [at('batch.ts')],
  tsconfig: at('../tsconfig.json'),
  bundle: true,
  write: false,
  platform: 'node',
  external: ['fast-check'],
  define: { 'process.env.NODE_ENV': '"production"' },
})

const all = Array.from({ length: Math.ceil(total / BATCH) }, (_, i) => ({
  seed: firstSeed + i,
  count: Math.min(BATCH, total - i * BATCH),
}))
const threads = Math.min(availableParallelism(), all.length)
const results = []
await Promise.all(
  Array.from({ length: threads }, (_, thread) => {
    const batches = all.filter((_, i) => i % threads === thread)
    const workerData = { bundle: outputFiles[0].text, batches }
    const worker = new Worker(at('worker.mjs'), { workerData }).on('message', (result) => {
      results.push(result)
      if (process.stderr.isTTY) process.stderr.write(`${results.length} of ${all.length} batches\r`)
    })
    return once(worker, 'exit')
  }),
)

const sum = (side, pick) => results.reduce((count, result) => count + pick(result[side]), 0)
const row = (pick) => ({ carryover: sum('guarded', pick), 'plain hosts': sum('plain', pick) })
const rows = (part) =>
  Object.fromEntries(
    Object.keys(results[0].guarded[part]).map((name) => [name, row((tally) => tally[part][name])]),
  )

const [played, events, failed] = ['played', 'events', 'failed'].map((name) =>
  sum('guarded', (tally) => tally[name]),
)
console.log(`${played} histories, ${events} events. Histories that failed each check:`)
console.table({ ...rows('checks'), any: row((tally) => tally.failed) })
console.log('Histories that needed each limit:')
console.table(rows('limits'))
const { user, system } = process.cpuUsage()
const seconds = Math.round((user + system) / 1e6)
console.log(`${seconds} s of processor time on ${cpus()[0]?.model}, Node ${process.version}`)
if (failed || played < total) process.exitCode = 1
