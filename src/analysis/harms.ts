import { same } from '../common/data'
import type { Problem } from '../common/errors'
import { pathOf } from './diff'
import { show, valueAt } from './encoding'
import { type Loss, lossesOf } from './losses'
import { messageOf } from './parts'
import { couldStore, type Release } from './release'
import { build } from './shapes/cover'
import { fits } from './shapes/mismatches'
import { describe } from './shapes/shape'
import { shrink } from './shapes/shrink'
import type { Source } from './sources'
import { type Trace, trace } from './trace'

/** One way in which a release would hurt stored data. */
export interface Harm {
  code:
    | 'field-removed'
    | 'field-retyped'
    | 'field-required'
    | 'step-removed'
    | 'step-renamed'
    | 'step-renumbered'
    | 'step-changed'
    | 'step-failed'
    | 'step-invalid'
    | 'step-incompatible'
    | 'not-loaded'
    | 'not-recorded'
  step?: string
  path?: string
  message: string
  mend: string
  /** The step to add, as code. */
  addStep?: string
}

/** What tells a harm from the others of its store. */
export const keyOf = ({ code, step, path }: Harm): string =>
  [code, step ?? path].filter(Boolean).join(':')

const quote = (text: string | number) => `'${`${text}`.replace(/['\\]/g, '\\$&')}'`

const literal = (keys: string[]): string => {
  const path = pathOf(keys)
  return typeof path === 'string' ? quote(path) : `[${path.map(quote).join(', ')}]`
}

const stepFor = (release: Release, change: string, keys: string[], ...rest: string[]): string => {
  const base = [change, ...keys.filter((key) => key !== '*')].join('-')
  const isTaken = release.history.steps.some(([name]) => name === base)
  const name = isTaken ? `${base}-${Math.floor(release.migrations.version) + 1}` : base
  return `.step(${quote(name)}, ${change}(${[literal(keys), ...rest].join(', ')}))`
}

const conversion = ({ shape = {}, value }: Loss): string => {
  if (typeof value !== 'object' && fits(shape, `${value}`) && shape.type) return 'String(old)'
  if (typeof value === 'string' && value.trim() && fits(shape, +value)) return 'Number(old)'
  if (shape.type === 'list' && fits(shape, [value])) return '[old]'
  return '/* the new value */ old'
}

const harmOfLoss = (release: Release, loss: Loss): Harm => {
  const { kind, path: keys, shape, renamedTo, why } = loss
  const path = keys.join('.')
  if (kind === 'unknown') {
    const removal = stepFor(release, 'remove', keys)
    return {
      code: 'field-removed',
      path,
      message: renamedTo
        ? `${path} seems to be ${renamedTo.join('.')} now, and no step moves it. Users would lose its value.`
        : `${path} is stored, but this release does not know it, and no step covers it.`,
      mend: renamedTo
        ? `Add this step, or remove(${literal(keys)}) if the value is not wanted:`
        : 'If it has moved, add a step with rename(). If it is not wanted, add this step:',
      addStep: renamedTo ? stepFor(release, 'rename', keys, literal(renamedTo)) : removal,
    }
  }
  if (kind === 'missing') {
    const value = build(shape ?? {}, 'least')
    return {
      code: 'field-required',
      path,
      message: `${path} is required and has no default, and stored records lack it.`,
      mend: 'Make it optional, give it a default, or add this step with the right value:',
      addStep: stepFor(release, 'add', keys, show(value ?? null, Infinity)),
    }
  }
  const objection = shape
    ? `this release takes ${describe(shape)}`
    : `the schema refuses it${why ? ` (${why})` : ''}`
  return {
    code: 'field-retyped',
    ...(path && { path }),
    message: `${path || 'The state'} can hold ${show(loss.value)} after the steps, but ${objection}.`,
    mend: `Allow such values, or add a step that converts them${path ? ':' : '.'}`,
    ...(path && { addStep: stepFor(release, 'convert', keys, `(old) => ${conversion(loss)}`) }),
  }
}

const harmOfProblem = ({ code, step, path, message, cause }: Problem): Harm => {
  if (code === 'step-failed') {
    return {
      code,
      step,
      ...(path && { path }),
      message:
        cause === undefined
          ? message
          : `Step "${step}" throws${path ? ` at ${path}` : ''}: ${messageOf(cause)}`,
      mend: 'Make the step work on every record of the versions before it.',
    }
  }
  return {
    code: 'not-loaded',
    message: `A record does not load (${code}). ${message}`,
    mend: 'Put back the steps, nested chains and `from` that it was stored with.',
  }
}

/** What today's release does to a record that it should not. */
export const harmsOf = async (release: Release, source: Source, traced: Trace): Promise<Harm[]> => {
  const { result, refusal } = traced
  const harms: Harm[] = []
  if (refusal) {
    const { step, path, message } = refusal
    const mend = 'Make the step give what that schema describes, or correct the schema.'
    harms.push({ code: 'step-invalid', step, path, message, mend })
  }
  if (!result.ok && result.error.code !== 'invalid') return [...harms, harmOfProblem(result.error)]
  const losses = await lossesOf(release, traced, source.shape)
  return [...harms, ...losses.map((loss) => harmOfLoss(release, loss))]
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
  const losses = await lossesOf(release, traced, source.shape)
  return losses.filter(isCertain).map((loss) => harmOfLoss(release, loss))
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
