import { clone, get, isPlain } from '../common/data'
import { valueAt } from './encoding'
import { ask, objectsAt } from './parts'
import { type Release, settled } from './release'
import { type Mismatch, mismatches } from './shapes/mismatches'
import { fieldsOf, type Shape } from './shapes/shape'
import type { Trace } from './trace'

/** A stored value that today's release does not keep, or a field that it needs and does not get. */
export interface Loss extends Omit<Mismatch, 'shape'> {
  shape?: Shape
  /** The schema's own words, where the shape does not explain it. */
  why?: string
  /** For an unknown field, the new field that it seems to have become. */
  renamedTo?: string[]
}

/** The dotted paths that lead to a value, from the whole state's `''` to its own. */
const pathsTo = (keys: string[]): string[] => [
  '',
  ...keys.map((_, i) => keys.slice(0, i + 1).join('.')),
]

const generalize = (state: unknown, keys: string[]): string[] =>
  keys.map((key, i) => (Array.isArray(valueAt(state, keys.slice(0, i))) ? '*' : key))

/** The start of a path, up to its last `*`. */
export const itemsOf = (path: string[]): string[] => path.slice(0, path.lastIndexOf('*') + 1)

/** The one new field that is empty after the steps and would take the unknown field's value. */
const successorOf = (lost: Loss, added: [string[], Shape][], state: unknown) => {
  const item = itemsOf(lost.path)
  const empty = added
    .filter(([path]) => itemsOf(path).join('.') === item.join('.'))
    .filter(([path]) => {
      const keys = [...lost.keys.slice(0, item.length), ...path.slice(item.length)]
      return valueAt(state, keys) === undefined
    })
    .filter(([, shape]) => !mismatches(shape, lost.value).some(({ kind }) => kind !== 'missing'))
    .map(([path]) => path)
  const namesakes = empty.filter(
    (path) => path[path.length - 1] === lost.path[lost.path.length - 1],
  )
  const [only, second] = namesakes.length ? namesakes : empty
  return second ? undefined : only
}

const NOTHING: Shape = {}
const compared = new WeakMap<Shape, [earlier: Shape, added: [string[], Shape][]]>()

/** Today's fields that an earlier shape does not name. Each loss of each record asks for them. */
export const addedFields = (earlier: Shape = NOTHING, today: Shape): [string[], Shape][] => {
  const known = compared.get(today)
  if (known?.[0] === earlier) return known[1]
  const declared = new Set(fieldsOf(earlier).map(([path]) => path.join('.')))
  const added = fieldsOf(today).filter(([path]) => !declared.has(path.join('.')))
  compared.set(today, [earlier, added])
  return added
}

/** The field that a renamed one became is missing for that reason alone. */
const withoutTargets = (losses: Loss[]): Loss[] => {
  const targets = new Set(losses.flatMap(({ renamedTo }) => (renamedTo ? pathsTo(renamedTo) : [])))
  return losses.filter(({ kind, path }) => kind !== 'missing' || !targets.has(path.join('.')))
}

/** The same for losses whose successors are not known yet. */
export const withSuccessors = (
  losses: Loss[],
  { earlier, today, migrated }: { earlier?: Shape; today: Shape; migrated: unknown },
): Loss[] => {
  const added = addedFields(earlier, today)
  return withoutTargets(
    losses.map((loss) =>
      loss.kind === 'unknown' ? { ...loss, renamedTo: successorOf(loss, added, migrated) } : loss,
    ),
  )
}

/**
 * Finds what a record loses on its way into today's release. The load's own report says whether
 * anything was lost; shapes say what exactly, and see what a lenient schema, or none, lets pass.
 *
 * @param earlier The shape that the record was generated from.
 */
export const lossesOf = async (
  release: Release,
  { result, migrated }: Trace,
  earlier?: Shape,
): Promise<Loss[]> => {
  const isStored = (keys: string[]) => valueAt(migrated, keys) !== undefined
  const hasDefault = (keys: string[]) =>
    keys.reduce(
      (value, key) => (isPlain(value) ? get(value, key) : undefined),
      release.defaults,
    ) !== undefined
  // Defaults that are not persisted are dropped at every load, and are nobody's data.
  const isData = (path: string) => isStored(path.split('.')) || !hasDefault(path.split('.'))
  const repaired = new Set(result.ok ? result.repaired.filter(isData) : [''])
  const dropped = new Set(result.ok ? result.dropped.filter(isData) : [])
  const isHarmed = (keys: string[]) => pathsTo(keys).some((path) => repaired.has(path))
  const state = await settled(release, clone(migrated), true)

  const declared = new Set(fieldsOf(earlier ?? {}).map(([path]) => path.join('.')))
  const added = addedFields(earlier, release.shape)
  const losses = mismatches(release.shape, state).flatMap((found): Loss[] => {
    const { kind, keys, path, inferred } = found
    const onlyShapesTell = earlier && inferred
    if (kind === 'missing') {
      const isLoss = (isHarmed(keys) || (onlyShapesTell && path.includes('*'))) && !hasDefault(keys)
      return isLoss ? [found] : []
    }
    if (!isStored(keys)) return []
    if (kind === 'refused') {
      const isLoss = isHarmed(keys) || found.fallback || (onlyShapesTell && found.value !== null)
      return isLoss ? [found] : []
    }
    const renamedTo = successorOf(found, added, migrated)
    const isMisspelt = onlyShapesTell && `${renamedTo?.slice(0, -1)}` === `${path.slice(0, -1)}`
    const isLoss =
      dropped.has(keys.join('.')) ||
      declared.has(path.join('.')) ||
      (isHarmed(keys) && (found.shape.strict || renamedTo)) ||
      isMisspelt
    return isLoss ? [{ ...found, renamedTo }] : []
  })

  const lost = new Set(losses.map(({ keys }) => keys.join('.')))
  const explained = new Set(losses.flatMap(({ keys }) => pathsTo(keys)))
  /** For what the shape does not explain, such as a rule of the schema's own. */
  const add = (kind: Loss['kind'], keys: string[], why?: string) => {
    if (explained.has(keys.join('.')) || pathsTo(keys).some((path) => lost.has(path))) return
    losses.push({ kind, keys, path: generalize(state, keys), value: valueAt(state, keys), why })
    for (const path of pathsTo(keys)) explained.add(path)
  }
  for (const [schema, base] of repaired.size ? release.rules : []) {
    for (const [part, trail] of objectsAt(state, base)) {
      for (const refusal of (await ask(schema, clone(part))).refusals) {
        const keys = [...trail, ...refusal.keys]
        if (!isHarmed(keys)) continue
        if (valueAt(state, keys) !== undefined) add('refused', keys, refusal.message)
        else if (!hasDefault(keys)) add('missing', keys)
      }
    }
  }
  for (const path of repaired) add('refused', path ? path.split('.') : [])
  for (const path of dropped) add('unknown', path.split('.'))

  return withoutTargets(losses)
}
