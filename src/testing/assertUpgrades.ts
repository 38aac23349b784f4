import { show } from '../analysis/encoding'
import { harmsOf, keyOf, smallest } from '../analysis/harms'
import { messageOf } from '../analysis/parts'
import { trace } from '../analysis/trace'
import type { AnyMigrations } from '../migrations/types'
import {
  type GeneratedRecord,
  type GenerateOptions,
  populate,
  toGenerated,
} from './generateRecords'

export interface AssertOptions<T> extends GenerateOptions<T> {
  /** Your own assertions about each upgraded state. It fails the record by throwing. */
  each?: (state: T, record: GeneratedRecord) => unknown
}

interface Failure {
  key: string
  text: string
  cause?: unknown
}

/**
 * Upgrades the records of `generateRecords`, and rejects if a step throws, a schema refuses a
 * step's output, or a value is lost. The error's `record` is the failing one, shrunk.
 *
 * @example
 * test('every past version upgrades', () => assertUpgrades(migrations, { defaults }))
 */
export async function assertUpgrades<T>(
  migrations: AnyMigrations<T>,
  { each, ...options }: AssertOptions<T> = {},
): Promise<void> {
  const [release, populations] = await populate(migrations, options)
  for (const [source, states] of populations) {
    const failureOf = async (state: unknown): Promise<Failure | undefined> => {
      const traced = await trace(release, { ...source.record, state })
      const { result } = traced
      const [harm] = await harmsOf(release, source, traced)
      if (harm) {
        const text = [harm.message, harm.fix, harm.addStep].filter(Boolean).join('\n')
        return { key: keyOf(harm), text, cause: result.ok ? undefined : result.error.cause }
      }
      try {
        if (result.ok) await each?.(result.state as T, toGenerated(source, state))
      } catch (cause) {
        return { key: 'each', text: messageOf(cause), cause }
      }
    }
    for (const state of states) {
      const first = await failureOf(state)
      if (!first) continue
      const small = await smallest(
        source,
        state,
        async (next) => (await failureOf(next))?.key === first.key,
      )
      const { text, cause } = (await failureOf(small)) ?? first
      const origin = `From ${source.name}, with seed ${options.seed ?? 1}: ${show(small, 2000)}`
      throw Object.assign(new Error(`${text}\n${origin}`), {
        record: toGenerated(source, small),
        cause,
      })
    }
  }
}
