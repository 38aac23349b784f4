import { isObject } from '../../common/data'

const WIDTH = 100

const entriesOf = (value: object): [string, unknown][] =>
  Array.isArray(value)
    ? value.map((item) => ['', item])
    : Object.entries(value)
        .filter(([, field]) => field !== undefined)
        .map(([key, field]) => [`${JSON.stringify(key)}: `, field])

const inline = (value: unknown): string => {
  if (!isObject(value)) return JSON.stringify(value)
  const body = entriesOf(value)
    .map(([label, item]) => label + inline(item))
    .join(', ')
  return Array.isArray(value) ? `[${body}]` : body ? `{ ${body} }` : '{}'
}

/** JSON in which whatever fits on a line is on one, so that a change is a short diff. */
export const formatJson = (value: unknown, indent = '', label = ''): string => {
  const line = indent + label + inline(value)
  if (!isObject(value) || (indent && line.length < WIDTH)) return line
  const [open, close] = Array.isArray(value) ? '[]' : '{}'
  const lines = entriesOf(value).map(([key, item]) => formatJson(item, `${indent}  `, key))
  return `${indent}${label}${open}\n${lines.join(',\n')}\n${indent}${close}`
}
