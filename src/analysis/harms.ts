import { same } from '../common/data'
import type { Problem } from '../common/errors'
import { harmsOfLosses } from './advice'
import { valueAt } from './encoding'
import { type Loss, lossesOf } from './losses'
import { messageOf } from './parts'
import { couldStore, type Release } from './release'
import { fits } from './shapes/mismatches'
import { shrink } from './shapes/shrink'
import type { Source } from './sources'
import { type Trace, trace } from './trace'

/** One way in which a release would hurt stored data. */
export interface Harm {
  code:
    | 'field-removed'
    | 'field-retyped'
    | 'field-required'
    | 'field-overwritten'
    | 'step-removed'
    | 'step-renamed'
    | 'step-renumbered'
    | 'step-changed'
    | 'step-failed'
    | 'step-invalid'
    | 'step-incompatible'
    | 'key-changed'
    | 'key-shared'
    | 'entry-above-version'
    | 'not-json'
    | 'not-run'
    | 'version-lowered'
    | 'not-loaded'
    | 'not-recorded'
  step?: string
  path?: string
  message: string
  fix: string
  /** The step to add, as code. */
  addStep?: string
  /** The new fields that a lost one may have become, where the types do not say which. */
  candidates?: string[]
  /** The same for harms that come from one change, as to a type that several paths share. */
  cause?: string
}

/** What tells a harm from the others of its store. */
export const keyOf = ({ code, step, path }: Harm): string =>
  [code, step ?? path].filter(Boolean).join(':')

export const harmOfProblem = ({ code, step, path, message, cause }: Problem): Harm => {
  if (code === 'step-failed') {
    return {
      code,
      step,
      ...(path && { path }),
      message:
        cause === undefined
          ? message
          : `Step "${step}" throws${path ? ` at ${path}` : ''}: ${messageOf(cause)}`,
      fix: 'Make the step work on every record of the versions before it.',
    }
  }
  return {
    code: 'not-loaded',
    message: `A record does not load (${code}). ${message}`,
    fix: 'Put back the steps, nested chains and `from` that it was stored with.',
  }
}

/** What today's release does to a record that it should not. */
export const harmsOf = async (release: Release, source: Source, traced: Trace): Promise<Harm[]> => {
  const { result, refusal } = traced
  const harms: Harm[] = []
  if (refusal) {
    const { step, path, message } = refusal
    const fix = 'Make the step give what that schema describes, or correct the schema.'
    harms.push({ code: 'step-invalid', step, path, message, fix })
  }
  if (!result.ok && result.error.code !== 'invalid') return [...harms, harmOfProblem(result.error)]
  // A type names fields that the defaults need not show, so it cannot be compared with those.
  const earlier = source.isType && release.shape.inferred ? undefined : source.shape
  const losses = await lossesOf(release, traced, earlier)
  const { migrated } = traced
  return [...harms, ...harmsOfLosses({ release, earlier, today: release.shape, migrated, losses })]
}

/**
 * The same for a state that may never have been valid. What a step or a rule makes of its values
 * proves nothing, but its fields and their types are those of its version.
 */
export const harmsOfGuess = async (
  release: Release,
  source: Source,
  state: unknown,
): Promise<Harm[]> => {
  const traced = await trace(release, { ...source.record, state }, false)
  if (!traced.result.ok && traced.result.error.code !== 'invalid') return []
  const isCertain = ({ kind, keys, value, shape }: Loss): boolean => {
    if (!shape) return false
    if (kind === 'unknown') return valueAt(state, keys) !== undefined
    const place = kind === 'missing' ? keys.slice(0, -1) : keys
    const isUntouched = same(valueAt(state, place), valueAt(traced.migrated, place))
    return isUntouched && (kind === 'missing' || !fits({ type: shape.type }, value))
  }
  const losses = (await lossesOf(release, traced, source.shape)).filter(isCertain)
  const { migrated } = traced
  return harmsOfLosses({ release, earlier: source.shape, today: release.shape, migrated, losses })
}

/** The smallest state of a source's version that still fails. */
export const smallest = (
  { shape, rules = [] }: Source,
  state: unknown,
  fails: (state: unknown) => Promise<boolean>,
): Promise<unknown> =>
  shrink(
    state,
    async (next) => fits(shape ?? {}, next) && (await couldStore(rules, next)) && fails(next),
  )
