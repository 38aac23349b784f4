// Plays a share of the batches, each with carryover and on the plain hosts.
import { createRequire } from 'node:module'
import { parentPort, workerData } from 'node:worker_threads'

const { bundle, batches } = workerData
const evaluate = new Function('module', 'require', bundle)

// Most histories throw many errors, and their stacks would take much of the time.
Error.stackTraceLimit = 0

for (const batch of batches) {
  // Stores with `sync` live as long as their module, so each batch gets a new one.
  const module = {}
  evaluate(module, createRequire(import.meta.url))
  const { playBatch, shrinkFailure } = module.exports
  const guarded = await playBatch(batch)
  const plain = await playBatch({ ...batch, plain: true })
  if (guarded.failed) {
    await shrinkFailure(batch).catch(({ message, cause }) => console.error(`${message}\n${cause}`))
  }
  parentPort.postMessage({ guarded, plain })
}
