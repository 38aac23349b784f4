import { once } from 'node:events'
import { parentPort, Worker } from 'node:worker_threads'
import { encode } from '../../analysis/encoding'
import { messageOf } from '../../analysis/parts'
import type { AnyMigrations } from '../../migrations/types'
import { MISUSE, Stop } from '../io/stop'
import { type Entry, loadConfig } from './config'
import { otherEnvironment, ownEnvironment } from './environment'
import { withFakeClock } from './fakeClock'
import { type Excerpt, loadExcerpt } from './loader'
import { blur, replay, type StepRef } from './replayStep'

// `add('createdAt', Date.now())` reads the clock when the chain is defined, so running the step
// again shows nothing. A worker loads the code anew, with another clock and another environment.

export interface Question {
  ref: StepRef
  input: unknown
}

/** Where a store's code is. */
export type Origin = { config: string; name: string } | { excerpt?: Excerpt; tsconfig: string }

export interface SecondLoad {
  /** The output of each step for its input, or nothing where it throws. */
  outputs(origin: Origin, questions: Question[]): Promise<unknown[]>
  /** A config's defaults, encoded, with a mark for each value that the environment decides. */
  defaults(origin: Origin): Promise<unknown>
}

interface Answer {
  outputs: unknown[]
  defaults: unknown
}

export const createSecondLoad = (): SecondLoad => {
  const workers = new Map<string, Worker>()
  const askIn = async (env: NodeJS.ProcessEnv, ...request: [Origin, Question[]]) => {
    const id = JSON.stringify(env)
    // What the app prints there, it has printed here already.
    const worker =
      workers.get(id) ?? new Worker(new URL(import.meta.url), { env, stdout: true, stderr: true })
    workers.set(id, worker)
    worker.ref()
    worker.postMessage(request)
    try {
      const [answer] = await once(worker, 'message')
      if (typeof answer === 'string') throw new Error(answer)
      return answer as Answer
    } finally {
      worker.unref()
    }
  }
  const ask = (origin: Origin, questions: Question[]): Promise<Answer> =>
    askIn(otherEnvironment(), origin, questions)
      // Code that checks its environment may load in no other.
      .catch(() => askIn(ownEnvironment(), origin, questions))
      .catch((thrown) => {
        const message = `The steps could not be loaded a second time: ${messageOf(thrown)}`
        throw new Stop(MISUSE, 'config', message)
      })
  return {
    outputs: async (origin, questions) => (await ask(origin, questions)).outputs,
    async defaults(origin) {
      const [other, own] = [await ask(origin, []), await askIn(ownEnvironment(), origin, [])]
      return blur(own.defaults, other.defaults)
    },
  }
}

const load = async (origin: Origin): Promise<Entry | undefined> => {
  if ('config' in origin) return (await loadConfig(origin.config)).entries.get(origin.name)
  const { excerpt, tsconfig } = origin
  return excerpt && { migrations: (await loadExcerpt(excerpt, tsconfig)) as AnyMigrations }
}

const answer = async (origin: Origin, questions: Question[]): Promise<Answer> => {
  const { migrations, defaults } = (await withFakeClock(1, () => load(origin))) ?? {}
  const chain = migrations?.['~engine'].chain
  const outputs: unknown[] = []
  for (const { ref, input } of questions) {
    outputs.push(chain && (await replay(chain, ref, input, 1)).output)
  }
  return { outputs, defaults: encode(defaults) }
}

/** The worker's side. */
export const serveSecondLoad = (): void => {
  // The main thread has told of these.
  process.on('uncaughtException', () => {})
  parentPort?.on('message', async ([origin, questions]: [Origin, Question[]]) => {
    parentPort?.postMessage(await answer(origin, questions).catch(messageOf))
  })
}
