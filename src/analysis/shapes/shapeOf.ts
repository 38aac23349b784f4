import { isPlain } from '../../common/data'
import { type AnyPath, keysOf, startsWith } from '../../common/paths'
import type { Schema } from '../../validation/schema'
import { type Converter, fromJsonSchema } from './fromJsonSchema'
import { fromValibot, type ValibotNode } from './fromValibot'
import { objectShape, type Shape, TYPES, typeOf, union } from './shape'

interface Standard {
  vendor: string
  jsonSchema?: Converter
}

/** What a schema says about itself. A plain function says nothing, nor do some libraries. */
export const shapeOfSchema = (schema: Schema | undefined): Shape | undefined => {
  const standard = (schema as { '~standard'?: Standard } | undefined)?.['~standard']
  try {
    const shape =
      standard?.vendor === 'valibot'
        ? fromValibot(schema as unknown as ValibotNode)
        : standard?.jsonSchema && fromJsonSchema(standard.jsonSchema, standard.vendor)
    // This leaves out the fields that are `undefined`, as a snapshot does.
    return shape && (shape.type || shape.anyOf) ? JSON.parse(JSON.stringify(shape)) : undefined
  } catch {
    // The converters throw for a schema that they cannot express. The defaults then stand in.
    return undefined
  }
}

/** What a value shows of its type. `null`, and an empty list or object, show nothing of their content. */
export const inferShape = (
  value: unknown,
  noDefaults: readonly AnyPath[] = [],
  keys: string[] = [],
): Shape => {
  const type = TYPES.find((known) => known === typeOf(value) && known !== 'null')
  if (!type) return {}
  // A dictionary or a union: its default is one value of many.
  const isOpen = noDefaults.some((path) => startsWith(keys, keysOf(path)))
  if (isOpen) return type === 'object' || type === 'list' ? { type } : {}
  if (Array.isArray(value) && value.length) {
    return { type, items: union(value.map((item) => inferShape(item, noDefaults, [...keys, '*']))) }
  }
  if (!isPlain(value) || !Object.keys(value).length) return { type }
  const fields = Object.entries(value).filter(([, field]) => typeof field !== 'function')
  return objectShape(
    fields.map(([key, field]) => [key, inferShape(field, noDefaults, [...keys, key])]),
    fields.filter(([, field]) => field === undefined).map(([key]) => key),
  )
}
