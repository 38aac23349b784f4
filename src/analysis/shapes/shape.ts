import { get, isPlain } from '../../common/data'
import { show } from '../encoding'

export const TYPES = [
  'string',
  'number',
  'integer',
  'boolean',
  'null',
  'object',
  'list',
  'date',
  'map',
  'set',
  'bigint',
] as const

/**
 * What a version's state can be, as plain data that outlives the schema it was read from.
 * `{}` is any value. Snapshots hold this, so no field may change its meaning.
 */
export interface Shape {
  type?: (typeof TYPES)[number]
  enum?: unknown[]
  anyOf?: Shape[]
  /** An object's named fields, and which of them may be absent. */
  fields?: Record<string, Shape>
  optional?: string[]
  /** Whether an object refuses fields that it does not name. */
  strict?: boolean
  /** The items of a list or dictionary. */
  items?: Shape
  /** A dictionary's keys. */
  keys?: Shape
  /** A list's first items, by position. */
  tuple?: Shape[]
  /** Inclusive bounds of a number, or of a length. */
  min?: number
  max?: number
  /** Exclusive bounds of a number. */
  above?: number
  below?: number
  pattern?: string
  format?: string
  /** Whether the schema silently replaces a value that does not fit. */
  fallback?: boolean
  /** Where a recursive schema is cut off: any value fits, and none is generated. */
  recursive?: boolean
  /** Whether this, and what is inside it, is only what the defaults show. */
  inferred?: boolean
  /** Whether the type is an enum, a brand or a template, which its values alone do not name. */
  nominal?: boolean
}

/** Whether a shape says nothing, as for `any`. */
export const isUnread = (shape: Shape): boolean =>
  !shape.type && !shape.enum && !shape.anyOf && !shape.recursive

export const typeOf = (value: unknown): string => {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'list'
  if (value instanceof Date) return 'date'
  if (value instanceof Map) return 'map'
  return value instanceof Set ? 'set' : typeof value
}

export const fieldOf = (shape: Shape, key: string): Shape | undefined =>
  get(shape.fields, key) as Shape | undefined

/** An object's shape. Its fields are sorted, so that reordering a schema changes no snapshot. */
export const objectShape = (fields: [string, Shape][], optional: string[]): Shape => ({
  type: 'object',
  fields: Object.fromEntries([...fields].sort(([a], [b]) => (a < b ? -1 : 1))),
  ...(optional.length > 0 && { optional: [...optional].sort() }),
})

export const union = (branches: Shape[]): Shape => {
  const distinct = [...new Map(branches.map((shape) => [JSON.stringify(shape), shape])).values()]
  if (distinct.length === 1) return distinct[0] as Shape
  return distinct.every((shape) => shape.enum)
    ? { enum: distinct.flatMap((shape) => shape.enum) }
    : { anyOf: distinct }
}

/** Of an intersection, only that of objects can be told. */
export const intersection = (shapes: Shape[]): Shape =>
  shapes.every((shape) => shape.fields)
    ? objectShape(
        shapes.flatMap((shape) => Object.entries(shape.fields ?? {})),
        shapes.flatMap((shape) => shape.optional ?? []),
      )
    : (shapes[0] ?? {})

/** An object's shape, with only some of its fields. */
export const keepFields = (shape: Shape, keeps: (name: string) => boolean): Shape => {
  if (shape.anyOf) return { anyOf: shape.anyOf.map((branch) => keepFields(branch, keeps)) }
  if (!shape.fields) return shape
  const fields = Object.entries(shape.fields).filter(([name]) => keeps(name))
  return objectShape(fields, (shape.optional ?? []).filter(keeps))
}

/** Puts a nested chain's shape in its place. */
export const graft = (shape: Shape, [key, ...rest]: string[], part: Shape): Shape => {
  if (shape.anyOf && (key !== undefined || shape.anyOf.some(({ type }) => type === 'null'))) {
    const keys = key === undefined ? [] : [key, ...rest]
    const branches = shape.anyOf.map((branch) =>
      branch.type === 'object' || branch.type === 'list' ? graft(branch, keys, part) : branch,
    )
    return union(branches)
  }
  if (key === undefined) return { ...part, inferred: false }
  if (key !== '*') {
    const field = fieldOf(shape, key)
    return field
      ? { ...shape, fields: { ...shape.fields, [key]: graft(field, rest, part) } }
      : shape
  }
  if (!shape.fields)
    return shape.type ? { ...shape, items: graft(shape.items ?? {}, rest, part) } : shape
  const fields = Object.entries(shape.fields).map(([name, field]) => [
    name,
    graft(field, rest, part),
  ])
  return { ...shape, fields: Object.fromEntries(fields) }
}

/** Every named field at any depth, by its keys, with `*` for an item. */
export const fieldsOf = (shape: Shape, keys: string[] = []): [string[], Shape][] => [
  ...(shape.anyOf ?? []).flatMap((branch) => fieldsOf(branch, keys)),
  ...(shape.items ? fieldsOf(shape.items, [...keys, '*']) : []),
  ...Object.entries(shape.fields ?? {}).flatMap(([key, field]): [string[], Shape][] => [
    [[...keys, key], field],
    ...fieldsOf(field, [...keys, key]),
  ]),
]

/** The shape at a path, with `*` for an item. In a union, it is that of each branch that has one. */
export const shapeAt = (shape: Shape, [key, ...rest]: string[]): Shape | undefined => {
  if (key === undefined) return shape
  if (shape.anyOf) {
    const found = shape.anyOf.flatMap((branch) => shapeAt(branch, [key, ...rest]) ?? [])
    return found.length ? union(found) : undefined
  }
  const inner = key === '*' ? shape.items : (fieldOf(shape, key) ?? shape.tuple?.[+key])
  return inner && shapeAt(inner, rest)
}

/** The dotted paths of the outermost places whose shape passes a test. */
export const placesOf = (
  shape: Shape,
  test: (shape: Shape) => boolean,
  keys: string[] = [],
): string[] => {
  if (test(shape)) return [keys.join('.')]
  const named = [...Object.entries(shape.fields ?? {}), ...Object.entries(shape.tuple ?? [])]
  const places = [
    ...(shape.anyOf ?? []).flatMap((branch) => placesOf(branch, test, keys)),
    ...named.flatMap(([key, field]) => placesOf(field, test, [...keys, key])),
    ...(shape.items ? placesOf(shape.items, test, [...keys, '*']) : []),
  ]
  return [...new Set(places)]
}

/** Whether a shape says nothing, or only that a value is a list or an object. */
export const hidesContent = (shape: Shape): boolean => {
  const isContainer = ['list', 'object', 'map', 'set'].includes(`${shape.type}`)
  return isUnread(shape) || (isContainer && !shape.fields && !shape.items && !shape.tuple)
}

export const unreadPlaces = (shape: Shape): string[] => placesOf(shape, hidesContent)

const DATE_TEXT: Shape = { type: 'string', format: 'date-time', pattern: '^\\d{4}-\\d\\d-\\d\\dT' }

/** A shape in which a Date may also be the string that JSON makes of it. */
export const withDateTexts = (shape: Shape): Shape =>
  JSON.parse(JSON.stringify(shape), (_, value) =>
    value?.type === 'date' ? { anyOf: [DATE_TEXT, value] } : value,
  )

/** A shape in words: `a number, at least 8`. */
export const describe = (shape: Shape): string => {
  if (shape.anyOf) return [...new Set(shape.anyOf.map(describe))].join(' or ')
  if (shape.enum) return shape.enum.map((value) => show(value)).join(' or ')
  if (!shape.type || shape.type === 'null') return shape.type ?? 'any value'
  const unit = shape.type === 'string' || shape.type === 'list' ? ' long' : ''
  const limits = {
    'at least': shape.min,
    above: shape.above,
    'at most': shape.max,
    below: shape.below,
  }
  return [
    `${/^[aeiou]/.test(shape.type) ? 'an' : 'a'} ${shape.type}`,
    ...Object.entries(limits).flatMap(([word, n]) =>
      n === undefined ? [] : `${word} ${n}${unit}`,
    ),
    ...(shape.pattern ? [`like /${shape.pattern}/`] : []),
  ].join(', ')
}

const isOptional = (value: unknown, test: (value: unknown) => boolean) =>
  value === undefined || test(value)

export const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every((item) => test(item))

export const isShape = (value: unknown): value is Shape =>
  isPlain(value) &&
  isOptional(value.type, (type) => TYPES.includes(type as never)) &&
  [value.enum, value.optional].every((list) => isOptional(list, Array.isArray)) &&
  [value.anyOf, value.tuple].every((list) => isOptional(list, () => isListOf(list, isShape))) &&
  [value.items, value.keys].every((shape) => isOptional(shape, isShape)) &&
  [value.min, value.max, value.above, value.below].every((n) => isOptional(n, Number.isFinite)) &&
  [value.pattern, value.format].every((text) => isOptional(text, () => typeof text === 'string')) &&
  isOptional(value.fields, (fields) => isPlain(fields) && Object.values(fields).every(isShape))
