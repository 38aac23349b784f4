// A host fills defaults one or two levels deep, and a chain at any depth. So a new chain would bring
// back an entry that the user has deleted, or give one member of a union the fields of another.
import { fieldOf, isUnread, type Shape } from '../../analysis/shapes/shape'
import { objectsOf } from './unions'

/** Whether the defaults may have a value at a path. With a last `*`, whether they may have any entry. */
export type MayHave = (path: string[]) => boolean

/**
 * The paths inside which a chain must fill no defaults, for records to load as they do on the host.
 *
 * @param depth How many levels the host fills.
 */
export const noDefaultsFor = (
  stored: Shape,
  depth: number,
  mayHave: MayHave,
  path: string[] = [],
): string[][] => {
  const objects = objectsOf(stored)
  const [object = {}] = objects
  const isFree = objects.length > 1 || !!object.items || isUnread(stored)
  const atRisk = isFree ? ['*'] : (object.optional ?? [])
  if (path.length >= depth && atRisk.some((key) => mayHave([...path, key]))) return [path]
  const keys = [...Object.keys(object.fields ?? {}), ...(object.items ? ['*'] : [])]
  return keys.flatMap((key) => {
    const inner = [...path, key]
    const field = fieldOf(object, key) ?? object.items ?? {}
    return mayHave(inner) ? noDefaultsFor(field, depth, mayHave, inner) : []
  })
}
