// Compares the stored type with today's. Unlike the findings, which come from records, this shows
// what lies behind a field that is gone, and can be asked again after each answer.
import { fits, mismatches } from '../../analysis/shapes/mismatches'
import { fieldOf, isUnread, placesOf, type Shape, shapeAt } from '../../analysis/shapes/shape'
import { sweep } from '../../analysis/shapes/sweep'
import { same } from '../../common/data'
import { dotted, type Place } from './change'
import { branchesOf, choicesOf, isNullable, objectsOf, tagOf, tagValues } from './unions'

/** A place where a stored value may not fit today's type. */
export interface Difference extends Place {
  kind: 'gone' | 'missing' | 'changed'
  /** `{}` where the field is not there. */
  old: Shape
  next: Shape
  /** The members of `old` that `next` has no place for. */
  misfits: Shape[]
  /** Whether it is a tag that no member of a union has any more. */
  isTag?: boolean
  /** Why no field change can do it, if none can. */
  obstacle?: string
}

const RECURSIVE = 'The type contains itself, so change the value at every depth.'
const MIXED = 'The members of this union have changed in different ways.'

const changed = (path: string[], old: Shape, next: Shape, misfits: Shape[]): Difference => ({
  kind: 'changed',
  path,
  old,
  next,
  misfits,
})

const takesAll = (next: Shape, old: Shape): boolean =>
  sweep(old).every((value) => !mismatches(next, value).length)

const inFields = (old: Shape, next: Shape, path: string[]): Difference[] =>
  Object.keys({ ...old.fields, ...next.fields }).flatMap((key): Difference[] => {
    const [before, named] = [fieldOf(old, key), fieldOf(next, key)]
    const after = named ?? next.items
    const place = { path: [...path, key], old: before ?? {}, next: after ?? {}, misfits: [] }
    if (!after) return [{ ...place, kind: 'gone' }]
    const mayLack = !before || old.optional?.includes(key)
    const isMissing = named && mayLack && !next.optional?.includes(key) && !isUnread(named)
    return [
      ...(before ? differences(before, after, place.path) : []),
      ...(isMissing ? [{ ...place, kind: 'missing' as const }] : []),
    ]
  })

const hasCut = (shape: Shape): boolean => placesOf(shape, (one) => !!one.recursive).length > 0

/** A shape shows a recursive type once or twice, and then a mark that does not say for which type. */
const isRecursive = (object: Shape): boolean => {
  if (!object.fields || !hasCut(object)) return false
  const names = Object.keys(object.fields)
  const isAlike = (one: Shape) => one !== object && same(Object.keys(one.fields ?? {}), names)
  const withCut = Object.values(object.fields).filter(hasCut)
  const objectsIn = (field: Shape) => placesOf(field, (one) => !!one.fields)
  return withCut.some((field) => placesOf(field, isAlike).length || !objectsIn(field).length)
}

/** Nothing, for a dictionary that has become an object with named fields. */
const inObject = (old: Shape, next: Shape, path: string[]): Difference[] | undefined => {
  if (!next.fields && !next.items) return []
  if (old.items && !next.items) return undefined
  const inItems = old.items && next.items ? differences(old.items, next.items, [...path, '*']) : []
  return [...inFields(old, next, path), ...inItems]
}

/** What the members of a union have in common stands once, with the members that have it. */
const merged = (found: [tagValue: unknown, Difference][]): [Difference, unknown[]][] => {
  const groups = new Map<string, [Difference, unknown[]]>()
  for (const [value, difference] of found) {
    const id = JSON.stringify(difference.kind === 'gone' ? ['gone', difference.path] : difference)
    groups.set(id, [difference, [...(groups.get(id)?.[1] ?? []), value]])
  }
  return [...groups.values()]
}

/** Whether a plain field change would also reach members that it is not meant for. */
const reachesOthers = (found: Difference, values: unknown[], tag: string, union: Union) => {
  const keys = found.path.slice(union.path.length)
  const touched = found.kind === 'missing' ? keys.slice(0, -1) : keys
  return objectsOf(union.old).some(
    (member) =>
      shapeAt(member, touched) && tagValues(member, tag).some((value) => !values.includes(value)),
  )
}

interface Union {
  old: Shape
  next: Shape
  path: string[]
}

const inMembers = (union: Union, tag: string): Difference[] => {
  const { old, next, path } = union
  const tags: Shape = { enum: objectsOf(next).flatMap((member) => tagValues(member, tag)) }
  const found = objectsOf(old).flatMap((member) =>
    tagValues(member, tag).flatMap((value): [unknown, Difference][] => {
      const own: Shape = { enum: [value] }
      const partner = objectsOf(next).find((one) => tagValues(one, tag).includes(value))
      const narrowed = { ...member, fields: { ...member.fields, [tag]: own } }
      const inside = partner
        ? inFields(narrowed, partner, path)
        : [{ ...changed([...path, tag], own, tags, [own]), isTag: true }]
      return inside.map((difference) => [value, difference])
    }),
  )
  // The compiler must be able to narrow the union, and a recorded enum is `any` to it.
  const canNarrow = branchesOf(old).every(
    (member) => member.type === 'null' || (member.fields && !fieldOf(member, tag)?.nominal),
  )
  const all = merged(found).map(([difference, values]) => {
    if (!reachesOthers(difference, values, tag, union)) return difference
    const isOwnField = difference.path.length === path.length + 1 && !difference.only
    // The code for one member converts its field without asking whether that is there.
    const key = `${difference.path.at(-1)}`
    const mayBeAbsent =
      difference.kind === 'changed' && objectsOf(old).some((one) => one.optional?.includes(key))
    const only = { at: path, tag, values, isNullable: isNullable(old) }
    return isOwnField && canNarrow && !mayBeAbsent ? { ...difference, only } : undefined
  })
  const isClear = all.every((difference) => difference !== undefined)
  return isClear ? all : [{ ...changed(path, old, next, [old]), obstacle: MIXED }]
}

/** What differs inside one member of `old`. Nothing, if `next` has no member of its kind. */
const inBranch = (branch: Shape, { old, next, path }: Union): Difference[] | undefined => {
  const partners = branchesOf(next).filter(({ type }) => type === branch.type)
  const isOpen = (one: Shape) =>
    one.type === 'object' || (one.type === 'list' && !!one.items && !one.tuple)
  const attempts = partners
    .filter((partner) => isOpen(branch) && isOpen(partner))
    .map((partner) =>
      branch.type === 'list'
        ? differences(branch.items ?? {}, partner.items ?? {}, [...path, '*'])
        : inObject(branch, partner, path),
    )
  const siblings = branchesOf(old).filter(({ type }) => type === branch.type)
  if (attempts.length === 1 && siblings.length === 1) return attempts[0]
  if (attempts.some((found) => found?.length === 0)) return []
  if (attempts.length) return undefined
  const isAnyList = branch.type === 'list' && !branch.tuple
  return partners.length && !isAnyList && takesAll(next, branch) ? [] : undefined
}

const inUnion = (union: Union): Difference[] => {
  const { old, next, path } = union
  const [before, after] = [objectsOf(old), objectsOf(next)]
  const tag = before.length && before.length + after.length > 2 ? tagOf(before, after) : undefined
  const misfits: Shape[] = []
  const inside = tag === undefined ? [] : inMembers(union, tag)
  for (const branch of branchesOf(old)) {
    if (tag !== undefined && before.includes(branch)) continue
    const left = choicesOf(branch)?.filter((value) => !fits(next, value))
    if (left?.length) misfits.push({ enum: left })
    const found = left ? [] : inBranch(branch, union)
    if (found) inside.push(...found)
    else misfits.push(branch)
  }
  return [...(misfits.length ? [changed(path, old, next, misfits)] : []), ...inside]
}

const saysNothing = (shape: Shape): boolean =>
  branchesOf(shape).some((branch) => isUnread(branch) || branch.recursive)

/** Each place where a value of `old` may not be one of `next`, the outer ones first. */
export const differences = (old: Shape, next: Shape, path: string[] = []): Difference[] => {
  if (saysNothing(old) || saysNothing(next) || same(old, next)) return []
  const found = inUnion({ old, next, path })
  // A path has an end, so a field change would miss the deeper values, and no check would show it.
  const isEndless = found.length > 0 && objectsOf(old).some(isRecursive)
  return isEndless ? [{ ...changed(path, old, next, [old]), obstacle: RECURSIVE }] : found
}

/** What tells a difference from the others. */
export const idOf = ({ kind, path }: Difference): string => `${kind} ${dotted(path)}`
