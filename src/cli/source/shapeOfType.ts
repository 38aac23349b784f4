import type TS from 'typescript'
import { fieldOf, isUnread, objectShape, type Shape } from '../../analysis/shapes/shape'
import { same } from '../../common/data'
import { ts } from './compiler'
import type { Project } from './projects'
import {
  argumentsOf,
  declarationsOf,
  has,
  indexOf,
  isBuiltIn,
  literalOf,
  membersOf,
  partsOf,
  tupleOf,
} from './reflection'

/** How many types one top-level field may take to describe. */
const MAX_SIZE = 4000
/** A recursive type is entered twice where there is room, so that a step meets a child too. */
const LIMITS = [
  { depth: 24, entries: 2, size: 600 },
  ...[24, 10, 7, 5, 4, 3, 2, 1].map((depth) => ({ depth, entries: 1, size: MAX_SIZE })),
]

interface Reading {
  project: Project
  limit: (typeof LIMITS)[number]
  size: number
  /** The types that lead to this one. */
  entered: TS.Type[]
}

const UNREAD: Shape = {}
/** An object of nothing but actions. */
const ACTIONS: Shape = { type: 'object', fields: {} }

const isObject = (type: TS.Type) => has(type, ts.TypeFlags.Object | ts.TypeFlags.Intersection)

/** What JSON leaves out. */
const isUnstored = (checker: TS.TypeChecker, type: TS.Type): boolean =>
  has(type, ts.TypeFlags.VoidLike | ts.TypeFlags.ESSymbolLike | ts.TypeFlags.Never) ||
  (isObject(type) &&
    ([ts.SignatureKind.Call, ts.SignatureKind.Construct].some(
      (kind) => checker.getSignaturesOfType(type, kind).length,
    ) ||
      type.getSymbol()?.name === 'Function'))

const primitive = (type: TS.Type, checker: TS.TypeChecker): Shape | undefined => {
  const { TypeFlags: Flags } = ts
  if (has(type, Flags.Intersection)) {
    const [base] = partsOf(type).flatMap((one) => primitive(one, checker) ?? [])
    return base && { ...base, nominal: true }
  }
  const value = literalOf(type)
  if (value !== undefined) {
    return { enum: [value], ...(has(type, Flags.EnumLiteral) && { nominal: true }) }
  }
  if (has(type, Flags.BooleanLiteral)) return { enum: [checker.typeToString(type) === 'true'] }
  if (has(type, Flags.String)) return { type: 'string' }
  if (has(type, Flags.StringLike)) return { type: 'string', nominal: true }
  if (has(type, Flags.NumberLike)) return { type: 'number' }
  if (has(type, Flags.BigIntLike)) return { type: 'bigint' }
  return has(type, Flags.Null) ? { type: 'null' } : undefined
}

/** The checker orders a union by when it met each member, and a snapshot must not depend on that. */
const sorted = <T>(values: T[]): T[] =>
  [...new Map(values.map((value) => [JSON.stringify(value), value]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, value]) => value)

const unionOf = (shapes: Shape[]): Shape => {
  const values = shapes.flatMap((shape) => shape.enum ?? [])
  const isFlag = values.includes(true) && values.includes(false)
  const choices = sorted(values.filter((value) => !isFlag || typeof value !== 'boolean'))
  const isNominal = shapes.some((shape) => shape.enum && shape.nominal)
  const branches = sorted<Shape>([
    ...shapes.filter((shape) => !shape.enum),
    ...(isFlag ? [{ type: 'boolean' as const }] : []),
    ...(choices.length ? [{ enum: choices, ...(isNominal && { nominal: true }) }] : []),
  ])
  return branches.length > 1 ? { anyOf: branches } : (branches[0] ?? UNREAD)
}

/** An object type that nobody wrote, such as that of one `return` of a reducer. */
const isInferred = (type: TS.Type): boolean =>
  has(type, ts.TypeFlags.Object) &&
  !!((type as TS.ObjectType).objectFlags & ts.ObjectFlags.ObjectLiteral)

/** The cases of a reducer return one state, though each has a type of its own. */
const asOneState = (shapes: Shape[]): Shape => {
  const known = shapes.filter((shape) => !isUnread(shape))
  const namesOf = (shape: Shape) => Object.keys(shape.fields ?? {})
  const [first] = known
  if (!first?.fields || !known.every((shape) => same(namesOf(shape), namesOf(first)))) {
    const branches = known.flatMap((shape) => shape.anyOf ?? shape)
    const isCovered = ({ enum: values }: Shape) =>
      values?.every((value) => branches.some(({ type }) => type === typeof value))
    return unionOf(branches.filter((shape) => !isCovered(shape)))
  }
  return objectShape(
    namesOf(first).map((name) => [
      name,
      asOneState(known.map((shape) => fieldOf(shape, name) ?? {})),
    ]),
    [...new Set(known.flatMap((shape) => shape.optional ?? []))],
  )
}

/** A class of the platform, or one that decides how it is stored. */
const isOpaque = (type: TS.Type, { checker }: Project): boolean => {
  const isNamed = !!(
    (type.getSymbol()?.flags ?? 0) &
    (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)
  )
  const isMethod = (field: TS.Symbol) => isUnstored(checker, checker.getTypeOfSymbol(field))
  return (
    !!checker.getPropertyOfType(type, 'toJSON') ||
    (isNamed && isBuiltIn(type.getSymbol()) && checker.getPropertiesOfType(type).some(isMethod))
  )
}

type Read = (type: TS.Type) => Shape

const collection = (type: TS.Type, { checker }: Project, read: Read): Shape | undefined => {
  const inner = () => argumentsOf(checker, type).map(read)
  if (checker.isTupleType(type)) {
    const { fixedLength, minLength } = tupleOf(type)
    const all = inner()
    const [tuple, rest] = [all.slice(0, fixedLength), all.slice(fixedLength)]
    // The type of `[]`, which says nothing of what the list will hold.
    if (!all.length) return { type: 'list', items: UNREAD }
    const end = rest.length ? { items: unionOf(rest) } : { max: fixedLength }
    return { type: 'list', tuple, min: minLength, ...end }
  }
  const name = type.getSymbol()?.name.replace(/^Readonly/, '')
  const isList =
    checker.isArrayType(type) || (checker.getPropertyOfType(type, 'flatMap') && name !== '__type')
  const item = isList && indexOf(checker, type)?.[1]
  if (item) return { type: 'list', items: read(item) }
  if (name === 'Date' && checker.getPropertyOfType(type, 'getTime')) return { type: 'date' }
  if ((name !== 'Map' && name !== 'Set') || !checker.getPropertyOfType(type, 'has'))
    return undefined
  const [first = UNREAD, second = UNREAD] = inner()
  return name === 'Map'
    ? { type: 'map', keys: first, items: second }
    : { type: 'set', items: first }
}

/** `user: null` with no annotation says nothing of what it will hold. */
const isPlaceholder = (field: TS.Symbol, members: TS.Type[]): boolean =>
  members.every((member) => has(member, ts.TypeFlags.Null)) &&
  declarationsOf(field).some(ts.isPropertyAssignment)

const object = (type: TS.Type, { checker }: Project, read: Read): Shape => {
  const fields: [string, Shape][] = []
  const optional: string[] = []
  const all = checker
    .getPropertiesOfType(type)
    .filter(({ escapedName }) => !/^(__|\ufffd|\xfe)[@#]/.test(`${escapedName}`))
  for (const field of all) {
    const declared = checker.getTypeOfSymbol(field)
    const members = membersOf(declared).filter((member) => !isUnstored(checker, member))
    // A reducer that is persisted on its own is another store.
    const isNested = members.some(
      (member) => isObject(member) && checker.getPropertyOfType(member, '_persist'),
    )
    if (!members.length || isNested || field.name === '_persist') continue
    const shape = isPlaceholder(field, members) ? UNREAD : read(declared)
    if (shape === ACTIONS) continue
    fields.push([field.name, shape])
    const mayLack = members.length < membersOf(declared).length
    if (mayLack || field.flags & ts.SymbolFlags.Optional) optional.push(field.name)
  }
  const index = indexOf(checker, type)
  if (!fields.length && !index) return all.length ? ACTIONS : UNREAD
  const keys = index && has(index[0], ts.TypeFlags.NumberLike) && { type: 'number' as const }
  return {
    ...(fields.length ? objectShape(fields, optional) : { type: 'object' }),
    ...(index && { items: read(index[1]) }),
    ...(keys && { keys }),
  }
}

const readType = (type: TS.Type, reading: Reading): Shape => {
  const { project, limit, entered } = reading
  if (++reading.size > limit.size) return UNREAD
  if (has(type, ts.TypeFlags.Union)) {
    const members = membersOf(type).filter((member) => !isUnstored(project.checker, member))
    const shapes = members.map((member) => readType(member, reading))
    return shapes.length > 1 && members.some(isInferred) ? asOneState(shapes) : unionOf(shapes)
  }
  const simple = primitive(type, project.checker)
  if (simple) return simple
  if (!isObject(type) || isUnstored(project.checker, type)) return UNREAD
  if (entered.filter((outer) => outer === type).length >= limit.entries) {
    const cut = () => ({ recursive: true })
    // A list or a dictionary can still be empty here, which an object needs to have any value.
    const isDictionary = !project.checker.getPropertiesOfType(type).length
    return collection(type, project, cut) ?? (isDictionary ? object(type, project, cut) : cut())
  }
  if (entered.length >= limit.depth) return UNREAD
  entered.push(type)
  const read = (inner: TS.Type) => readType(inner, reading)
  const shape =
    collection(type, project, read) ??
    (isOpaque(type, project) ? UNREAD : object(type, project, read))
  entered.pop()
  return shape
}

/** As much of a type as there is room for. */
const readWithinLimits = (type: TS.Type, project: Project): Shape => {
  for (const limit of LIMITS) {
    const reading = { project, limit, size: 0, entered: [] }
    const shape = readType(type, reading)
    if (reading.size <= limit.size) return shape
  }
  return UNREAD
}

/** What is stored of a value of this type. What cannot be read is `{}`. */
export const shapeOfType = (type: TS.Type, project: Project): Shape => {
  const read = (inner: TS.Type) => readWithinLimits(inner, project)
  if (!isObject(type) || project.checker.isArrayLikeType(type)) return read(type)
  // Field by field, so that one huge field does not cost the others their depth.
  return object(type, project, read)
}
