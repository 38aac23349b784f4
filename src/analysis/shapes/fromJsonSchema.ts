import { isPlain } from '../../common/data'
import { valueAt } from '../encoding'
import { textShape } from './leaves'
import { intersection, objectShape, type Shape, TYPES, union } from './shape'

interface JsonSchema {
  $ref?: string
  type?: string | string[]
  const?: unknown
  enum?: unknown[]
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  allOf?: JsonSchema[]
  properties?: Record<string, JsonSchema>
  required?: string[]
  additionalProperties?: JsonSchema | boolean
  propertyNames?: JsonSchema
  items?: JsonSchema | boolean
  prefixItems?: JsonSchema[]
  default?: unknown
  minimum?: number
  maximum?: number
  exclusiveMinimum?: number
  exclusiveMaximum?: number
  minLength?: number
  maxLength?: number
  minItems?: number
  maxItems?: number
  pattern?: string
  format?: string
  fallback?: boolean
}

/** The Standard JSON Schema interface. */
export interface Converter {
  input(options: { target: string; libraryOptions: object }): unknown
}

interface ZodNode {
  zodSchema: { _zod: { def: { type: string; coerce?: boolean } } }
  jsonSchema: JsonSchema
}

// JSON Schema has no words for these, so each library is asked in its own way to mark them.
const LIBRARY_OPTIONS: Record<string, object> = {
  zod: {
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: ZodNode) {
      const { type, coerce } = zodSchema._zod.def
      if (type === 'catch') jsonSchema.fallback = true
      else if (type === 'date' && coerce) {
        Object.assign(jsonSchema, { type: 'string', format: 'date-time' })
      } else if (['date', 'map', 'set', 'bigint'].includes(type)) jsonSchema.type = type
    },
  },
  arktype: {
    fallback: ({ code, base }: { code: string; base: object }) =>
      code === 'date' ? { type: 'date' } : base,
  },
}

/** zod gives every integer the bounds of the safe ones, which say nothing about the app. */
const bound = (n?: number) => (Math.abs(n ?? 0) < Number.MAX_SAFE_INTEGER ? n : undefined)

const convert = (node: JsonSchema, root: JsonSchema, entered: string[]): Shape => {
  const inner = (child: JsonSchema) => convert(child, root, entered)
  const { $ref, type, fallback, ...rest } = node
  if (fallback) return { ...inner({ ...node, fallback: false }), fallback }
  if ($ref) {
    // Twice, so that a step meets a child as well as a root.
    if (entered.filter((ref) => ref === $ref).length > 1) return { recursive: true }
    const target = valueAt(root, $ref.split('/').slice(1)) ?? {}
    return convert(target, root, [...entered, $ref])
  }
  if ('const' in node) return { enum: [node.const] }
  if (node.enum) return { enum: node.enum }
  const branches = node.anyOf ?? node.oneOf
  if (branches) return union(branches.map(inner))
  if (Array.isArray(type)) return union(type.map((one) => inner({ ...rest, type: one })))
  if (!type && node.allOf) return intersection(node.allOf.map(inner))
  switch (type) {
    case 'object': {
      const { additionalProperties: others, propertyNames } = node
      const fields = Object.entries(node.properties ?? {})
      const items = isPlain(others) ? inner(others) : undefined
      if (items && !fields.length) {
        const keys = propertyNames && inner(propertyNames)
        if (!keys?.enum)
          return { type, items, keys: keys?.pattern || keys?.format ? keys : undefined }
        for (const key of keys.enum) fields.push([`${key}`, others as JsonSchema])
      }
      // What is stored is the schema's output, where a field with a default is never absent.
      const optional = fields.filter(
        ([key, field]) => !node.required?.includes(key) && !('default' in field),
      )
      return {
        ...objectShape(
          fields.map(([key, field]) => [key, inner(field)]),
          optional.map(([key]) => key),
        ),
        strict: others === false || undefined,
        items: node.properties && items && Object.keys(items).length ? items : undefined,
      }
    }
    case 'array':
      return {
        type: 'list',
        tuple: node.prefixItems?.map(inner),
        items: isPlain(node.items) ? inner(node.items) : undefined,
        min: node.minItems,
        max: node.maxItems,
      }
    case 'string':
      return textShape({
        type,
        min: node.minLength,
        max: node.maxLength,
        pattern: node.pattern,
        format: node.format,
      })
    case 'number':
    case 'integer':
      return {
        type,
        min: bound(node.minimum),
        max: bound(node.maximum),
        above: node.exclusiveMinimum,
        below: node.exclusiveMaximum,
      }
    default:
      return { type: TYPES.find((known) => known === type) }
  }
}

export const fromJsonSchema = (converter: Converter, vendor: string): Shape => {
  const libraryOptions = LIBRARY_OPTIONS[vendor] ?? {}
  const root = converter.input({ target: 'draft-2020-12', libraryOptions }) as JsonSchema
  return convert(root, root, ['#'])
}
