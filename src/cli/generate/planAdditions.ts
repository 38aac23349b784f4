// The last part of a step: the fields that old records lack.
import { itemsOf } from '../../analysis/losses'
import { objectShape, type Shape, shapeAt } from '../../analysis/shapes/shape'
import { same } from '../../common/data'
import { type Answer, readJson, sidesOf } from './answers'
import { type Add, dotted, isWithin, parentsOf } from './change'
import type { Difference } from './differences'
import {
  afterRenames,
  type Draft,
  findField,
  isAlwaysWhole,
  isFilled,
  make,
  remaining,
  unusedAnswers,
} from './draft'
import { askAboutRequired } from './questions'
import { afterAdd, mayLack } from './reshape'
import { branchesOf } from './unions'

/** Whether `add` can be trusted with the object at a path, which it makes where that is absent. */
const canAddTo = (draft: Draft, holder: string[]): boolean => {
  const item = itemsOf(holder)
  if (!item.length) return isAlwaysWhole(draft, holder)
  return !mayLack(shapeAt(draft.shape, item) ?? {}, holder.slice(item.length))
}

/** Adds a value, inside the objects on its way that old records lack. */
const add = (draft: Draft, path: string[], value: unknown, found?: Difference): void => {
  const holder =
    parentsOf(path)
      .filter((parent) => shapeAt(draft.shape, parent))
      .at(-1) ?? []
  const [own, inner] = [path.slice(0, holder.length + 1), path.slice(holder.length + 1)]
  const isOwn = found && same(found.path, path)
  const field = (isOwn ? found.next : shapeAt(draft.today, path)) ?? {}
  const stored = isOwn ? found.old : shapeAt(draft.shape, path)
  const change: Add = {
    kind: 'add',
    path: own,
    only: found && same(found.path, own) ? found.only : undefined,
    value: inner.reduceRight((held, key) => ({ [key]: held }), value),
    next: inner.reduceRight((held: Shape, key) => objectShape([[key, held]], []), field),
    old: same(stored, {}) ? undefined : stored,
    holder: canAddTo(draft, holder) ? undefined : shapeAt(draft.shape, holder),
  }
  make(draft, change, afterAdd(draft.shape, change, change.next))
}

/** Why a `--set` has nothing to fill, if it has not. */
const obstacleTo = (draft: Draft, path: string[]): string | undefined => {
  const item = shapeAt(draft.shape, itemsOf(path))
  if (!item) return `old records have no ${dotted(itemsOf(path))}`
  const keys = path.slice(itemsOf(path).length)
  const holder =
    parentsOf(keys)
      .filter((parent) => shapeAt(item, parent))
      .at(-1) ?? []
  const objects = branchesOf(shapeAt(item, holder) ?? {}).filter(({ fields }) => fields)
  if (!objects.length) return `old records have no object to hold ${dotted(path)}`
  const isLacked = objects.some((object) => mayLack(object, keys.slice(holder.length)))
  return isLacked ? undefined : `each record has ${dotted(path)} already`
}

/** Makes the change that a `--set` asks for, or says why not. */
const follow = (draft: Draft, answer: Answer): string | undefined => {
  const [text, json] = sidesOf(answer)
  const path = findField(draft.today, text) ?? findField(draft.today, afterRenames(draft, text))
  if (!path) return `the store's type has no field ${text}`
  const missing = remaining(draft, 'missing').filter((found) => isWithin(path, found.path))
  const obstacle = obstacleTo(draft, path)
  if (obstacle) return obstacle
  for (const found of missing.length ? missing : [undefined]) {
    const shape = found && same(found.path, path) ? found.next : shapeAt(draft.today, path)
    const reading = readJson(json, shape ?? {})
    if ('objection' in reading) return reading.objection
    add(draft, path, reading.value, found)
  }
}

/** Follows each `--set`, and asks about the required fields that nothing else fills. */
export const planAdditions = (draft: Draft): void => {
  const depthOf = (answer: Answer) => sidesOf(answer)[0].split('.').length
  for (const answer of unusedAnswers(draft, 'set').sort((a, b) => depthOf(a) - depthOf(b))) {
    const reason = follow(draft, answer)
    if (reason) draft.unused.set(answer, reason)
    else draft.unused.delete(answer)
  }
  // The new fields beside one that goes into a recipe are that recipe's to fill.
  const isForRecipe = (path: string[]) =>
    draft.changes.some((one) => one.kind === 'custom' && same(itemsOf(one.path), itemsOf(path)))
  for (const found of remaining(draft, 'missing')) {
    if (isFilled(draft, found) || isForRecipe(found.path)) continue
    draft.questions.push(askAboutRequired(found.path, found.next))
  }
  for (const path of draft.demanded.filter((one) => !obstacleTo(draft, one))) {
    draft.questions.push(askAboutRequired(path, shapeAt(draft.today, path) ?? {}))
  }
}
