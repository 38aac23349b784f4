import { defineMigrations, type Problem, type UpgradeResult } from 'carryover'

/** Data in a shape that its chain's types would refuse, as stored data often is. */
// biome-ignore lint/suspicious/noExplicitAny: these tests are about run time; test/types has the rest
export type Loose = any

export const chain = (from?: Parameters<typeof defineMigrations>[0]): Loose =>
  defineMigrations(from)

export function ok<T>(result: UpgradeResult<T>): Extract<UpgradeResult<Loose>, { ok: true }> {
  if (!result.ok) throw new Error(result.error.message, { cause: result.error.cause })
  return result
}

export function failed(result: UpgradeResult<unknown>): Problem {
  if (result.ok) throw new Error(`Expected a failure, got ${JSON.stringify(result.state)}`)
  return result.error
}

/** A value as it would come back from storage. */
export const viaJson = <T>(value: T): T => JSON.parse(JSON.stringify(value))

/** Freezes at every depth, so that a write to any part of it throws. */
export function frozen<T>(value: T): T {
  if (value && typeof value === 'object') {
    for (const item of Object.values(value)) frozen(item)
    Object.freeze(value)
  }
  return value
}

/** A recipe that leaves its name in the state's `log`. */
export const log = (name: string) => (draft: { log: string[] }) => {
  draft.log.push(name)
}

/** A chain of logging steps, each given by its name or its options. */
export const logging = (steps: (string | Loose)[], from?: number): Loose =>
  steps.reduce((built, step) => built.step(step, log(step.name ?? step)), chain({ from }))

export const tick = (): Promise<void> => new Promise((resolve) => setTimeout(resolve))
