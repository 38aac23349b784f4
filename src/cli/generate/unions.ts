import { fieldOf, type Shape } from '../../analysis/shapes/shape'

/** The members of a union, or else the shape itself. */
export const branchesOf = (shape: Shape): Shape[] => shape.anyOf?.flatMap(branchesOf) ?? [shape]

/** The members that are objects or dictionaries. */
export const objectsOf = (shape: Shape): Shape[] =>
  branchesOf(shape).filter(({ type }) => type === 'object')

/** Each value of a shape that has few enough to name. */
export const choicesOf = (shape: Shape): unknown[] | undefined => {
  if (shape.type === 'null') return [null]
  return shape.enum ?? (shape.type === 'boolean' ? [true, false] : undefined)
}

/** The values that a member has as its tag. */
export const tagValues = (member: Shape, tag: string): unknown[] =>
  member.optional?.includes(tag) ? [] : (fieldOf(member, tag)?.enum ?? [])

/** The field that says which of the `next` members each of the `old` ones is meant to be. */
export const tagOf = (old: Shape[], next: Shape[]): string | undefined =>
  Object.keys(next[0]?.fields ?? {}).find((tag) => {
    const values = next.flatMap((member) => tagValues(member, tag))
    const isEverywhere = [...old, ...next].every((member) => tagValues(member, tag).length)
    return isEverywhere && new Set(values).size === values.length
  })

/** Whether a value of this shape may be `null`. */
export const isNullable = (shape: Shape): boolean =>
  branchesOf(shape).some((branch) => choicesOf(branch)?.includes(null))
