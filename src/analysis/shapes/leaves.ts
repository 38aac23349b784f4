import fc from 'fast-check'
import { get } from '../../common/data'
import { fits, matchesPattern } from './mismatches'
import type { Shape } from './shape'

/** An example of each well-known form of string. */
export const FORMATS: Record<string, string> = {
  email: 'ada@example.com',
  uri: 'https://example.com/page',
  uuid: '3f2b8c1e-5d4a-4b6f-9a7c-2e1d0f9b8a76',
  date: '2021-03-04',
  'date-time': '2021-03-04T05:06:07.000Z',
}

const exampleOf = ({ format = '' }: Shape) => get(FORMATS, format) as string | undefined

/** A string's shape, without the long pattern that a well-known format comes with. */
export const textShape = (shape: Shape): Shape => {
  const example = exampleOf(shape)
  const isKnown = example && (!shape.pattern || matchesPattern(shape.pattern, example))
  return { ...shape, [isKnown ? 'pattern' : 'format']: undefined }
}

const matches = new Map<string, string[]>()

const matching = (pattern: string): string[] => {
  if (!matches.has(pattern)) {
    try {
      matches.set(
        pattern,
        fc.sample(fc.stringMatching(new RegExp(pattern)), { seed: 1, numRuns: 20 }),
      )
    } catch {
      // fast-check cannot follow a lookahead, for one. The sample's own value is then all there is.
      matches.set(pattern, [])
    }
  }
  return matches.get(pattern) ?? []
}

/** The strings that are made up where nothing says what form one has. */
export const MADE_UP_TEXT = /^(Two words|word)?x*$/

const texts = (shape: Shape, brief?: boolean): string[] => {
  const example = exampleOf(shape)
  if (example) return [example]
  if (shape.pattern)
    return matching(shape.pattern)
      .filter((text) => fits(shape, text))
      .slice(0, 2)
  const { min = 0, max } = shape
  const sized = (text: string) => text.padEnd(min, 'x').slice(0, max)
  const longest = brief ? [] : ['x'.repeat(Math.min(max ?? 300, 10_000))]
  return [sized('Two words'), sized('word'), sized(''), ...longest]
}

const numbers = ({ min, max, above, below }: Shape): number[] => {
  const low = min ?? (above === undefined ? undefined : Math.floor(above) + 1)
  const high = max ?? (below === undefined ? undefined : Math.ceil(below) - 1)
  const [start, end] = [min ?? above, max ?? below]
  const middle = start === undefined || end === undefined ? [] : [(start + end) / 2]
  return [
    2,
    1,
    0,
    ...middle.map(Math.round),
    ...middle,
    low ?? -1,
    high ?? 1e6,
    (low ?? (high ?? 2) - 1) + 0.5,
  ]
}

const candidates = (shape: Shape, brief?: boolean): unknown[] => {
  switch (shape.type) {
    case 'string':
      return texts(shape, brief)
    case 'number':
    case 'integer':
      return numbers(shape)
    case 'boolean':
      return [true, false]
    case 'date':
      return [new Date(FORMATS['date-time'] as string)]
    case 'bigint':
      return [BigInt(2)]
    case 'map':
      return [new Map()]
    case 'set':
      return [new Set()]
    default:
      return shape.recursive ? [] : [null]
  }
}

/** The values worth trying for a shape with nothing inside it: an ordinary one, then the edges. */
export const leavesOf = (shape: Shape, brief?: boolean): unknown[] =>
  shape.enum ?? [...new Set(candidates(shape, brief))].filter((value) => fits(shape, value))
