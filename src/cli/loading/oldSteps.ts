// The steps that an app wrote for its host: a `migrate` function, or each entry of a manifest. They
// are the same to the command whether the host runs them or `adopt` does.
import { decode, encode } from '../../analysis/encoding'
import { messageOf } from '../../analysis/parts'
import { MIGRATE } from '../../analysis/standIns'
import { clone, type Fields, isObject } from '../../common/data'
import { failure } from '../../common/errors'
import { withoutPersist } from '../../common/record'
import { run } from '../../common/task'
import type { Chain } from '../../migrations/chain'
import { runSteps } from '../../migrations/runSteps'
import { inTime } from '../io/stop'
import { hashOf } from '../source/stepCode'
import { type Clock, withFakeClock } from './fakeClock'
import { stepsBehind } from './manifests'

export interface OldStep {
  /** `migrate` for a function, and `migrate/3` for an entry. */
  step: string
  /** The version that it leads to. */
  version: number
  /** Its own source, as it was compiled. */
  text: string
  /** @param from The version of the record. */
  run(state: unknown, from: number): Promise<unknown>
}

/** A hash of a step's own text. */
export const codeOf = ({ text }: OldStep): string => hashOf(text.replace(/\s+/g, ''))

const entryOf = (version: number, entry: (state: unknown) => unknown): OldStep => ({
  step: `${MIGRATE}/${version}`,
  version,
  text: `${entry}`,
  async run(state, from) {
    const given = { ...(clone(state) as Fields), _persist: { version: from, rehydrated: true } }
    const next = (await entry(given)) ?? given
    return isObject(next) ? withoutPersist(next) : next
  },
})

/**
 * A chain's old steps, in order, with any entries that lie above its version.
 *
 * @param migrate The host's option, for a store with no chain of its own.
 */
export const oldStepsOf = (chain: Chain, migrate?: object): OldStep[] => {
  const { adopted } = chain
  const source = stepsBehind(migrate ?? adopted) ?? migrate
  if (!adopted || !source) return []
  if (isObject(source)) {
    return Object.entries(source)
      .filter(([key, entry]) => Number.isFinite(+key) && typeof entry === 'function')
      .map(([key, entry]) => entryOf(+key, entry as () => unknown))
      .sort((a, b) => a.version - b.version)
  }
  const whole = async (state: unknown, from: number) => {
    const steps = adopted.pending(from, undefined).map((step) => ({ ...step, keys: [], chain }))
    return run(runSteps(steps, state))
  }
  return [{ step: MIGRATE, version: adopted.version, text: `${source}`, run: whole }]
}

/** Runs an old step alone. Both its input and its output are encoded. */
export const replayOld = (
  step: OldStep,
  input: unknown,
  from: number,
  clock: Clock = 0,
): Promise<{ output?: unknown; thrown?: string }> =>
  withFakeClock(clock, () =>
    inTime(
      step.run(decode(input), from).then(
        (output) => ({ output: encode(output) }),
        (thrown) => ({ thrown: messageOf(failure(thrown)?.cause ?? failure(thrown) ?? thrown) }),
      ),
    ),
  )
