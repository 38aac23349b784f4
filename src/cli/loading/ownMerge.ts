// An app's own `merge` or `stateReconciler`, and the schemas that it uses.
import { messageOf } from '../../analysis/parts'
import type { Rule } from '../../analysis/release'
import { shapeAt } from '../../analysis/shapes/shape'
import type { Schema } from '../../validation/schema'
import type { FoundStore } from '../source/readStore'
import { isFunction, tryOption } from './options'

export interface OwnMerge {
  option: 'merge' | 'stateReconciler'
  /** Gives nothing if it fails. */
  run(stored: unknown, defaults: unknown): unknown
  /** Why it could not be loaded, or else why it first failed. */
  failure?: string
  rules: Rule[]
  hasUnloadedSchema?: boolean
}

type Merge = (...args: unknown[]) => unknown

export const loadOwnMerge = async (found: FoundStore): Promise<OwnMerge> => {
  const isZustand = found.host === 'zustand'
  const { value, fault } = await tryOption<Merge>(found, found.merge ?? {}, isFunction)
  const merge: OwnMerge = {
    option: isZustand ? 'merge' : 'stateReconciler',
    failure: fault,
    rules: [],
    run(stored, defaults) {
      try {
        return value?.(stored, defaults, ...(isZustand ? [] : [defaults, {}]))
      } catch (thrown) {
        merge.failure ??= messageOf(thrown).replace(/\s+/g, ' ').slice(0, 300).replace(/\.$/, '')
      }
    },
  }
  for (const { excerpt, keys } of found.merge?.schemas ?? []) {
    const schema = await tryOption<Schema>(found, { excerpt }, Boolean)
    if (schema.value) merge.rules.push([schema.value, shapeAt(found.type ?? {}, keys) ? keys : []])
    else Object.assign(merge, { hasUnloadedSchema: true, failure: schema.fault })
  }
  return merge
}
