// What records hold when a new step meets them.
import { fits, mismatches } from '../../analysis/shapes/mismatches'
import {
  fieldOf,
  objectShape,
  type Shape,
  typeOf,
  union,
  withDateTexts,
} from '../../analysis/shapes/shape'
import { sweep, UNTYPED } from '../../analysis/shapes/sweep'
import { recordedType } from '../../analysis/snapshot'
import { trace } from '../../analysis/trace'
import { type Fields, get, isPlain, same } from '../../common/data'
import type { StoreCheck } from '../checks/checkStore'
import { inTime } from '../io/stop'
import { branchesOf, objectsOf } from './unions'

/** The shapes that may describe a place: today's, and the recorded one. */
type Guides = [today?: Shape, recorded?: Shape]

const inner = (guides: Guides, pick: (branch: Shape) => Shape | undefined): Guides =>
  guides.map((guide) => guide && branchesOf(guide).map(pick).find(Boolean)) as Guides

const describesAll = (values: unknown[]) => (guide?: Shape) => {
  const shape = guide && withDateTexts(guide)
  return !!shape && values.every((value) => !mismatches(shape, value).length)
}

const shapeOfObjects = (objects: Fields[], guides: Guides): Shape => {
  const items = inner(guides, (one) => (one.type === 'object' ? one.items : undefined))
  const hasNames = guides[1] && objectsOf(guides[1]).some(({ fields }) => fields)
  if (items.some(Boolean) && !hasNames) {
    return { type: 'object', items: shapeOfValues(objects.flatMap(Object.values), items) }
  }
  const fields: [string, Shape][] = []
  const optional: string[] = []
  for (const key of new Set(objects.flatMap(Object.keys))) {
    const values = objects.map((object) => get(object, key)).filter((value) => value !== undefined)
    if (!values.length) continue
    const own = inner(guides, (one) => fieldOf(one, key))
    fields.push([key, shapeOfValues(values, own)])
    if (values.length < objects.length) optional.push(key)
  }
  return objectShape(fields, optional)
}

const MADE_UP_TEXTS = sweep({ type: 'string' })

const shapeOfKind = (values: unknown[], guides: Guides): Shape => {
  const [first] = values
  if (isPlain(first)) return shapeOfObjects(values as Fields[], guides)
  if (Array.isArray(first)) {
    const items = inner(guides, (one) => (one.type === 'list' ? one.items : undefined))
    return { type: 'list', items: shapeOfValues(values.flat(), items) }
  }
  const isChoice = typeof first === 'string' && !values.some((one) => MADE_UP_TEXTS.includes(one))
  const hasChoices = guides.some((guide) => guide && branchesOf(guide).some((one) => one.enum))
  if (isChoice && hasChoices) return { enum: [...new Set(values)].sort() }
  const type = typeOf(first) as Shape['type']
  return fits({ type }, first) && type !== 'object' ? { type } : {}
}

/** The shape of some values. A guide that describes them knows more than they show. */
const shapeOfValues = (values: unknown[], guides: Guides): Shape => {
  const guide = guides.find(describesAll(values))
  if (values.includes(UNTYPED)) return {}
  // An object is taken field by field, so that it gets no optional field that records never had.
  const isWhole =
    guide && (same(guides[0], guides[1]) || objectsOf(guide).length > 1 || guide.tuple)
  const hasParts = values.some((value) => isPlain(value) || Array.isArray(value))
  if (guide && (isWhole || !hasParts)) return guide
  const kinds = [...new Set(values.map(typeOf))].sort()
  const ofKind = (kind: string) => values.filter((value) => typeOf(value) === kind)
  return kinds.length ? union(kinds.map((kind) => shapeOfKind(ofKind(kind), guides))) : {}
}

/** The type in a store's newest snapshot. */
export const releasedShape = ({ folder }: StoreCheck): Shape => {
  const snapshot = folder.recorded[0]?.snapshot
  return snapshot ? (recordedType(snapshot) ?? snapshot.shape) : {}
}

/**
 * That is the newest snapshot's type, unless a step has been written since. Then it is read from
 * what the steps make of that snapshot's records.
 *
 * @param others The names of more records to read it from.
 */
export const storedShape = async (
  check: StoreCheck,
  today: Shape,
  others: string[] = [],
): Promise<Shape> => {
  const { folder, release, sources } = check
  const [newest] = folder.recorded
  const recorded = releasedShape(check)
  const states: unknown[] = []
  let isAsRecorded = !others.length
  for (const source of sources.filter(
    ({ name }) => name === newest?.name || others.includes(name),
  )) {
    for (const state of await source.states({ runs: 0 })) {
      const { migrated, visits } = await inTime(trace(release, { ...source.record, state }))
      if (isAsRecorded && !visits.length && migrated) break
      isAsRecorded &&= same(migrated, state)
      if (migrated) states.push(migrated)
    }
  }
  return isAsRecorded ? recorded : shapeOfValues(states, [today, recorded])
}
