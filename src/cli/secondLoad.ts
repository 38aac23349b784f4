import { once } from 'node:events'
import { parentPort, Worker, workerData } from 'node:worker_threads'
import { messageOf } from '../analysis/parts'
import { loadConfig } from './config'
import { replay, type StepRef } from './replay'
import { MISUSE, Stop } from './stop'
import { inWorld } from './world'

// `add('createdAt', Date.now())` reads the clock when the chain is defined, so running the step
// again shows nothing. A worker loads the config anew, in another world.

export interface Question {
  ref: StepRef
  input: unknown
}

/** Gives the output of each step for its input, or nothing where it throws. */
export type SecondLoad = (store: string, questions: Question[]) => Promise<unknown[]>

export const secondLoadOf = (file: string): SecondLoad => {
  let worker: Worker | undefined
  return async (...request) => {
    // What the app prints there, it has printed here already.
    worker ??= new Worker(new URL(import.meta.url), {
      workerData: file,
      stdout: true,
      stderr: true,
    })
    worker.ref()
    worker.postMessage(request)
    try {
      const [outputs] = await once(worker, 'message')
      return outputs
    } catch (thrown) {
      throw new Stop(
        MISUSE,
        'config',
        `The config could not be loaded a second time: ${messageOf(thrown)}`,
      )
    } finally {
      worker.unref()
    }
  }
}

/** The worker's side. */
export const serveSecondLoad = async (): Promise<void> => {
  const { stores } = await inWorld(1, () => loadConfig(workerData as string))
  parentPort?.on('message', async ([store, questions]: Parameters<SecondLoad>) => {
    const chain = stores.get(store)?.migrations['~engine'].chain
    const outputs: unknown[] = []
    for (const { ref, input } of questions) {
      outputs.push(chain && (await replay(chain, ref, input, 1)).output)
    }
    parentPort?.postMessage(outputs)
  })
}
