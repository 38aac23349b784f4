// A store's initial state. It is loaded only to explain why an old step gives another result.
import { encode } from '../../analysis/encoding'
import { isObject } from '../../common/data'
import type { Declared } from '../source/readApp'
import { loadExcerpt } from './loader'

const nothing = () => {}

const reduced = (reducer: unknown): unknown =>
  isObject(reducer)
    ? Object.fromEntries(Object.entries(reducer).map(([name, one]) => [name, reduced(one)]))
    : (reducer as (state: unknown, action: object) => unknown)(undefined, { type: '@@carryover' })

/** Today's defaults, encoded, or nothing if they cannot be had. */
export const loadDefaults = async ({ entry, found }: Declared): Promise<unknown> => {
  if (entry?.defaults || !found?.initial) return encode(entry?.defaults)
  try {
    const initial = await loadExcerpt(found.initial, found.tsconfig)
    if (found.host === 'redux-persist') return encode(reduced(initial))
    const api = { setState: nothing, getState: nothing, subscribe: nothing }
    return encode((initial as (...args: unknown[]) => unknown)(nothing, nothing, api))
  } catch {
    return undefined
  }
}
