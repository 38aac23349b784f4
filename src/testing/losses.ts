import { clone, get, isPlain } from '../common/data'
import { valueAt } from './encoding'
import { ask, objectsAt, startsWith } from './parts'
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

const isWithin = (keys: string[], path: string): boolean =>
  !path || `${keys.join('.')}.`.startsWith(`${path}.`)

const generalize = (state: unknown, keys: string[]): string[] =>
  keys.map((key, i) => (Array.isArray(valueAt(state, keys.slice(0, i))) ? '*' : key))

const itemsOf = (path: string[]): string[] => path.slice(0, path.lastIndexOf('*') + 1)

/** The one new field that is empty after the steps and would take the unknown field's value. */
const successorOf = (lost: Mismatch, added: [string[], Shape][], state: unknown) => {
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
  const repaired = result.ok ? result.repaired.filter(isData) : ['']
  const dropped = result.ok ? result.dropped.filter(isData) : []
  const isHarmed = (keys: string[]) => repaired.some((path) => isWithin(keys, path))
  const state = await settled(release, clone(migrated), true)

  const declared = new Set(fieldsOf(earlier ?? {}).map(([path]) => path.join('.')))
  const added = () => fieldsOf(release.shape).filter(([path]) => !declared.has(path.join('.')))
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
    const renamedTo = successorOf(found, added(), migrated)
    const isKept = !result.ok || valueAt(result.state, keys) !== undefined
    const isMisspelt = onlyShapesTell && `${renamedTo?.slice(0, -1)}` === `${path.slice(0, -1)}`
    const isLoss =
      dropped.includes(keys.join('.')) ||
      (isHarmed(keys) && (found.shape.strict || renamedTo)) ||
      (isKept && (declared.has(path.join('.')) || isMisspelt))
    return isLoss ? [{ ...found, renamedTo }] : []
  })

  const add = (kind: Loss['kind'], keys: string[], why?: string) => {
    if (losses.some((loss) => startsWith(loss.keys, keys) || startsWith(keys, loss.keys))) return
    losses.push({ kind, keys, path: generalize(state, keys), value: valueAt(state, keys), why })
  }
  for (const [schema, base] of repaired.length ? release.rules : []) {
    for (const [part, trail] of objectsAt(state, base)) {
      for (const refusal of (await ask(schema, clone(part))).refusals) {
        const keys = [...trail, ...refusal.keys]
        if (!isHarmed(keys)) continue
        if (valueAt(state, keys) !== undefined) add('refused', keys, refusal.message)
        else if (!hasDefault(keys)) add('missing', keys)
      }
    }
  }
  const isExplained = (path: string) => losses.some(({ keys }) => isWithin(keys, path))
  for (const path of repaired) if (!isExplained(path)) add('refused', path ? path.split('.') : [])
  for (const path of dropped) if (!isExplained(path)) add('unknown', path.split('.'))

  // The field that a renamed one became is missing for that reason alone.
  const isTarget = (path: string[]) =>
    losses.some(({ renamedTo }) => renamedTo && startsWith(renamedTo, path))
  return losses.filter(({ kind, path }) => kind !== 'missing' || !isTarget(path))
}
