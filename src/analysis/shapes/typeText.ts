import { isUnread, type Shape } from './shape'

const PLAIN: Record<string, string> = { integer: 'number', date: 'Date' }

const nameText = (name: string) => (/^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name))

const objectText = (shape: Shape, indent: string): string => {
  const { fields = {}, optional = [], items, keys } = shape
  const key = keys?.type === 'number' ? 'number' : 'string'
  const dictionary = `Record<${key}, ${typeText(items ?? {}, indent)}>`
  const lines = Object.entries(fields).map(([name, field]) => {
    const mark = optional.includes(name) ? '?' : ''
    return `${indent}  ${nameText(name)}${mark}: ${typeText(field, `${indent}  `)}\n`
  })
  if (!lines.length) return shape.fields && !items ? '{}' : dictionary
  return `{\n${lines.join('')}${indent}}${items ? ` & ${dictionary}` : ''}`
}

const listText = ({ tuple, items, min = 0 }: Shape, indent: string): string => {
  const rest = `Array<${typeText(items ?? {}, indent)}>`
  if (!tuple) return rest
  const head = tuple.map((item, i) => {
    const text = typeText(item, indent)
    return i < min ? text : `(${text})?`
  })
  return `[${[...head, ...(items ? [`...${rest}`] : [])].join(', ')}]`
}

/** A shape as a TypeScript type. */
export const typeText = (shape: Shape, indent = ''): string => {
  const inner = (child: Shape = {}) => typeText(child, indent)
  // No type but the app's own enum or brand would fit the store's, and that may be gone one day.
  if (shape.nominal) {
    return `any /* ${inner({ ...shape, nominal: false }).replaceAll('*/', '*\\/')} */`
  }
  if (shape.recursive || isUnread(shape)) return 'any'
  if (shape.anyOf) return shape.anyOf.map(inner).join(' | ')
  if (shape.enum) return shape.enum.map((value) => JSON.stringify(value)).join(' | ')
  if (shape.type === 'object') return objectText(shape, indent)
  if (shape.type === 'list') return listText(shape, indent)
  if (shape.type === 'map') return `Map<${inner(shape.keys)}, ${inner(shape.items)}>`
  if (shape.type === 'set') return `Set<${inner(shape.items)}>`
  return PLAIN[`${shape.type}`] ?? `${shape.type}`
}
