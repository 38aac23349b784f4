import { parentPort, Worker, workerData } from 'node:worker_threads'
import { messageOf } from '../testing/parts'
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

interface Request {
  file: string
  store: string
  questions: Question[]
}

/** The output of each step for its input, or nothing where it throws. */
export const askSecondLoad = (request: Request): Promise<unknown[]> =>
  new Promise((resolve, reject) => {
    const fail = (cause: unknown) =>
      reject(
        new Stop(
          MISUSE,
          'config',
          `The config could not be loaded a second time: ${messageOf(cause)}`,
        ),
      )
    // What the app prints there, it has printed here already.
    const worker = new Worker(new URL(import.meta.url), {
      workerData: request,
      stdout: true,
      stderr: true,
    })
    worker.once('message', resolve).once('error', fail)
    worker.once('exit', () => fail('it never finished.'))
  })

/** The worker's side. */
export const answerAsSecondLoad = async (): Promise<void> => {
  const { file, store, questions } = workerData as Request
  const { stores } = await inWorld(1, () => loadConfig(file))
  const chain = stores.get(store)?.migrations['~engine'].chain
  const outputs: unknown[] = []
  for (const { ref, input } of questions) {
    outputs.push(chain && (await replay(chain, ref, input, 1)).output)
  }
  parentPort?.postMessage(outputs)
  process.exit()
}
