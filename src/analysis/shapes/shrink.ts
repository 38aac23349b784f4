import { isPlain } from '../../common/data'
import { show, without } from '../encoding'

/** Bounds the work for a large state. What is left then still fails. */
const MAX_TRIES = 2000
const MAX_CHARACTERS = 10_000_000

/** Smaller values, the boldest first. */
function* smaller(value: unknown): Generator<unknown> {
  if (Array.isArray(value)) {
    if (value.length > 1) yield []
    for (const i of value.keys()) yield value.filter((_, other) => other !== i)
    for (const [i, item] of value.entries()) {
      for (const next of smaller(item)) yield Object.assign([...value], { [i]: next })
    }
  } else if (isPlain(value)) {
    for (const key of Object.keys(value)) yield without(value, key)
    for (const [key, field] of Object.entries(value)) {
      for (const next of smaller(field)) yield { ...value, [key]: next }
    }
  } else if (typeof value === 'string' && value) {
    yield ''
    if (value.length > 1)
      yield* [value.slice(0, value.length >> 1), value.slice(1), value.slice(0, -1)]
  } else if (typeof value === 'number' && value) yield* [0, Math.trunc(value / 2)]
}

/** The smallest state found that is made of this one's parts, and of which `holds` is still true. */
export const shrink = async (
  state: unknown,
  holds: (state: unknown) => Promise<boolean>,
): Promise<unknown> => {
  let best = state
  let tries = 0
  const limit = Math.min(MAX_TRIES, MAX_CHARACTERS / show(state, Infinity).length)
  for (let progress = true; progress; ) {
    progress = false
    for (const next of smaller(best)) {
      if (++tries > limit) return best
      if (await holds(next)) {
        best = next
        progress = true
        break
      }
    }
  }
  return best
}
