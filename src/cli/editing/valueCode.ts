// Values, types and paths as source text.
import { pathOf } from '../../analysis/diff'
import { fieldOf, placesOf, type Shape } from '../../analysis/shapes/shape'
import { typeText } from '../../analysis/shapes/typeText'
import { isPlain } from '../../common/data'
import { branchesOf } from '../generate/unions'
import type { Writer } from './fileEdit'
import { quoted, type Style } from './style'

const isName = (key: string) => /^[a-z_$][\w$]*$/i.test(key)

/** A key of an object literal. A bare `__proto__` would set the prototype. */
export const keyCode = (key: string, style: Style): string => {
  if (key === '__proto__') return `[${quoted(key, style)}]`
  return isName(key) ? key : quoted(key, style)
}

/** `.key`, or `['a key']`. */
export const accessCode = (key: string, style: Style): string =>
  isName(key) ? `.${key}` : `[${quoted(key, style)}]`

/** A path as the field changes take it. */
export const pathCode = (keys: string[], style: Style): string => {
  const path = pathOf(keys)
  if (typeof path === 'string') return quoted(path, style)
  return `[${keys.map((key) => quoted(key, style)).join(', ')}]`
}

/** A JSON value. A string becomes a Date where the shape has only that. */
export const valueCode = (value: unknown, shape: Shape, style: Style): string => {
  const branches = branchesOf(shape)
  const inner = (pick: (branch: Shape) => Shape | undefined) =>
    branches.map(pick).find(Boolean) ?? {}
  if (Array.isArray(value)) {
    const items = value.map((item, i) =>
      valueCode(
        item,
        inner((one) => one.tuple?.[i] ?? one.items),
        style,
      ),
    )
    return `[${items.join(', ')}]`
  }
  if (isPlain(value)) {
    const fields = Object.entries(value).map(([key, field]) => {
      const code = valueCode(
        field,
        inner((one) => fieldOf(one, key) ?? one.items),
        style,
      )
      return `${keyCode(key, style)}: ${code}`
    })
    return fields.length ? `{ ${fields.join(', ')} }` : '{}'
  }
  if (typeof value !== 'string') return JSON.stringify(value)
  const types = branches.map(({ type }) => type)
  const isDate = types.includes('date') && !types.includes('string')
  return isDate ? `new Date(${quoted(value, style)})` : quoted(value, style)
}

const has = (shape: Shape, test: (one: Shape) => unknown) =>
  placesOf(shape, (one) => !!test(one)).length > 0

/** Only the app's own enum or brand would fit there, and a step must outlive it. */
export const isNominal = (shape: Shape): boolean => has(shape, ({ nominal }) => nominal)

/** A type on one line. */
export const typeCode = (shape: Shape, style: Style): string =>
  typeText(shape)
    .replace(/"(?:\\.|[^"\\])*"/g, (text) => quoted(JSON.parse(text), style))
    .replace(
      /(\{)?\n *(\})?/g,
      (_, open = '', close = '') => `${open}${open || close ? '' : ';'} ${close}`,
    )

const SHORT_TYPE = 40

/** A value whose type, as the compiler infers it, fits the shape. */
export const typedValueCode = (
  value: unknown,
  shape: Shape,
  { style, hasTypes }: Writer,
): string => {
  const code = valueCode(value, shape, style)
  const isPrimitive = typeof value !== 'object'
  if (!hasTypes) return code
  if (isNominal(shape) && value !== null) return `${code} as never`
  if ((isPrimitive && shape.type) || code.startsWith('new ')) return code
  const type = typeCode(shape, style)
  if (type.length <= SHORT_TYPE && !/\bany\b/.test(type)) return `${code} as ${type}`
  return value === null ? code : `${code} as const`
}
