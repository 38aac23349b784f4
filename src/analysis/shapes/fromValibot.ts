import { textShape } from './leaves'
import { intersection, objectShape, type Shape, TYPES, union } from './shape'

// Valibot leaves JSON Schema to a package that an app need not have, but its schemas are plain
// objects with documented fields.

export interface ValibotNode {
  kind: string
  type: string
  pipe?: ValibotNode[]
  requirement?: unknown
  fallback?: unknown
  default?: unknown
  literal?: unknown
  wrapped: ValibotNode
  entries: Record<string, ValibotNode>
  rest?: ValibotNode
  item: ValibotNode
  items: ValibotNode[]
  key: ValibotNode
  value: ValibotNode
  options: ValibotNode[]
  getter(input: unknown): ValibotNode
}

const BOUNDS: Record<string, ('min' | 'max' | 'above' | 'below')[]> = {
  min_value: ['min'],
  min_length: ['min'],
  max_value: ['max'],
  max_length: ['max'],
  length: ['min', 'max'],
  gt_value: ['above'],
  lt_value: ['below'],
}

const FORMATS: Record<string, string> = {
  email: 'email',
  rfc_email: 'email',
  url: 'uri',
  uuid: 'uuid',
  iso_date: 'date',
  iso_timestamp: 'date-time',
}

const constrain = (base: Shape, actions: ValibotNode[]): Shape => {
  const shape = { ...base }
  for (const { kind, type, requirement } of actions) {
    // What follows a transformation is about another value.
    if (kind === 'transformation' && !['brand', 'flavor', 'readonly', 'trim'].includes(type)) break
    if (typeof requirement === 'number')
      for (const key of BOUNDS[type] ?? []) shape[key] = requirement
    if (type === 'non_empty') shape.min ??= 1
    if (shape.type === 'number' && type.endsWith('integer')) shape.type = 'integer'
    if (requirement instanceof RegExp) shape.pattern = requirement.source
    shape.format ??= FORMATS[type]
  }
  return shape.type === 'string' ? textShape(shape) : shape
}

/** What is stored is the schema's output, where a field with a default is never absent. */
const mayBeAbsent = (node: ValibotNode): boolean =>
  ['optional', 'exact_optional', 'nullish', 'undefinedable'].includes(node.type)
    ? node.default === undefined
    : node.type === 'nullable' && mayBeAbsent(node.wrapped)

const bare = (node: ValibotNode, entered: string[]): Shape => {
  const inner = (child: ValibotNode) => fromValibot(child, entered)
  const { type } = node
  if (type.includes('object')) {
    const entries = Object.entries(node.entries)
    const fields = entries.map(([key, field]): [string, Shape] => [key, inner(field)])
    const optional = entries.filter(([, field]) => mayBeAbsent(field)).map(([key]) => key)
    return {
      ...objectShape(fields, optional),
      strict: type === 'strict_object' || undefined,
      items: node.rest && inner(node.rest),
    }
  }
  if (type.includes('tuple')) {
    const { length } = node.items
    const items = node.rest && inner(node.rest)
    const max = items ? undefined : length
    return { type: 'list', tuple: node.items.map(inner), items, min: length, max }
  }
  switch (type) {
    case 'array':
      return { type: 'list', items: inner(node.item) }
    case 'record': {
      const [keys, items] = [inner(node.key), inner(node.value)]
      const names = keys.enum?.map(String)
      return names
        ? objectShape(
            names.map((name) => [name, items]),
            names,
          )
        : { type: 'object', items, keys: keys.pattern || keys.format ? keys : undefined }
    }
    case 'literal':
      return { enum: [node.literal] }
    case 'picklist':
    case 'enum':
      return { enum: node.options }
    case 'union':
    case 'variant':
      return union(node.options.map(inner))
    case 'intersect':
      return intersection(node.options.map(inner))
    case 'nullable':
    case 'nullish':
      return node.default == null
        ? union([inner(node.wrapped), { type: 'null' }])
        : inner(node.wrapped)
    case 'lazy': {
      // A getter may make a new schema at each call, so it is known by its text.
      const id = `${node.getter}`
      return entered.includes(id)
        ? { recursive: true }
        : fromValibot(node.getter(undefined), [...entered, id])
    }
    default:
      return node.wrapped ? inner(node.wrapped) : { type: TYPES.find((known) => known === type) }
  }
}

export const fromValibot = (node: ValibotNode, entered: string[] = []): Shape => {
  const [first, ...actions] = node.pipe ?? []
  const shape = first ? constrain(fromValibot(first, entered), actions) : bare(node, entered)
  return node.fallback === undefined ? shape : { ...shape, fallback: true }
}
