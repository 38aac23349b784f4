import { clone, type Fields, get, isBranch, isObject, isPlain, put, same } from '../common/data'
import { fail } from '../common/errors'
import type { Task } from '../common/task'
import { fillDefaults, type MayFill } from './defaults'
import { check, keysOfIssue, type Schema } from './schema'

/** What validation changed, by path. */
export interface Findings {
  repaired: string[]
  dropped: string[]
}

/** `'salvage'` repairs however much that discards: it is for a record that will not be replaced. */
export type OnInvalid = 'repair' | 'reject' | 'salvage'

/** Bounds the time taken by a schema that reports one issue at a time. */
const MAX_ROUNDS = 100

const countValues = (value: unknown): number =>
  isBranch(value)
    ? Object.values(value).reduce((sum: number, item) => sum + countValues(item), 0)
    : +(value !== undefined)

/** Lists the fields that `input` has and `output` lacks. */
const findDropped = (input: unknown, output: unknown, trail: string[], found: string[]): void => {
  if (input === output || !isBranch(input) || !isBranch(output)) return
  for (const key of Object.keys(input)) {
    const value = input[key]
    const kept = get(output, key)
    trail.push(key)
    if (kept === undefined && value !== undefined) found.push(trail.join('.'))
    else if (isObject(value)) findDropped(value, kept, trail, found)
    trail.pop()
  }
}

/**
 * Gives the schema's output for the part of the state at `base`, repairing it as needed.
 *
 * A bad value takes its default, or else is removed. If the schema then misses it, the same is
 * done to its parent. That finds the item of a list or dictionary with no knowledge of the schema.
 */
export function* validate(
  schema: Schema,
  stored: unknown,
  base: string[],
  defaults: unknown,
  mayFill: MayFill,
  onInvalid: OnInvalid | undefined,
  findings: Findings,
): Task<unknown> {
  let state = stored
  let discarded = 0
  const repaired = new Set<string>()
  // Where the items of a shortened list were at first, since a report gives stored positions.
  const positions = new Map<unknown, string[]>()
  const defaultAt = (keys: string[]): unknown =>
    mayFill([...base, ...keys])
      ? [...base, ...keys].reduce(
          (value, key) => (isPlain(value) ? get(value, key) : undefined),
          defaults,
        )
      : undefined
  const nameOf = (keys: string[]): string => {
    const names = [...base]
    keys.reduce((value, key) => {
      names.push(positions.get(value)?.[+key] ?? key)
      return get(value, key)
    }, state)
    return names.join('.')
  }
  let refuse = (): never => fail('invalid')

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const verdict = yield* check(schema, state)
    if (!verdict.issues) {
      if (discarded > 10 && discarded > countValues(stored) / 2 && onInvalid !== 'salvage') break
      findDropped(state, verdict.value, [...base], findings.dropped)
      for (const path of repaired) {
        // A field that went with its item is not named apart from it.
        const covered = (_: string, i: number, keys: string[]) =>
          repaired.has(keys.slice(0, i).join('.'))
        if (!path.split('.').some(covered)) findings.repaired.push(path)
      }
      return verdict.value
    }
    const paths = verdict.issues.map(keysOfIssue)
    const refusal = (keys: string[] = []) => {
      const details = { path: nameOf(keys), cause: verdict.cause ?? verdict.issues }
      return () => fail('invalid', details)
    }
    if (!repaired.size) refuse = refusal(paths[0])
    if (!round) state = clone(state)
    if (!paths.length) {
      // A plain function does not say what it misses, so it is offered every default, once.
      if (round) break
      state = fillDefaults(state, defaultAt([]), (keys) => mayFill([...base, ...keys]))
    }

    // All mends are chosen before any is made, so that two issues of one value mend it once.
    const mends = paths.map((issue) => {
      const keys = [...issue]
      for (; keys.length; keys.pop()) {
        const parent = keys.slice(0, -1).reduce(get, state)
        const key = keys[keys.length - 1] as string
        const fallback = fillDefaults(clone(defaultAt(keys)), defaultAt(keys), mayFill)
        if (isBranch(parent) && !same(get(parent, key), fallback)) {
          return { parent, key, fallback, name: nameOf(keys), refuse: refusal(issue) }
        }
      }
      return (repaired.size ? refuse : refusal(issue))()
    })
    const lists = new Set<unknown[]>()
    for (const mend of mends) {
      const { parent, key, fallback } = mend
      const bad = get(parent, key)
      if (bad !== undefined && !same(bad, fallback)) {
        if (!repaired.size) refuse = mend.refuse
        if (onInvalid === 'reject') refuse()
        repaired.add(mend.name)
        discarded += countValues(bad)
      }
      if (fallback === undefined) delete (parent as Fields)[key]
      else put(parent, key, fallback)
      if (Array.isArray(parent)) lists.add(parent)
    }
    for (const list of lists) {
      const before = positions.get(list)
      const kept = Object.keys(list)
      positions.set(
        list,
        kept.map((key) => before?.[+key] ?? key),
      )
      for (const [i, key] of kept.entries()) list[i] = list[+key]
      list.length = kept.length
    }
  }
  return refuse()
}
