// The first part of a step: what becomes of the fields that are gone.
import { itemsOf } from '../../analysis/losses'
import { fieldsOf, type Shape, shapeAt } from '../../analysis/shapes/shape'
import { same } from '../../common/data'
import { type Answer, sidesOf } from './answers'
import { dotted, isWithin, type Place, parentsOf } from './change'
import { differences } from './differences'
import {
  afterRenames,
  type Draft,
  differenceAt,
  findField,
  make,
  remaining,
  unusedAnswers,
} from './draft'
import { askAboutRemoved } from './questions'
import {
  afterConvert,
  afterRemove,
  afterRename,
  isEmptyObject,
  mayLack,
  sharedParent,
} from './reshape'
import { branchesOf, objectsOf, tagValues } from './unions'

const USE_CUSTOM = 'Use --custom, and finish the step yourself'

/** The stored field that an answer names, or why it names none that needs an answer. */
const sourceOf = (draft: Draft, answer: Answer, targets: string[]): Place | string => {
  const text = answer.flag === 'rename' ? sidesOf(answer)[0] : answer.text
  const path = findField(draft.shape, afterRenames(draft, text)) ?? findField(draft.shape, text)
  if (!path) return `no stored field is called ${text}, or another answer covers it`
  const found = differenceAt(draft, path, 'gone') ?? differenceAt(draft, path, 'changed')
  if (found?.obstacle && !same(found.path, path)) return found.obstacle
  // A field may move or go to make way for another that takes its name.
  if (!found && !targets.includes(text)) return `${text} is still in the store's type`
  if (found?.only && !same(found.path, path))
    return `other members of the union keep ${text}. ${USE_CUSTOM}`
  return { path, only: found?.only }
}

/** The objects in which a move takes place, without the field that moves. */
const holdersOf = (draft: Draft, { path, only }: Place, to: string[]): Shape[] => {
  const parent = sharedParent(path, to)
  const source = path.slice(parent.length)
  const isMeant = (one: Shape) =>
    !only || tagValues(one, only.tag).some((value) => only.values.includes(value))
  return objectsOf(shapeAt(draft.shape, parent) ?? {})
    .filter((object) => isMeant(object) && shapeAt(object, source))
    .map((object) => afterRemove(object, { path: source }))
}

/** Why `rename` cannot take a field there, if it cannot. */
const obstacleTo = (draft: Draft, source: Place, to: string[]): string | undefined => {
  const { path, only } = source
  if (same(path, to)) return 'the two paths are the same'
  if (!same(itemsOf(path), itemsOf(to))) {
    return `a rename cannot move a value into or out of a list or dictionary. ${USE_CUSTOM}`
  }
  if (only && !same(only.at, to.slice(0, -1))) {
    return `other members of the union keep ${dotted(path)}. ${USE_CUSTOM}`
  }
  const target = to.slice(sharedParent(path, to).length)
  for (const holder of holdersOf(draft, source, to)) {
    if (shapeAt(holder, target))
      return `records have ${dotted(to)} already. If that value may go, add --remove`
    const isBlocked = (parent: string[]) =>
      branchesOf(shapeAt(holder, parent) ?? { type: 'object' }).some(
        ({ type }) => type !== 'object',
      )
    if (parentsOf(target).some(isBlocked)) {
      return `some records have no object to move the value into. ${USE_CUSTOM}`
    }
  }
}

/** Moves a value to the place of an object round it, which must hold nothing else by then. */
const unwrap = (draft: Draft, { path }: Place, to: string[]): string | undefined => {
  const [outer = {}, keys] = [shapeAt(draft.shape, to), path.slice(to.length)]
  const [other] =
    fieldsOf(outer).find(([one]) => !isWithin(one, keys) && !isWithin(keys, one)) ?? []
  if (other) return `${dotted([...to, ...other])} needs an answer too`
  if (keys.includes('*') || mayLack(outer, keys)) return `some records lack it. ${USE_CUSTOM}`
  const shape = afterConvert(draft.shape, { path: to }, shapeAt(outer, keys) ?? {})
  make(draft, { kind: 'unwrap', path: to, keys }, shape)
}

const rename = (draft: Draft, source: Place, text: string): string | undefined => {
  const to = findField(draft.today, text) ?? findField(draft.today, afterRenames(draft, text))
  if (!to) return `the store's type has no field ${text}`
  if (to.length < source.path.length && isWithin(source.path, to)) return unwrap(draft, source, to)
  const obstacle = obstacleTo(draft, source, to)
  if (obstacle) return obstacle
  make(draft, { kind: 'rename', ...source, to }, afterRename(draft.shape, source, to))
}

/** Makes the change that an answer asks for, or says why not. */
const follow = (draft: Draft, answer: Answer, targets: string[]): string | undefined => {
  const source = sourceOf(draft, answer, targets)
  if (typeof source === 'string') return source
  if (answer.flag === 'rename') return rename(draft, source, sidesOf(answer)[1])
  const kind = answer.flag === 'custom' ? 'custom' : 'remove'
  make(draft, { kind, ...source }, afterRemove(draft.shape, source))
}

/** The deepest comes first, so that a field leaves an object before that is removed. */
const inOrder = (answers: Answer[]): Answer[] => {
  const depthOf = (answer: Answer) => sidesOf(answer)[0].split('.').length
  const renames = answers.filter(({ flag }) => flag === 'rename')
  const others = answers.filter(({ flag }) => flag !== 'rename')
  return [
    ...renames.sort((a, b) => depthOf(a) - depthOf(b)),
    ...others.sort((a, b) => depthOf(b) - depthOf(a)),
  ]
}

/** Follows the answers about fields that are gone. One may clear the way for another, so each is tried again. */
export const followMoves = (draft: Draft): void => {
  const targets = unusedAnswers(draft, 'rename').map((answer) => sidesOf(answer)[1])
  const isFollowed = (answer: Answer) => {
    const reason = follow(draft, answer, targets)
    if (reason) draft.unused.set(answer, reason)
    return !reason && draft.unused.delete(answer)
  }
  while (inOrder(unusedAnswers(draft, 'rename', 'remove', 'custom')).some(isFollowed)) {
    removeEmptied(draft)
  }
}

/** Whether an answer has taken something out of the object at a path. */
const isDrawnOn = ({ changes }: Draft, path: string[]): boolean =>
  changes.some((change) => change.path.length > path.length && isWithin(change.path, path))

const removeEmptied = (draft: Draft): void => {
  const last = draft.changes.at(-1)
  if (!last || last.kind === 'custom') return
  const emptied = parentsOf(last.path)
    .reverse()
    .filter((path) => path.length && path.at(-1) !== '*')
  for (const path of emptied) {
    const gone = differenceAt(draft, path, 'gone')
    if (!gone || !isEmptyObject(shapeAt(draft.shape, path) ?? {})) return
    // A recipe still needs what the object holds.
    const isKept = draft.changes.some((one) => one.kind === 'custom' && isWithin(one.path, path))
    if (isKept) return
    make(draft, { kind: 'remove', path }, afterRemove(draft.shape, { path }))
  }
}

/** The new fields that a lost one can move to: a namesake first, then those that take its values. */
const targetsFor = (draft: Draft, source: Place, old: Shape): string[][] => {
  const rank = (path: string[]) => {
    const fits = !differences(old, shapeAt(draft.today, path) ?? {}).length
    return (path.at(-1) === source.path.at(-1) ? 0 : 2) + (fits ? 0 : 1)
  }
  const isNew = (path: string[]) =>
    !shapeAt(draft.shape, path) || remaining(draft, 'missing').some((one) => same(one.path, path))
  const paths = new Map(fieldsOf(draft.today).map(([path]) => [dotted(path), path]))
  return [...paths.values()]
    .filter((path) => !obstacleTo(draft, source, path) && isNew(path))
    .map((path) => ({ path, rank: rank(path) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ path }) => path)
}

const askAbout = (draft: Draft, place: Place): void => {
  const old = shapeAt(draft.shape, place.path) ?? {}
  const opening = unusedAnswers(draft, 'open').find(({ text }) => text === dotted(place.path))
  if (opening) draft.unused.delete(opening)
  if (!opening && !isDrawnOn(draft, place.path)) {
    draft.questions.push(askAboutRemoved(place.path, old, targetsFor(draft, place, old)))
    return
  }
  const names = new Set(objectsOf(old).flatMap(({ fields = {} }) => Object.keys(fields)))
  if (!names.size && !isEmptyObject(old)) {
    draft.questions.push(askAboutRemoved(place.path, old, targetsFor(draft, place, old)))
  }
  for (const name of names) askAbout(draft, { path: [...place.path, name] })
}

/** Asks about each field that is gone and has no answer. */
export const askAboutGone = (draft: Draft): void => {
  for (const { path, only } of remaining(draft, 'gone')) askAbout(draft, { path, only })
}
