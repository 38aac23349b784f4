// A field that today's type lacks is not lost if a step has copied it, in any form, to one that it has.
import { encode } from '../../analysis/encoding'
import { mismatches } from '../../analysis/shapes/mismatches'
import { fieldsOf, shapeAt } from '../../analysis/shapes/shape'
import type { Source } from '../../analysis/sources'
import { scrambled, substituted, valuesAt } from '../../analysis/substitute'
import { trace } from '../../analysis/trace'
import { same } from '../../common/data'
import { mapPath } from '../../common/paths'
import { withFakeClock } from '../loading/fakeClock'
import type { CheckContext } from './runRecords'

const MAX_STATES = 8

/** What the steps make of a state, less the fields that today's release does not know. */
const knownPart = async ({ release, loading }: CheckContext, source: Source, state: unknown) => {
  const record = { ...source.record, state }
  const { migrated } = await withFakeClock(0, () => trace(release, record))
  const unknown = mismatches(loading?.type ?? release.shape, migrated).filter(
    ({ kind }) => kind === 'unknown',
  )
  return encode(unknown.reduce((rest, { keys }) => mapPath(rest, keys, () => undefined), migrated))
}

const matters = async (context: CheckContext, source: Source, all: unknown[], path: string[]) => {
  const states = all.filter((state) => valuesAt(state, path).length).slice(0, MAX_STATES)
  const others = states.flatMap((state) => valuesAt(state, path)).map((value) => () => value)
  for (const state of states) {
    const output = await knownPart(context, source, state)
    for (const change of [scrambled, ...others]) {
      const other = await knownPart(context, source, substituted(state, path, change))
      if (output && other && !same(output, other)) return true
    }
  }
  return false
}

/** Whether all that a source's states hold at a path reaches today's state. */
export const isCopied = async (
  context: CheckContext,
  source: Source,
  states: unknown[],
  path: string[],
): Promise<boolean> => {
  const inner = fieldsOf(shapeAt(source.shape ?? {}, path) ?? {}, path)
  const leaves = inner.filter(([, shape]) => !fieldsOf(shape).length).map(([keys]) => keys)
  for (const leaf of leaves.length ? leaves : [path]) {
    if (!(await matters(context, source, states, leaf))) return false
  }
  return true
}
