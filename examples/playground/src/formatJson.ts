const WIDTH = 44

/** JSON after a `label`, which opens an object or a list only where it is too long for one line. */
export function formatJson(value: unknown, label = '', indent = ''): string {
  const start = indent + label
  if (typeof value !== 'object' || value === null) return start + JSON.stringify(value)
  const isList = Array.isArray(value)
  const parts = Object.entries(value).map(([key, field]) =>
    formatJson(field, isList ? '' : `${JSON.stringify(key)}: `, `${indent}  `),
  )
  const [open, close] = isList ? '[]' : '{}'
  const line = `${start}${open}${parts.map((part) => part.trimStart()).join(', ')}${close}`
  return line.length <= WIDTH ? line : `${start}${open}\n${parts.join(',\n')}\n${indent}${close}`
}
