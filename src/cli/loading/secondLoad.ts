import { once } from 'node:events'
import { parentPort, Worker } from 'node:worker_threads'
import { encode } from '../../analysis/encoding'
import { messageOf } from '../../analysis/parts'
import { hostChain, type Migrate } from '../../analysis/standIns'
import type { Host } from '../../analysis/typeHarms'
import type { Chain } from '../../migrations/chain'
import type { AnyMigrations } from '../../migrations/types'
import { MISUSE, Stop } from '../io/stop'
import { type Entry, loadConfig } from './config'
import { otherEnvironment, ownEnvironment } from './environment'
import { watchUnavailable } from './failures'
import { withFakeClock } from './fakeClock'
import { type Excerpt, loadExcerpt } from './loader'
import { oldStepsOf, replayOld } from './oldSteps'
import { blur, replay, type StepRef } from './replayStep'

// `add('createdAt', Date.now())` reads the clock when the chain is defined, so running the step
// again shows nothing. A worker loads the code anew, with another clock and another environment.

export interface Question {
  ref: StepRef
  input: unknown
  /** Whether `ref` is a manifest's entry or a `migrate` function. */
  isOld?: boolean
}

/** Where a store's code is. */
export type Origin = (
  | { config: string; name: string }
  | { excerpt?: Excerpt; tsconfig: string }
) & {
  /** For a store with no chain, whose excerpt is then its `migrate`. */
  host?: [Host, version: number]
}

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
  const { excerpt, tsconfig, host } = origin
  const value = excerpt && (await loadExcerpt(excerpt, tsconfig))
  return host ? { migrate: value as Migrate } : { migrations: value as AnyMigrations }
}

const outputOf = async (chain: Chain, { ref, input, isOld }: Question, migrate?: Migrate) => {
  if (!isOld) return (await replay(chain, ref, input, 1)).output
  const step = oldStepsOf(chain, migrate).find((one) => one.step === ref.step)
  return step && (await replayOld(step, input, ref.from ?? -1, 1)).output
}

const answer = async (origin: Origin, questions: Question[]): Promise<Answer> => {
  const { migrations, migrate, defaults } = (await withFakeClock(1, () => load(origin))) ?? {}
  const chain = (origin.host ? hostChain(...origin.host, migrate) : migrations)?.['~engine'].chain
  const lacked = watchUnavailable()
  const outputs: unknown[] = []
  for (const question of questions)
    outputs.push(chain && (await outputOf(chain, question, migrate)))
  if (lacked()) throw new Error(lacked())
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
