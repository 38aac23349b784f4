import { type Shape, shapeAt } from './shapes/shape'

const namesIn = (shape: Shape = {}): string[] =>
  shape.anyOf?.flatMap(namesIn) ?? Object.keys(shape.fields ?? {})

const choicesIn = (shape: Shape = {}): unknown[] =>
  shape.anyOf?.flatMap(choicesIn) ?? shape.enum ?? []

/**
 * What is the same at each path that one change to a shared type reaches: the old and new type of
 * the value, where that has fields or choices, or else the field's name and the type that holds it.
 */
export const causeAt = (earlier: Shape | undefined, today: Shape, path: string[]) => {
  const both = (keys: string[]) => [earlier && shapeAt(earlier, keys), shapeAt(today, keys)]
  const own = both(path)
  const outline = own.map((shape) => [...namesIn(shape), ...choicesIn(shape)])
  if (own.every(Boolean) && outline[0]?.length) return JSON.stringify([outline, own[1]?.type])
  const at = path.map((key) => key !== '*').lastIndexOf(true)
  const holders = both(path.slice(0, at)).map(namesIn)
  return JSON.stringify([path.slice(at), holders, own.map((shape) => shape?.type)])
}
