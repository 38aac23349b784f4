// A field that today's type lacks is not lost if a step has copied it, in any form, to one that it has.
import { encode } from '../../analysis/encoding'
import { FORMATS } from '../../analysis/shapes/leaves'
import { mismatches } from '../../analysis/shapes/mismatches'
import { fieldsOf, type Shape, shapeAt } from '../../analysis/shapes/shape'
import type { Source } from '../../analysis/sources'
import { scrambled, substituted, valuesAt } from '../../analysis/substitute'
import { trace } from '../../analysis/trace'
import { same } from '../../common/data'
import { mapPath } from '../../common/paths'
import { withFakeClock } from '../loading/fakeClock'
import type { CheckContext } from './runRecords'

const MAX_STATES = 6
const MAX_TEXTS = 24

/** What the steps make of a state, less the fields that today's release does not know. */
const knownPart = async ({ release, loading }: CheckContext, source: Source, state: unknown) => {
  const record = { ...source.record, state }
  const { migrated } = await withFakeClock(0, () => trace(release, record))
  const unknown = mismatches(loading?.type ?? release.shape, migrated).filter(
    ({ kind }) => kind === 'unknown',
  )
  return encode(unknown.reduce((rest, { keys }) => mapPath(rest, keys, () => undefined), migrated))
}

/** Another text of the same length, so that a step which only counts it is not taken to copy it. */
const shifted = (text: string): string =>
  text.replace(/[a-z\d]/gi, (one) =>
    /\d/.test(one) ? `${(+one + 1) % 10}` : one === 'q' ? 'z' : 'q',
  )

/** Pairs of values that a copy would tell apart. */
const pairsFor = ({ current }: CheckContext, shape: Shape, values: unknown[]): unknown[][] => {
  const [first] = values
  const literals = current.found?.stepCode?.literals ?? []
  const isChoice = shape.enum || shape.anyOf
  const pairs = isChoice ? values.map((value) => [first, value]) : []
  if (typeof first !== 'string') return [...pairs, ...values.map((one) => [one, scrambled(one)])]
  const texts = [first, '12', ...Object.values(FORMATS), ...literals.map(String)]
  return [...pairs, ...texts.slice(0, MAX_TEXTS).map((text) => [text, shifted(text)])]
}

const matters = async (context: CheckContext, source: Source, all: unknown[], path: string[]) => {
  const holding = all.filter((state) => valuesAt(state, path).length)
  const values = [...new Set(holding.flatMap((state) => valuesAt(state, path)))]
  const pairs = pairsFor(
    context,
    shapeAt(source.shape ?? {}, path) ?? {},
    values.slice(0, MAX_STATES),
  )
  for (const state of holding.slice(0, MAX_STATES)) {
    const outputWith = (value: unknown) =>
      knownPart(
        context,
        source,
        substituted(state, path, () => value),
      )
    for (const [a, b] of pairs) {
      const [one, other] = [await outputWith(a), await outputWith(b)]
      if (one && other && !same(one, other)) return true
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
