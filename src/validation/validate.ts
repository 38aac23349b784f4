import { clone, get, isBranch } from '../common/data'
import { fail } from '../common/errors'
import type { Task } from '../common/task'
import type { MayFill } from './defaults'
import { applyFixes, chooseFixes, type Positions } from './repair'
import type { Ask } from './schema'
import { cutTuples } from './tuples'

/** What validation changed, by path. */
export interface Findings {
  repaired: string[]
  dropped: string[]
  /** The keys of both kinds, in the schema's input. */
  refused: { keys: string[]; isUnknown?: boolean }[]
}

/** `'salvage'` repairs however much that discards: it is for a record that will not be replaced. */
export type OnInvalid = 'repair' | 'reject' | 'salvage'

/** Bounds the time taken by a schema that reports one issue at a time. */
const MAX_ROUNDS = 100

const countValues = (value: unknown): number =>
  isBranch(value)
    ? Object.values(value).reduce((sum: number, item) => sum + countValues(item), 0)
    : value instanceof Map || value instanceof Set
      ? value.size
      : +(value !== undefined)

/** Calls `found` for each field that `input` has and `output` lacks. */
const findDropped = (
  input: unknown,
  output: unknown,
  found: (keys: string[]) => void,
  trail: string[] = [],
): void => {
  if (input === output || !isBranch(input) || !isBranch(output)) return
  // A list's indexes stay numbers: a string for each would cost as much as the rest of the walk.
  for (const key of Array.isArray(input) ? (input.keys() as Iterable<never>) : Object.keys(input)) {
    if (input[key] === output[key]) continue
    const kept = get(output, key)
    trail.push(key)
    if (kept === undefined && input[key] !== undefined) found(trail.map(String))
    else findDropped(input[key], kept, found, trail)
    trail.pop()
  }
}

/**
 * Gives the schema's output for `input`, repairing it as needed.
 * `stored` is that input before it got any defaults, and is what a repair's cost is held against.
 * `ensure` gives a state in which the app's own rules hold, which a repair may have broken.
 */
export function* validate(
  ask: Ask,
  input: unknown,
  defaults: unknown,
  mayFill: MayFill,
  onInvalid: OnInvalid | undefined,
  findings: Findings,
  stored = input,
  ensure?: (state: unknown) => Task<unknown>,
): Task<unknown> {
  let state = input
  let blamed: string[] | undefined
  let cause: unknown
  let ensuresLeft = 3
  const repaired = new Map<string, string[]>()
  const positions: Positions = new Map()
  const storedKeys = (keys: string[]): string[] => {
    let value = state
    return keys.map((key) => {
      const position = positions.get(value)?.[+key]
      value = get(value, key)
      return position ?? key
    })
  }
  const nameOf = (keys: string[] = []): string => keys.join('.')
  const refuse = (keys = blamed): never => fail('invalid', { path: nameOf(keys), cause })

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const verdict = yield* ask(state)
    const issues = verdict.refused
    if (!issues) {
      if (yield* cutTuples(ask, state, positions)) continue
      // An `ensure` and a schema that disagree must not go on for ever.
      const valid = state
      if (round && ensure && ensuresLeft-- > 0) state = yield* ensure(state)
      if (state !== valid) continue
      let lost = 0
      for (const [name, keys] of repaired) {
        // A field that went with its item is not named apart from it.
        if (!keys.some((_, i) => repaired.has(nameOf(keys.slice(0, i))))) {
          findings.repaired.push(name)
          findings.refused.push({ keys })
          lost += countValues(keys.reduce(get, input))
        }
      }
      if (lost > 10 && lost > countValues(stored) / 2 && onInvalid !== 'salvage') break
      findDropped(state, verdict.value, (keys) => {
        const at = storedKeys(keys)
        // A default that the schema does not know was never the user's.
        if (at.reduce(get, stored) === undefined) return
        findings.dropped.push(nameOf(at))
        findings.refused.push({ keys: at, isUnknown: true })
      })
      return verdict.value
    }
    // Later rounds complain of what the repair did, not of what was stored.
    if (!blamed) cause = verdict.cause
    if (!round) state = clone(state)
    const fixes = chooseFixes(issues, state, defaults, mayFill)
    if (!fixes.length) refuse(storedKeys(issues[0] as string[]))
    for (const { issue, keys, harmless } of fixes) {
      if (harmless) continue
      blamed ??= storedKeys(issue)
      if (onInvalid === 'reject') refuse()
      const at = storedKeys(keys)
      repaired.set(nameOf(at), at)
    }
    state = applyFixes(fixes, state, positions)
  }
  return refuse()
}
