// What the changes do to the stored type, so that it can be compared with today's again.
import { fieldOf, objectShape, type Shape, shapeAt, union } from '../../analysis/shapes/shape'
import { type Members, type Place, parentsOf } from './change'
import { objectsOf, tagValues } from './unions'

type Update = (shape: Shape) => Shape

const entriesOf = ({ fields = {} }: Shape, but: string) =>
  Object.entries(fields).filter(([name]) => name !== but)

const withoutField = (object: Shape, key: string): Shape => {
  const { optional = [], ...rest } = object
  const others = optional.filter((name) => name !== key)
  return { ...rest, ...objectShape(entriesOf(object, key), others) }
}

const withField = (object: Shape, key: string, field: Shape, isOptional?: boolean): Shape => {
  const { optional = [], ...rest } = withoutField(object, key)
  const names = isOptional ? [...optional, key] : optional
  return { ...rest, ...objectShape([...entriesOf(object, key), [key, field]], names) }
}

const inBranches = (shape: Shape, update: Update): Shape =>
  shape.anyOf ? union(shape.anyOf.map((branch) => inBranches(branch, update))) : update(shape)

/** Replaces the shape at a path, in each member of a union that has it. */
const updateAt = (shape: Shape, [key, ...rest]: string[], update: Update): Shape => {
  if (key === undefined) return update(shape)
  return inBranches(shape, (branch) => {
    if (key === '*' && branch.items)
      return { ...branch, items: updateAt(branch.items, rest, update) }
    const field = fieldOf(branch, key)
    if (!field) return branch
    return withField(branch, key, updateAt(field, rest, update), branch.optional?.includes(key))
  })
}

/** A member whose tag has several values is split, where only some of them are meant. */
const inMember = (member: Shape, { tag, values }: Members, update: Update): Shape => {
  const own = tagValues(member, tag)
  const part = (isMeant: boolean) => {
    const some = own.filter((value) => values.includes(value) === isMeant)
    return some.length ? [withField(member, tag, { enum: some })] : []
  }
  return own.length ? union([...part(true).map(update), ...part(false)]) : member
}

/** Replaces each object at a path. */
const updateObjects = (shape: Shape, path: string[], only: Members | undefined, update: Update) =>
  updateAt(shape, path, (found) =>
    inBranches(found, (branch) => {
      if (branch.type !== 'object') return branch
      return only ? inMember(branch, only, update) : update(branch)
    }),
  )

/** Whether a value of this shape may have nothing at these keys. */
export const mayLack = (shape: Shape, keys: string[]): boolean =>
  parentsOf(keys).some((parent, i) => {
    const found = shapeAt(shape, parent)
    const key = keys[i] as string
    const lacks = (one: Shape) => !fieldOf(one, key) || one.optional?.includes(key)
    return !found || (found.anyOf ?? [found]).some(lacks)
  })

/** Sets a field, and makes the objects on the way as `rename` does. */
const placed = (object: Shape, keys: string[], field: Shape, isOptional: boolean): Shape => {
  const [key = '', ...rest] = keys
  if (!rest.length) return withField(object, key, field, isOptional)
  const inner = fieldOf(object, key)
  if (!inner)
    return withField(object, key, placed(objectShape([], []), rest, field, false), isOptional)
  const wasOptional = object.optional?.includes(key)
  const next = inBranches(inner, (branch) => {
    if (branch.type !== 'object') return branch
    // An object that had to be made has none of its other fields.
    const made = wasOptional ? { ...branch, optional: Object.keys(branch.fields ?? {}) } : branch
    return placed(made, rest, field, isOptional)
  })
  return withField(object, key, next, wasOptional && isOptional)
}

/** The object that holds both ends of a move. */
export const sharedParent = (from: string[], to: string[]): string[] => {
  const limit = Math.min(from.length, to.length) - 1
  const end = from.findIndex((key, i) => i === limit || key !== to[i])
  return from.slice(0, end)
}

/** The shape without a field. */
export const afterRemove = (shape: Shape, { path, only }: Place): Shape =>
  updateObjects(shape, path.slice(0, -1), only, (object) =>
    object.fields ? withoutField(object, `${path.at(-1)}`) : object,
  )

/** The shape once a field has moved. */
export const afterRename = (shape: Shape, { path, only }: Place, to: string[]): Shape => {
  const parent = sharedParent(path, to)
  const [source, target] = [path.slice(parent.length), to.slice(parent.length)]
  return updateObjects(shape, parent, only, (object) => {
    const field = shapeAt(object, source)
    if (!field) return object
    return placed(afterRemove(object, { path: source }), target, field, mayLack(object, source))
  })
}

/** The shape once each record has a field. */
export const afterAdd = (shape: Shape, { path, only }: Place, field: Shape): Shape => {
  const key = `${path.at(-1)}`
  return updateObjects(shape, path.slice(0, -1), only, (object) =>
    withField(object, key, fieldOf(object, key) ?? field),
  )
}

/** The shape with another one at a path. */
export const afterConvert = (shape: Shape, { path, only }: Place, next: Shape): Shape =>
  only
    ? updateObjects(shape, only.at, only, (member) => updateAt(member, path.slice(-1), () => next))
    : updateAt(shape, path, () => next)

/** Whether a shape is an object, or `null`, that holds nothing. */
export const isEmptyObject = (shape: Shape): boolean =>
  objectsOf(shape).length > 0 &&
  (shape.anyOf ?? [shape]).every(
    ({ type, fields, items }) =>
      type === 'null' || (fields && !items && !Object.keys(fields).length),
  )

/** The shape in which the member with the tag at `path` also goes by another. */
export const withOtherTag = (
  shape: Shape,
  path: string[],
  value: unknown,
  other: unknown,
): Shape => {
  const tag = `${path.at(-1)}`
  return updateObjects(shape, path.slice(0, -1), undefined, (member) =>
    tagValues(member, tag).includes(value)
      ? union([member, withField(member, tag, { enum: [other] })])
      : member,
  )
}
