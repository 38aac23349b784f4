// Finds values that the last release stored, and that today's schema no longer takes, though the
// type still does. The schema may be a chain's, or one that the app's own `merge` uses.
import { causeAt } from '../../analysis/causes'
import { decode, show, valueAt } from '../../analysis/encoding'
import type { Limits } from '../../analysis/facts'
import type { Harm } from '../../analysis/harms'
import { isReplaced, limitsOf, objectionsTo, statesWithin } from '../../analysis/limits'
import type { Refusal } from '../../analysis/parts'
import { type Rule, settled } from '../../analysis/release'
import { type Shape, shapeAt, withDateTexts } from '../../analysis/shapes/shape'
import { recordedType, type Snapshot } from '../../analysis/snapshot'
import type { Source } from '../../analysis/sources'
import { trace } from '../../analysis/trace'
import { clone, same } from '../../common/data'
import { inTime } from '../io/stop'
import { withFakeClock } from '../loading/fakeClock'
import type { CheckContext } from './runRecords'

const rulesOf = ({ current, release }: CheckContext): Rule[] =>
  current.host ? (current.ownMerge?.rules ?? []) : release.rules

/** A type as its values are stored. What the defaults alone show counts as a type here. */
const asStored = ({ current }: CheckContext, shape: Shape): Shape => {
  const type = JSON.parse(JSON.stringify(shape), (_, one) =>
    one?.inferred === true ? { ...one, inferred: undefined } : one,
  )
  return current.found?.isJson ? withDateTexts(type) : type
}

/** What today's schemas take, for a store that has any. */
export const todaysLimits = async (context: CheckContext): Promise<Limits | undefined> => {
  const { current, release } = context
  const rules = rulesOf(context)
  const isUnknown = current.host ? current.ownMerge?.hasUnloadedSchema : !current.runs
  if (isUnknown || !rules.length) return isUnknown ? {} : undefined
  const type = asStored(context, current.found?.type ?? release.shape)
  return withFakeClock(0, () => inTime(limitsOf(rules, type)))
}

/** Whether the app's `merge` loses the value at `keys`, as opposed to coping with the refusal. */
const mergeLoses = ({ current }: CheckContext, today: Limits, state: unknown, keys: string[]) => {
  const defaults = decode(today.state)
  const merged = (stored: unknown) => current.ownMerge?.run(clone(stored), clone(defaults))
  // A merge that fails even on a good state says nothing, and the schema has the last word.
  if (!defaults || !merged(defaults)) return valueAt(state, keys) !== undefined
  const loaded = merged(state)
  return !loaded || isReplaced(valueAt(state, keys), valueAt(loaded, keys))
}

const shown = (value: unknown): string => {
  const length = typeof value === 'string' || Array.isArray(value) ? value.length : 0
  if (length < 20) return show(value)
  return `a ${typeof value === 'string' ? `string of ${length} characters` : `list of ${length} items`}`
}

const harmOf = ({ current, release }: CheckContext, state: unknown, refusal: Refusal): Harm => {
  const type = current.found?.type ?? release.shape
  const keys: string[] = []
  for (const key of refusal.keys) {
    const outer = shapeAt(type, keys)
    keys.push(outer?.items && !outer.fields?.[key] ? '*' : key)
  }
  const [path, value] = [keys.join('.'), valueAt(state, refusal.keys)]
  const schema = current.host ? 'the schema in its merge' : 'the schema'
  const step = current.host ? 'raise `version` and make `migrate`' : 'add a step to'
  const place = { ...(path && { path }), cause: refusal.message + causeAt(undefined, type, keys) }
  return value === undefined
    ? {
        code: 'field-required',
        ...place,
        message: `${path} is required by ${schema}, but stored records lack it. Users would lose what they have stored.`,
        fix: `Give it a default in the schema, or ${step} add it.`,
      }
    : {
        code: 'field-retyped',
        ...place,
        message: `${path || 'The state'} can hold ${shown(value)} when it is loaded, but ${schema} refuses it (${refusal.message}).`,
        fix: `Allow such values, or ${step} convert them.`,
      }
}

/** What the schemas object to in one record that varies the place `at`. */
const harmsIn = async (context: CheckContext, today: Limits, migrated: unknown, at: string[]) => {
  const { current, release } = context
  const state = current.host ? migrated : await settled(release, clone(migrated), true)
  const isKnown = shapeAt(current.found?.type ?? release.shape, at.slice(0, 1))
  const harms: Harm[] = []
  for (const refusal of await objectionsTo(rulesOf(context), state, isKnown && at)) {
    const isStored = valueAt(migrated, refusal.keys) !== undefined
    const isLoss = current.host
      ? [at, refusal.keys].some((keys) => mergeLoses(context, today, state, keys))
      : isStored
    if (isLoss) harms.push(harmOf(context, state, refusal))
  }
  return harms
}

/** @param hasSteps Whether the snapshot's records have steps to go through. */
export const narrowingHarms = async (
  context: CheckContext,
  { snapshot, source, hasSteps }: { snapshot: Snapshot; source: Source; hasSteps: boolean },
  today?: Limits,
): Promise<Harm[]> => {
  const recorded = snapshot.facts?.limits
  if (!today || !rulesOf(context).length || (!hasSteps && same(recorded, today))) return []
  // 0.2 recorded a schema as its shape where it could, and that is checked as it always was.
  if (!snapshot.facts && !snapshot.typed) return []
  const type = recordedType(snapshot) ?? snapshot.shape
  // The defaults give a field's type, but not its range.
  if (!recorded && type.inferred) return []
  const harms = new Map<string, Harm>()
  for (const [state, at] of statesWithin(
    recorded ?? (await limitsOf([], asStored(context, type))),
  )) {
    const found = await withFakeClock(0, async () => {
      const { migrated } = await inTime(trace(context.release, { ...source.record, state }))
      return migrated ? harmsIn(context, today, migrated, at).catch(() => []) : []
    })
    for (const harm of found) if (!harms.has(`${harm.path}`)) harms.set(`${harm.path}`, harm)
  }
  const doubt = snapshot.facts ? '' : ' The snapshot does not say whether that is new.'
  return [...harms.values()].map((harm) => ({ ...harm, message: harm.message + doubt }))
}
