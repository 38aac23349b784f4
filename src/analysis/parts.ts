import { mapPath } from '../common/paths'
import { run } from '../common/task'
import { check, keysOfIssue, type Schema } from '../validation/schema'

/** The objects that `keys` lead to, each with its own keys. */
export const objectsAt = (state: unknown, keys: string[]): [unknown, string[]][] => {
  const found: [unknown, string[]][] = []
  mapPath(state, keys, (value, trail) => {
    if (value && typeof value === 'object') found.push([value, trail])
    return value
  })
  return found
}

export interface Refusal {
  keys: string[]
  message: string
}

export const messageOf = (thrown: unknown): string =>
  `${(thrown as Error | undefined)?.message ?? thrown}`

/** A schema's output, or what it refuses. A schema that throws refuses the whole value. */
export const ask = async (
  schema: Schema,
  value: unknown,
): Promise<{ output?: unknown; refusals: Refusal[] }> => {
  try {
    const verdict = await run(check(schema, value))
    if (!verdict.issues) return { output: verdict.value, refusals: [] }
    if (!verdict.issues.length) throw verdict.cause
    return {
      refusals: Array.from(verdict.issues, (issue) => ({
        keys: keysOfIssue(issue),
        message: issue.message,
      })),
    }
  } catch (thrown) {
    return { refusals: [{ keys: [], message: messageOf(thrown) }] }
  }
}
